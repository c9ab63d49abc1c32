import { expect, test } from 'vitest';
import { loadText, oneZoneText } from '../../support/projects.js';

const FILES = {
  'lc.csv': 'mjd,flux [mJy],flux_err [mJy]\n60000.1,1,0.1\n60000.2,2,0.1\n60000.3,3,0.1\n60001.1,3,0.1\n',
  'bands.csv': `mjd,filter,flux [mJy],flux_err [mJy]\n${[1, 2, 3].map((k) => `60000.${k},B,1,0.1\n60000.${k},R,2,0.1\n`).join('')}`,
  'sed.csv': 'nu [Hz],nuFnu [erg cm-2 s-1],nuFnu_err [erg cm-2 s-1]\n1e17,1e-10,1e-11\n1e18,1e-10,1e-11\n',
};
const curve = (name, flicker) => `{ name: ${name}, file: lc.csv, at: 15 GHz, flicker: ${flicker} }`;
const load = (...entries) =>
  loadText(oneZoneText(`  t0: 6e4\ndata:\n${entries.map((entry) => `  - ${entry}\n`).join('')}`), FILES);

test('"flicker: true" fits an amplitude, and a time scale between half the gaps and the span', async () => {
  const project = await load(curve('a', true), curve('b', false));
  expect(project.datasets.map(({ flicker }) => flicker)).toEqual(['a', undefined]);
  expect(project.free).toMatchObject([
    { name: 'a.flicker_amplitude', prior: 'log-uniform', min: 0.005, max: 1 },
    { name: 'a.flicker_timescale', prior: 'log-uniform', unit: 's', min: 4300, max: 86000 },
  ]);
  expect(project.notes.at(-1)).toContain('a.flicker_timescale from 4300 to 86000 s');
});

test('a split file, an SED and a light curve share one process, with amplitudes fixed, free or tied', async () => {
  const project = await load(
    '{ name: night, file: sed.csv, mjd: 60000.2, flicker: { with: optical, amplitude: 2 * x.flicker_amplitude } }',
    '{ name: optical, file: bands.csv, flicker: { timescale: 2e4 } }',
    curve('x', '{ with: optical-R, amplitude: 0.2 }'),
  );
  expect(project.datasets.map(({ flicker }) => flicker)).toEqual(new Array(4).fill('optical-B'));
  expect(project.free.map(({ name }) => name)).toEqual(['optical-B.flicker_amplitude', 'optical-R.flicker_amplitude']);
  expect(project.parameters['optical-B.flicker_timescale']).toBe(2e4);
  expect(project.parameters['night.flicker_amplitude'].expression.right.name).toBe('x.flicker_amplitude');
  expect(project.origin.paths['x.flicker_amplitude']).toEqual(['data', 2, 'flicker', 'amplitude']);
});

test('a time scale that looks like days draws a warning', async () => {
  expect((await load(curve('a', '{ timescale: 2 }'))).notes.join()).toMatch(/warning: a.flicker_timescale .* seconds/);
  expect((await load(curve('a', '{ timescale: 2e3 }'))).notes.join()).not.toContain('in seconds');
});

test.each([
  [[curve('a', '{ amplitude: 20 }')], /flare.yaml:14: data\[0\].flicker.amplitude: 20 is out of range.*0 to 3/s],
  [[curve('a', '{ timescale: 0 }')], /flicker.timescale: 0 is out of range/],
  [[curve('a', '{ time_scale: 5 }')], /unknown key.*"timescale"/s],
  [[curve('a', '0.2')], /0.2 is not valid here/],
  [[curve('a', '{ with: a }')], /names its own entry/],
  [[curve('xray', true), curve('b', '{ with: xrey }')], /flare.yaml:15: .*no dataset is named "xrey".*"xray"/s],
  [[curve('a', false), curve('b', '{ with: a }')], /"a" has no flicker to share/],
  [[curve('a', '{ with: b }'), curve('b', '{ with: a }')], /"b" itself takes its flicker from "a"/],
  [[curve('a', true), curve('b', '{ with: a, timescale: 5 }')], /one time scale, that of "a"/],
  [['{ file: sed.csv, flicker: true }'], /"sed" has no dates/],
  [['{ file: sed.csv, mjd: 60000, flicker: true }'], /fewer than three dates/],
])('%#: a fault in flicker is named', async (entries, message) => {
  await expect(load(...entries)).rejects.toThrow(message);
});
