import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { amplitudeHandle } from '../../src/fit/amplitude.js';
import { flareHandles, withRole } from '../../src/fit/roles.js';
import { createPosterior, loadProject } from '../../src/index.js';
import { folderWith, ROOT } from '../support/command.js';

const BENCHMARK = join(ROOT, 'test/fixtures/benchmark');

test('roles follow ties to variables of any name, and a parameter that does two jobs has none', async () => {
  const text = readFileSync(join(BENCHMARK, 'flare.yaml'), 'utf8')
    .replaceAll('file: ', `file: ${BENCHMARK}/`)
    .replace(/L_inj: .*/, 'L_inj: 10 ** decades')
    .replace(/t_D0: .*/, 't_D0: 1000 * slow')
    .replace('0.1 * R_rad_start', '4e13 * T_esc_rad')
    .replace(
      'parameters:',
      'variables:\n  decades: { value: 38, prior: uniform, min: 35, max: 41 }\n  slow: { value: 100, prior: log-uniform, min: 10, max: 1000 }\nparameters:',
    );
  const posterior = createPosterior(await loadProject(join(folderWith({ 'tied.yaml': text }), 'tied.yaml')));
  const { names } = posterior;
  const having = (role) =>
    withRole(posterior, role)
      .map((k) => names[k])
      .toSorted();
  expect(having('amplitude')).toEqual(['decades']);
  expect(having('time scale')).toEqual(['T_esc_acc', 'slow', 't_A0']);
  const power = names.indexOf('decades');
  expect(flareHandles(posterior)).toEqual([{ power, onset: names.indexOf('t0') }]);

  const x = Array.from(posterior.start);
  const handle = amplitudeHandle(posterior, power);
  expect(posterior.toParameters(x.with(power, handle.scaled(x, 100))).decades).toBeCloseTo(40, 2);
  expect(handle.leverage(x)).toBeCloseTo(Math.LOG10E, 6);
});
