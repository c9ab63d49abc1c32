import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readOptionsFrom } from '../../src/cli/read-flags.js';
import { type ReadOptions, readDatasets } from '../../src/data/read.js';
import { fileWith, linesIn, ORDINARY, refusal } from './support.js';

const MJY: ReadOptions = { unit: 'mJy', at: 'R' };
const hasBlank = (line: string) => /\b[A-Z]{3,}\b/.test(line.replace(/\b(MJD|JD)\b/g, ''));
const applying = async (path: string, options: ReadOptions, lines: string[]) =>
  readDatasets(path, { ...options, ...(await readOptionsFrom({ set: lines })) });

test.for<[string, ReadOptions]>([
  ['55000.5 2 0.1\n55001.5 3 0.1\n', MJY],
  ['2 0.1 2455001\n3 0.1 2455002\n', MJY],
  ['55000 55001 2 0.1\n55001 55002 3 0.1\n', MJY],
  ['who,when,S,dS\nMrk 421,55000.5,2,0.1\n', MJY],
  ['night no.,flux,err\n55000.5,2,0.1\n', MJY],
  ['mjd,flux,rms\n55000.5,2,0.1\n', MJY],
  ['mjd,flux,err,filter\n55000.5,2,0.1,R\n55001.5,3,0.1,R\n55002.5,7,0.1,clear\n', { unit: 'mJy' }],
  ['mjd,flux_a,flux_a_err,flux_b,flux_b_err\n55000.5,2,0.1,7,0.1\n', MJY],
])('the line suggested for %j leads to the right rows', async ([text, options]) => {
  const path = fileWith(text);
  const lines = linesIn(await refusal(readDatasets(path, options)));
  const { datasets } = await applying(path, options, lines);
  expect(datasets).toHaveLength(1);
  expect(datasets[0].rows[0]).toMatchObject({
    mjd: 55000.5,
    flux: expect.closeTo(2e-26, 35),
    errorLow: expect.closeTo(1e-27, 35),
  });
});

test.for([
  '55000.5 0.5 2 0.1\n',
  '55000.5 0.1 2\n',
  '1e15 2 0.1\n',
  'mjd,flux,ts\n55000.5,2,30\n',
  'mjd,flux,index,error\n55000.5,2,2.1,0.1\n',
  'mjd,gamma,err\n55000.5,2,0.1\n',
  'start_a,start_b,flux,err\n55000.6,55000.5,2,0.1\n',
  'mjd,flux,err,Flux,err\n55000.5,2,0.1,3,0.1\n',
])('no column is guessed for %j', async (text) => {
  expect(linesIn(await refusal(readDatasets(fileWith(text), MJY)))).toEqual([
    expect.stringMatching(/^columns: .*(COLUMN|NUMBER)/),
  ]);
});

test('what only the user knows is left blank, and a blank that is not filled in is refused', async () => {
  let blanks = 0;
  for (const name of readdirSync(ORDINARY).filter((file) => !file.startsWith('ebl'))) {
    const path = join(ORDINARY, name);
    const lines = linesIn(await readDatasets(path).then(() => '', String));
    expect(
      lines.filter((line) => !hasBlank(line)),
      name,
    ).toEqual(name === 'aavso.txt' ? ['select: { Band: [V] }'] : []);
    if (!lines.some(hasBlank)) continue;
    await refusal(applying(path, {}, lines));
    blanks++;
  }
  expect(blanks).toBeGreaterThan(8);
});

test.for<[string, RegExp]>([
  ['mjd,flux,err\n55000,2,0.1\n55030,3,0.1\n55060,4,0.1\n55090,1,0.1\n', /exposure: \d+/],
  ['mjd,jd,flux,err\n55000.13,2455003.63,2,0.1\n', /columns: \{.*\}/],
  ['mjd,flux,err\n55000.1,2,0.1\n55000.4,3,1e-9\n55001.9,3,0.1\n', /exclude: \{.*\}/],
])('the line in the warning about %j ends it', async ([text, pattern]) => {
  const path = fileWith(text);
  const lines =
    pattern.exec((await readDatasets(path, MJY)).notes.filter((note) => note.startsWith('warning')).join('\n')) ?? [];
  expect(lines).toHaveLength(1);
  expect((await applying(path, MJY, [...lines])).notes.join()).not.toContain('warning');
});
