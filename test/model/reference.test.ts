// The cases in fixtures/reference come from a separate brute-force solver, good to about 0.07%, and those in its folders to 0.3%.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createSimulation } from '../../src/model/simulation.js';
import { loadProject } from '../../src/project/load.js';
import { ROOT } from '../support/command.js';
import { worstError } from '../support/sources.js';

const folder = join(ROOT, 'test/fixtures/reference');
const cases = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.yaml'));

describe.each([
  ['fast', 0.05],
  ['default', 0.01],
  ['high', 0.002],
])('at %s accuracy', (accuracy, tolerance) => {
  test.each(cases)(`%s is within ${100 * tolerance} percent`, async (name) => {
    const project = await loadProject(join(folder, name));
    const expected = JSON.parse(readFileSync(join(folder, name.replace(/yaml$/, 'json')), 'utf8'));
    const run = createSimulation(project, { accuracy });
    const { lightcurves, seds } = project.outputs;
    const errors = [
      ...lightcurves.map((o) =>
        worstError(run.lightcurve(o.channel, o.times, o.exposure).flux, expected.lightcurves[o.name].flux),
      ),
      ...seds.map((o) => worstError(run.seds(o.nu, [o.time], o.exposure)[0].nuFnu, expected.seds[o.name].nuFnu)),
    ];
    expect(errors.length).toBeGreaterThan(3);
    expect(Math.max(...errors)).toBeLessThan(tolerance);
  });
});
