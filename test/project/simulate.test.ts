import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { defineProject } from '../../src/project/load.js';
import { loadRun, simulate } from '../../src/project/simulate.js';
import { folderWith, ROOT } from '../support/command.js';
import { ONE_ZONE } from '../support/projects.js';

const define = (parameters = {}, rest = {}) =>
  defineProject({ model: { zones: 1 }, parameters: { ...ONE_ZONE, T_esc_rad: 2, ...parameters }, ...rest });
const xray = { band: ['1e17 Hz', '1e18 Hz'], times: [8000, 16000, 24000] };

function expectClose(actual, wanted, tolerance) {
  expect(actual).toHaveLength(wanted.length);
  expect(Math.max(...actual.map((value, i) => Math.abs(value / wanted[i] - 1)))).toBeLessThan(tolerance);
}

test("a request gives what the project's output with the same keys gives", async () => {
  const sed = { time: 9000, exposure: 500, nu: [1e14, '1 keV'] };
  const run = simulate(
    await define({}, { outputs: { lightcurves: [{ name: 'x', ...xray }], seds: [{ name: 's', ...sed }] } }),
  );
  expect(run.outputs().lightcurves.x).toEqual(run.lightcurve(xray));
  expect(run.outputs().seds.s).toEqual(run.sed(sed));
  expect(Math.min(...run.lightcurve(xray).flux, ...run.sed(sed).nuFnu)).toBeGreaterThan(0);
});

test('an override reaches the ties that follow it', async () => {
  const run = simulate(await define({ gmax: '1e5 * gmin' }), { parameters: { gmin: 20 } });
  expect(run.parameters.gmax).toBe(2e6);
});

test('a time past the end of the run evolves it further', async () => {
  const [short, long] = [simulate(await define({ duration: 1e5 })), simulate(await define({ duration: 1e6 }))];
  expectClose(short.lightcurve(xray).flux, long.lightcurve(xray).flux, 0.02);
  for (const frame of ['source', 'blob']) {
    const request = { at: '1e15 Hz', frame, times: [frame === 'blob' ? 9e5 : 3e4] };
    expectClose(short.lightcurve(request).flux, long.lightcurve(request).flux, 0.02);
  }
  expect(short.electrons({ times: [2e6] }).time).toEqual([2e6]);
});

test('a later flare is the same curve, later', async () => {
  const flares = [
    { name: 'a', parameters: { t0: 6e4 } },
    { name: 'b', parameters: { t0: 'a.t0 + 0.5' } },
  ];
  const run = simulate(await define({}, { flares }));
  const later = run.lightcurve({ ...xray, component: 'b', times: xray.times.map((time) => time + 43200) });
  expectClose(later.flux, run.lightcurve({ ...xray, component: 'a' }).flux, 0.02);
});

test('a wrong request or option is named', async () => {
  const project = await define();
  expect(() => simulate(project).lightcurve({ ...xray, crosing: 'none' })).toThrow(/Did you mean "crossing"/);
  expect(() => simulate(project).sed({ time: Number.NaN })).toThrow(/time: NaN is not valid/);
  expect(() => simulate(project, { B_rad: 1 })).toThrow(/unknown key/);
  expect(() => simulate(project, { parameters: { B_rda: 1 } })).toThrow(/B_rda/);
  expect(() => simulate(project, { parameters: { B_rad: -1 } })).toThrow(/B_rad/);
});

describe('a saved simulation', () => {
  test('gives the same light curves and electrons', async () => {
    const path = join(folderWith(), 'new/run.json');
    const run = simulate(await define({ duration: 1e6 }));
    await run.save(path);
    const again = await loadRun(path);
    expectClose(again.lightcurve(xray).flux, run.lightcurve(xray).flux, 1e-9);
    expect(again.electrons({ times: [3e5] })).toEqual(run.electrons({ times: [3e5] }));
  });

  test('hands its electrons to another, which goes on as the unbroken run does', async () => {
    const folder = folderWith();
    await simulate(await define({ duration: 6e5 })).save(join(folder, 'first.json'));
    const model = { injection: 'none', initial: 'first.json' };
    const second = simulate(await defineProject({ model, parameters: { ...ONE_ZONE, T_esc_rad: 2 } }, { folder }));
    const optical = (times) => ({ at: '1e13 Hz', frame: 'blob', crossing: 'none', times });
    const unbroken = simulate(await define({ duration: 1e6 })).lightcurve(optical([7e5, 9e5]));
    expectClose(second.lightcurve(optical([1e5, 3e5])).flux, unbroken.flux, 0.02);
  });

  test('of version 1 still loads', async () => {
    const run = await loadRun(join(ROOT, 'test/fixtures/project/saved-run-1.json.gz'));
    expectClose(
      run.lightcurve(xray).flux,
      simulate(await define({}, { model: { physics: 'simple', zones: 1 } })).lightcurve(xray).flux,
      0.05,
    );
  });

  test('with a state of version 2 loads its quiet state and its external light', async () => {
    const run = await loadRun(join(ROOT, 'test/fixtures/project/saved-run-2.json.gz'));
    const torus = { L_Disk: 1e43, tau_DT: 0.3, T_DT: 1000, R_DT: 1e18, R_H_rad_start: 1e17 };
    const fresh = simulate(
      await define(
        { ...torus, L_quiet: 2e39 },
        { model: { physics: 'simple', zones: 1, external: ['torus'], blob_moves: false } },
      ),
    );
    const gev = { band: ['0.1 GeV', '10 GeV'], times: [-5000, 8000, 16000] };
    expectClose(run.lightcurve(gev).components.ec_torus, fresh.lightcurve(gev).components.ec_torus, 0.05);
  });

  // Each row is what the flarefit that wrote the file gave.
  test.each([
    [1, [2.2290972e-11, 4.2714816e-11, 1.8503155e-13, 9.2374291e-13, 1.3181921e-16, 6.0889868e-14]],
    [2, [2.715088e-11, 4.2655414e-11, 1.8021342e-11, 3.736406e-11, 1.6877217e-16, 6.4291504e-12]],
    [3, [2.70894e-11, 4.2376379e-11, 1.7879511e-11, 3.7096401e-11, 1.6877184e-16, 5.7413426e-12]],
  ])('with a state of version %i has the numbers that it had', async (version, expected) => {
    const run = await loadRun(join(ROOT, `test/fixtures/project/saved-run-${version}.json.gz`));
    const curves = [xray.band, ['0.1 GeV', '10 GeV']].flatMap(
      (band) => run.lightcurve({ band, times: [8000, 16000] }).flux,
    );
    expectClose([...curves, ...run.sed({ time: 8000, nu: [1e10, 1e26] }).nuFnu], expected, 1e-6);
  });

  test('that is newer, cut short or something else is refused', async () => {
    const path = join(folderWith(), 'run.json');
    await simulate(await define({ duration: 1e5 }), { accuracy: 'fast' }).save(path);
    const text = readFileSync(path, 'utf8');
    const copies = [
      [JSON.stringify({ ...JSON.parse(text), version: 2 }), /Install a newer/],
      [JSON.stringify({ ...JSON.parse(text), state: {} }), /run.json: /],
      [text.slice(0, 500), /damaged/],
      ['null', /not a saved simulation/],
    ];
    for (const [copy, message] of copies) {
      writeFileSync(path, copy);
      await expect(loadRun(path)).rejects.toThrow(message);
    }
  });
});
