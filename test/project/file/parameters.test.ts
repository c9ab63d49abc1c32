import { describe, expect, test } from 'vitest';
import { evaluateTie } from '../../../src/model/resolve.js';
import { defineProject } from '../../../src/project/load.js';
import { ONE_ZONE } from '../../support/projects.js';

const define = (parameters = {}, rest = {}) =>
  defineProject({ model: { zones: 1 }, parameters: { ...ONE_ZONE, ...parameters }, ...rest });
const uniform = (value, min, max) => ({ value, prior: 'uniform', min, max });

function valueIn(project, name) {
  const definition = project.parameters[name];
  return typeof definition === 'number'
    ? definition
    : evaluateTie(definition.expression, (other) => valueIn(project, other));
}

test('defaults are filled in for the parts in use, and for no others', async () => {
  const { parameters, notes } = await define();
  expect(parameters).toEqual({
    ...ONE_ZONE,
    H0: 67.77,
    Om0: 0.30712,
    R_H_rad_start: 1e17,
    Esc_Index_rad: 0,
    TStart_Inj: 0,
  });
  expect(notes).toEqual([]);
});

test('every missing parameter is named at once', async () => {
  await expect(define({}, { model: { zones: 2, injection: 'bkn' } })).rejects.toThrow(
    /needs p_1, gamma_break, B_acc, Delta_R_acc, TStop_Acc, T_esc_acc/,
  );
});

describe('ties', () => {
  test('follow variables, constants and JetSeT spellings', async () => {
    const project = await define(
      { TStop_Inj: 'crossings * R / c', p: '7 / 2' },
      { variables: { crossings: uniform(2, 1, 5) } },
    );
    expect(valueIn(project, 'TStop_Inj')).toBeCloseTo(333564.095, 2);
    expect(project.parameters.p).toBe(3.5);
    expect(project.free.map(({ name }) => name)).toEqual(['crossings']);
  });

  test.each([
    [{ gmin: 'gmax / 10', gmax: 'p * 10', p: 'gmin' }, /circle: gmin → gmax → p → gmin/],
    [{ p: 'p + 1' }, /circle: p → p/],
    [{ gmax: '10 * gmn' }, /unknown parameter "gmn"\n.*Did you mean "gmin"/],
    [{ gmax: 'gamma_cut' }, /needs gamma_cut, which is not set/],
    [{ gmax: 'constructor' }, /unknown parameter/],
    [{ B_rad: '1 - p' }, /B_rad = -1.29+\d* is out of range/],
    [{ B_rad: 'sqrt(-p)' }, /NaN is out of range/],
    [{ gmax: 5 }, /gmax \(5\) is not above gmin \(10\)/],
    [{ TStart_Inj: 6e5 }, /TStop_Inj .* is not above TStart_Inj/],
    [{ z_cosm: 0 }, /Add "distance"/],
  ])('%j is refused', async (parameters, message) => {
    await expect(define(parameters)).rejects.toThrow(message);
  });
});

describe('priors', () => {
  test("keep the file's order, and a normal one is cut at the parameter's range", async () => {
    const { free } = await define({
      p: { value: 2, prior: 'normal', mean: 2, sigma: 1, min: 1 },
      B_rad: { value: 0.2, prior: 'normal', mean: 0.2, sigma: 1 },
      L_inj: { value: 1e40, prior: 'log-normal', median: 1e40, sigma: 1 },
    });
    expect(free).toEqual([
      { name: 'B_rad', unit: 'G', value: 0.2, prior: 'normal', mean: 0.2, sigma: 1, min: 0 },
      { name: 'L_inj', unit: 'erg/s', value: 1e40, prior: 'log-normal', median: 1e40, sigma: 1 },
      { name: 'p', unit: '', value: 2, prior: 'normal', mean: 2, sigma: 1, min: 1, max: 10 },
    ]);
  });

  test.each([
    [{ B_rad: uniform(1, -1, 2) }, /B_rad.min: -1 is outside.*\n.*above 0/],
    [{ B_rad: uniform(1, 2, 0.5) }, /min \(2\) is not below max/],
    [{ B_rad: uniform(2, 1, 2) }, /the start, 2, is not inside/],
    [{ B_rad: { ...uniform(1, 0, 2), prior: 'log-uniform' } }, /cannot reach 0/],
    [{ B_rad: { value: 1 } }, /prior: this is missing\n.*write its number alone/],
    [{ B_rad: { ...uniform(1, 0, 2), prior: 'loguniform' } }, /Give uniform, log-uniform, normal or log-normal/],
    [{ B_rad: { value: 1, prior: 'uniform', min: 0 } }, /B_rad.max: this is missing/],
    [{ t_A0: uniform(1, 0, 2) }, /cannot be fitted: zones is 1/],
    [{ Esc_Index_rad: uniform(0, -1, 1) }, /cannot be fitted: T_esc_rad is not set/],
    [{ BulkFactor: uniform(10, 1, 20) }, /cannot be fitted: no flux depends on it/],
  ])('%j is refused', async (parameters, message) => {
    await expect(define(parameters)).rejects.toThrow(message);
  });
});

