import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/numerics/input-error.js';
import { loadText, oneZoneText } from '../support/projects.js';

const curves = (...lines) =>
  `outputs:\n  lightcurves:\n${lines.map((line) => `    - { name: a, ${line} }\n`).join('')}`;

test('a project is plain data, named after its file', async () => {
  const project = await loadText(oneZoneText(`version: 1\n${curves('band: [1 keV, 10 keV], times: [1, 2]')}`));
  expect(project.name).toBe('flare');
  expect(JSON.parse(JSON.stringify(project))).toStrictEqual(project);
  expect(project.outputs.lightcurves[0].channel.band[0] / 2.417989242e17).toBeCloseTo(1, 8);
});

test.each([
  ['{ from: 0, to: 0.3, step: 0.1 }', [0, 0.1, 0.2, 0.3]],
  ['[10,20,30]', [10, 20, 30]],
  ['[\u20135, 5]', [-5, 5]],
  ['{ from: 0, to: 25, step: 10 }', [0, 10, 20]],
  ['{ from: -2, to: 2, count: 3 }', [-2, 0, 2]],
  ['{ from: 1, to: 100, count: 3, spacing: log }', [1, 10, 100]],
])('times %s', async (range, times) => {
  const { outputs } = await loadText(oneZoneText(curves(`at: 15 GHz, times: ${range}`)));
  expect(outputs.lightcurves[0].times).toEqual(times);
});

describe('an error gives the file, the line and the remedy', () => {
  test.each([
    ['  T_esc_Rad: 3', 12, /parameters.T_esc_Rad: unknown key\n {2}Did you mean "T_esc_rad"/],
    ['  T_esc_rad:\n    value: 3\n    prior: uniform\n    mni: 1\n    max: 5', 15, /Did you mean "min"/],
    ['output: {}', 12, /Did you mean "outputs"/],
    ['data:\n  - file: a.csv\n    windw: [1, 2]', 14, /data\[0\].windw: unknown key\n {2}Did you mean "window"/],
    ['  T_esc_rad:', 12, /an empty value is not valid here/],
    ['  T_esc_rad: -3', 12, /-3 is out of range\n {2}Its range is above 0/],
    ['  T_esc_rad: .inf', 12, /Infinity is not valid here/],
    ['  T_esc_rad: 3 s', 12, /a number with no unit/],
    ['  T_esc_rad: { value: 2,5, prior: uniform, min: 1, max: 5 }', 12, /decimals with a point/],
    [curves('at: 1 GHz, times: [1000,5, 2000,5]'), 14, /decimals with a point/],
    ['  p: 3', 12, /Keep one of the two/],
    ['\tT_esc_rad: 3', 12, /Indent with spaces/],
    ['version: 2\nnew_key: 1', 12, /Install a newer flarefit/],
    ['accuracy: best', 12, /Give fast, default or high/],
    ['name: &loop [*loop]', 12, /inside its own anchor/],
    [`name: ${'['.repeat(100)}${']'.repeat(100)}`, 12, /nests at most 32/],
    [curves('times: [1]'), 14, /either "band" or "at"/],
    [curves('band: [2, 10], times: [1]'), 14, /lightcurves\[0\].band/],
    [curves('at: 1 GHz, times: [1], exposure: -1'), 14, /must be at least 0/],
    [curves('at: 1 GHz, times: []'), 14, /too few entries/],
    [curves('at: 1 GHz, times: [1], zone: accelerator'), 14, /has no accelerator/],
    [curves('at: 1 GHz, times: [1], component: b'), 14, /nothing is called "b"/],
    [curves('at: 1 GHz, times: { from: 0, to: 1e9, step: 1e-3 }'), 14, /Ask for at most/],
    [curves('at: 1 GHz, times: { from: 0, to: 9, count: 5, spacing: log }'), 14, /cannot reach 0/],
    [curves('at: 1 GHz, times: [1]', 'at: 2 GHz, times: [1]'), 15, /two outputs are called "a"/],
  ])('%#: %.40s', async (more, line, message) => {
    const error = await loadText(oneZoneText(more)).catch((caught) => caught);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
    expect(error.message).toContain(`flare.yaml:${line}: `);
  });

  test.each([
    ['zones: 3', /Give 1 or 2/],
    ['zones: 1, ic_cooling: on', /Give true or false/],
    ['zones: 1, ebl: Dominguez', /Did you mean "dominguez"/],
    ['zones: 1, injection: none', /there would be no electrons/],
    ['zones: 1, accelerator_light: true', /has no accelerator/],
    ['zones: 1, injection: { x: [10, 5], y: [1, 1] }', /5 follows 10/],
    ['zones: 1, injection: { x: [10, 50], y: [1, 0] }', /the value at 50 is 0/],
  ])('model: %s', async (model, message) => {
    await expect(loadText(oneZoneText('', model))).rejects.toThrow(message);
  });
});

test('anchors and merges work, and a tower of aliases is refused', async () => {
  const shared =
    'flares:\n  - { name: a, parameters: &own { p: 3 } }\n  - { name: b, parameters: { <<: *own, gmin: 2 } }';
  expect((await loadText(oneZoneText(shared))).parameters).toMatchObject({ 'b.p': 3, 'b.gmin': 2 });
  const tower = Array.from({ length: 12 }, (_, i) => `k${i + 1}: &a${i + 1} [${`*a${i}, `.repeat(9)}]`).join('\n');
  await expect(loadText(`k0: &a0 [1]\n${tower}`)).rejects.toThrow(/at most 1000 copies/);
});

test('a file saved by Windows or a word processor reads the same', async () => {
  const text = oneZoneText('  T_esc_rad: 3\n  Esc_Index_rad: -0.5\nname: Mrk 421 – février\n');
  const read = async (saved) => ({ ...(await loadText(saved)), origin: undefined, notes: [] });
  const copies = [
    `\uFEFF${text.replaceAll('\n', '\r\n')}`,
    Buffer.from(`\uFEFF${text}`, 'utf16le'),
    Buffer.from(text.replace('–', '\x96'), 'latin1'),
    text.replace('-0.5', '\u22120.5').replace('1e+40', '1D+40').replace('p: ', 'p:\u00a0'),
  ];
  for (const copy of copies) expect(await read(copy)).toEqual(await read(text));
  expect((await loadText(copies[2])).notes).toEqual([expect.stringMatching(/^warning: flare.yaml: .*1252/)]);
});

test('a cut or corrupted file loads or gives an InputError', async () => {
  const text = oneZoneText(
    `  T_esc_rad: { value: 3, prior: uniform, min: 1, max: 5 }\n${curves('band: [1 keV, 2 keV], times: [1]')}`,
  );
  const damage = fc.tuple(
    fc.nat(text.length),
    fc.constantFrom(0, 1, 5, 1000),
    fc.constantFrom(...'[]{}:,-*&!|"#?\n x'.split('')),
  );
  const property = fc.asyncProperty(damage, async ([at, length, insert]) => {
    const result = await loadText(text.slice(0, at) + insert + text.slice(at + length)).catch((error) => error);
    if (!(result instanceof InputError)) expect(result).toHaveProperty('parameters.B_rad');
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
