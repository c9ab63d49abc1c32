import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { loadText, oneZoneText } from '../../support/projects.js';

const CURVE = 'mjd,flux [mJy],flux_err [mJy]\n60000.1,1,0.1\n60000.2,2,0.1\n60000.3,3,0.1\n';
const entry = (keys) => `  - { file: lc.csv, at: 15 GHz, ${keys} }\n`;

test("a dataset's keys become its options and its parameters", async () => {
  const first = entry(
    'name: vhe-low, window: [60000, 60000.25], student_t: 4, baseline: { value: 1, prior: uniform, min: 0, max: 2 }',
  );
  const second = entry('name: high, deabsorbed: true, baseline: 2 * vhe-low.baseline, systematic: 0.1');
  const project = await loadText(oneZoneText(`  t0: 6e4\ndata:\n${first}${second}`), { 'lc.csv': CURVE });
  expect(project.datasets.map(({ rows, studentT, deabsorbed }) => [rows.length, studentT, deabsorbed])).toEqual([
    [2, 4, false],
    [3, undefined, true],
  ]);
  expect(project.free).toMatchObject([{ name: 'vhe-low.baseline', unit: 'mJy' }]);
  expect(project.parameters['high.baseline'].expression.right).toEqual({ op: 'name', name: 'vhe-low.baseline' });
  expect(project.origin.paths['high.systematic']).toEqual(['data', 1, 'systematic']);
  expect(project.origin.files.map((path) => basename(path))).toEqual(['lc.csv']);
});

test.each([
  [`data:\n${entry('name: a')}`, /needs t0, since the data have dates/],
  [`  t0: 6e4\ndata:\n${entry('')}${entry('')}`, /flare.yaml:15: .*"lc" already names data\[0\]/],
  ['  t0: 6e4\ndata:\n  - file: lost.csv', /flare.yaml:14: data\[0\]: .*lost.csv/],
  [`  t0: 6e4\ndata:\n${entry('scale: 0')}`, /data\[0\].scale: 0 is out of range/],
  ['steady:\n  - { name: a }', /either "electrons" or "file"/],
])('%#: a fault around a file is named', async (more, message) => {
  await expect(loadText(oneZoneText(more), { 'lc.csv': CURVE })).rejects.toThrow(message);
});

test('tables of injection, time profile, EBL and steady emission are read in', async () => {
  const files = {
    'q.txt': '10 1\n1000 0.01\n',
    'profile.csv': 't,factor\n0,0\n100,1\n',
    'tau.dat': '0 0.01 0.1\n0.1 0.01 0.1\n1 0.1 1\n10 0.3 3\n',
    'host.csv': 'nu [Hz],nuFnu [erg cm-2 s-1]\n1e14,1e-11\n1e15,1e-12\n',
  };
  const model = 'zones: 1, injection: q.txt, injection_profile: profile.csv, ebl: tau.dat';
  const text = oneZoneText('steady:\n  - { name: host, file: host.csv }', model);
  const project = await loadText(text, files);
  expect(project.model.injection).toEqual({ x: [10, 1000], y: [1, 0.01] });
  expect(project.model.injectionProfile).toEqual({ x: [0, 100], y: [0, 1] });
  expect(project.model.ebl.z).toEqual([0.01, 0.1]);
  expect(project.steady).toEqual([
    { name: 'host', sed: { x: [1e14, 1e15], y: [expect.closeTo(1e-11, 20), expect.closeTo(1e-12, 20)] } },
  ]);
  expect(project.parameters['host.scale']).toBe(1);
  await expect(loadText(text.replace('0.03', '0.3'), files)).rejects.toThrow(/the EBL model ends at z = 0.1/);
});
