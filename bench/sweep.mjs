// usage: node bench/sweep.mjs [DRAWS [LEVEL [FIRST_SEED]]]
// Compares an accuracy level with `high` on random models from wide priors.
import { compareLevels, DARK, drawSource, loadSolver } from '../test/support/sweep.mjs';

const solver = await loadSolver((path) => import(`../dist/${path}.js`));
const [draws = '10000', level = 'default', first = '1'] = process.argv.slice(2);
const percent = (x) => `${(100 * x).toFixed(2)}%`;
const inside = [];
let broken = 0;
for (let seed = Number(first); seed < Number(first) + Number(draws); seed++) {
  const result = compareLevels(solver, drawSource(seed), level);
  if (!result.finite) broken++;
  if (result.inRange) inside.push(result);
  const { name, error, level: height } = result.worst();
  if (process.env.VERBOSE && (!result.finite || (result.inRange && error > 0.02))) {
    console.error(`seed ${seed}: ${percent(error)} in ${name}, at ${height.toExponential(0)} of the peak`);
  }
}

console.log(`${draws} draws, ${broken} not finite, ${inside.length} inside the model's range; ${level} against high:`);
const share = (dark) => inside.filter(({ worst }) => worst(dark).error <= 0.02).length / inside.length;
for (const dark of [1e-1, 1e-2, 1e-3, 1e-4, 1e-6]) {
  const errors = inside.map(({ worst }) => worst(dark).error).sort((a, b) => a - b);
  const at = (p) => percent(errors[Math.floor(p * (errors.length - 1))]);
  console.log(
    `SEDs, and bands above ${dark} of the peak: ${percent(share(dark))} within 2%; median ${at(0.5)}, 99th ${at(0.99)}`,
  );
}
process.exitCode = broken === 0 && (level === 'fast' || share(DARK) >= 0.99) ? 0 : 1;
