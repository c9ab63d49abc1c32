import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readCatalogue } from '../../../src/project/run-folder/catalogue.js';
import { readRunFolder } from '../../../src/project/run-folder/read-run.js';
import { readStored } from '../../../src/project/run-folder/stored.js';
import { readSubmission } from '../../../src/project/slurm/submission.js';
import { ROOT } from '../../support/command.js';

// Written by flarefit 0.1.0 from the straight-line project of the command tests. Never write them again.
const fixture = (name: string) => join(ROOT, 'test/fixtures/run-folder-1', name);

test('finished runs in version 1 of the format are still read', async () => {
  const [fit, sample, calibration] = await Promise.all(
    ['fit', 'sample', 'calibrate'].map((kind) => readRunFolder(fixture(kind))),
  );
  expect(fit).toMatchObject({ kind: 'fit', finished: true, settings: { seed: 1 }, versions: { flarefit: '0.1.0' } });
  expect(fit.project.datasets[0].rows).toHaveLength(8);
  expect(fit.result.parameters['host.scale'].value).toBeCloseTo(1.988, 3);
  expect(sample.result.chains.map(({ draws }) => draws[0].length)).toEqual([2, 2]);
  expect(sample.result.parameters['host.scale'].median).toBeCloseTo(1.99, 1);
  expect(calibration.result.parameters['host.scale'].coverage68.of).toBe(2);
});

test('so are a catalogue, its submission and a checkpoint', () => {
  expect(readCatalogue(fixture('catalogue'))).toEqual({ kind: 'fit', names: ['line', 'twin'] });
  expect(readSubmission(fixture('catalogue'))).toMatchObject({ shares: [['line'], ['twin']], resources: { cores: 1 } });
  expect(readStored(fixture('checkpoint/state.json'), 'state', '').job.kind).toBe('sample');
  expect(readStored(fixture('checkpoint/task.json'), 'task', '').task.done).toBe(true);
});
