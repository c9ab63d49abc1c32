// What projects of real kinds cost: a warm likelihood and its derivatives on one thread, and a fit as a first run.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { createLikelihood } from '../dist/fit/likelihood.js';
import { createPosterior, minimize } from '../dist/index.js';
import { KINDS, simulated } from './simulated.mjs';
import { line, near, race } from './support.mjs';

const [kind] = process.argv.slice(2);
if (kind) {
  const project = await simulated(kind);
  const began = performance.now();
  const { converged } = await minimize(createPosterior(project));
  const fit = `${((performance.now() - began) / 1000).toFixed(1)} s${converged ? '' : ', unconverged'}`;
  const likelihood = createLikelihood(project);
  const task = (method) => () => likelihood[method](near(project));
  const { yardstick, value, gradient, jacobian } = race({
    value: task('value'),
    gradient: task('gradient'),
    jacobian: task('jacobian'),
  });
  const ratios = [value / yardstick, gradient / value, jacobian / value / project.free.length];
  const name = `${kind}: ${likelihood.points} points, ${project.free.length} free`;
  line(name, `${value.toFixed(2)} ms`, ...ratios.map((ratio) => ratio.toFixed(2)), fit);
} else {
  line('', 'likelihood', 'yardsticks', 'gradient', 'a column', 'fit');
  for (const each of KINDS)
    execFileSync(process.execPath, [fileURLToPath(import.meta.url), each], { stdio: 'inherit' });
}