describe('a pasted JetSeT model', () => {
  test('keeps its spellings, with one note on what has no effect', async () => {
    const pasted = {
      B_rad: undefined,
      B: 0.5,
      R: 5e15,
      T_esc_rad: 1e60,
      t_size: 2e4,
      gmax_grid: 1e8,
      m_B: 1,
      t_jet_exp: 1e5,
    };
    const { parameters, notes } = await define(pasted);
    expect(parameters.B_rad).toBe(0.5);
    expect(Object.keys(parameters).filter((name) => name in pasted)).toEqual(['B_rad']);
    expect(notes).toHaveLength(1);
    expect(notes[0]).toMatch(/t_size, gmax_grid .*T_esc_rad .*m_B, t_jet_exp \(expansion is off\)/);
  });

  test('gets its Doppler factor from BulkFactor and theta', async () => {
    const project = await define({ beam_obj: undefined, BulkFactor: uniform(2, 1, 50), theta: 30 });
    expect(valueIn(project, 'beam_obj')).toBeCloseTo(2, 12);
  });

  test('may not contradict itself', async () => {
    await expect(define({ B: 0.3 })).rejects.toThrow(/another name for B_rad/);
    await expect(define({ BulkFactor: 10, theta: 3 })).rejects.toThrow(/both set the beaming/);
    await expect(define({ beam_obj: undefined, theta: 3 })).rejects.toThrow(/needs BulkFactor/);
  });
});

describe('flares', () => {
  const flares = (a, b) => ({
    flares: [
      { name: 'a', parameters: a },
      { name: 'b-2', parameters: b },
    ],
  });

  test('a shared tie is copied for just the flares whose own parameters it reaches', async () => {
    const project = await define(
      { TStop_Inj: 'R_rad_start / 1e10', duration: '2 * TStop_Inj' },
      flares({ R: 1e15 }, {}),
    );
    expect(['a.TStop_Inj', 'a.duration', 'TStop_Inj', 'duration'].map((name) => valueIn(project, name))).toEqual([
      1e5, 2e5, 5e5, 1e6,
    ]);
    expect(Object.keys(project.parameters).filter((name) => name.startsWith('b-2'))).toEqual([]);
  });

  test('a shared tie may rest on what only the flares define', async () => {
    const project = await define({ gmin: undefined, gmax: '100 * gmin' }, flares({ gmin: 2 }, { gmin: 3 }));
    expect([valueIn(project, 'a.gmax'), valueIn(project, 'b-2.gmax')]).toEqual([200, 300]);
    expect(project.parameters).not.toHaveProperty('gmax');
  });

  test("one may refer to the shared value, and to another's", async () => {
    const project = await define({}, flares({ L_inj: 'b-2.L_inj / 4', gmin: 'b-2.gmin + 1' }, { L_inj: '2 * L_inj' }));
    expect(['a.L_inj', 'b-2.L_inj', 'a.gmin'].map((name) => valueIn(project, name))).toEqual([5e39, 2e40, 11]);
  });

  test.each([
    [{}, flares({ t0: 6e4 }, {}), /"b-2" needs t0/],
    [{}, flares({ z_cosm: 0.1 }, {}), /same for the whole source/],
    [{ p: undefined }, flares({ p: 2 }, {}), /"b-2" needs p/],
    [{ p: uniform(2, 1, 3) }, flares({ p: 2 }, { p: 3 }), /cannot be fitted: no component takes it from here/],
    [{}, { flares: [{ name: 'a' }, { name: 'a' }] }, /"a" already names flares\[0\]/],
    [{}, { flares: [] }, /nothing shines/],
  ])('%j with %j is refused', async (shared, rest, message) => {
    await expect(define(shared, rest)).rejects.toThrow(message);
  });
});

test("a steady blob shares the field but not the flares' electrons", async () => {
  const steady = (parameters) => ({ steady: [{ name: 'quiet', electrons: 'pl', parameters }] });
  const { parameters } = await define({}, steady({ N: 10, gmin: 1, gmax: 1e5, p: 'p' }));
  expect(Object.keys(parameters).filter((name) => name.startsWith('quiet'))).toEqual([
    'quiet.N',
    'quiet.gmin',
    'quiet.gmax',
    'quiet.p',
  ]);
  await expect(define({}, steady({ N: 10 }))).rejects.toThrow(/"quiet" needs gmin, gmax, p\n.*its own/);
});

test('an initial population has its own shape, and injection may be off', async () => {
  const initial = { 'initial.N': 5, 'initial.gmin': 2, 'initial.gmax': '1e4 * initial.gmin', 'initial.p': 2 };
  const project = await define(initial, { model: { injection: 'none', initial: 'pl' } });
  expect(project.model).toMatchObject({ zones: 1, injection: 'none', initial: 'pl' });
  expect(valueIn(project, 'initial.gmax')).toBe(2e4);
  expect(project.notes[0]).toMatch(/TStop_Inj, L_inj, gmin, gmax, p \(injection is none\)/);
});
