// usage: node bench/sweep.mjs [DRAWS [LEVEL [FIRST_SEED]]]
// Compares an accuracy level with `high` on random models from wide priors.
import { createSimulation } from '../dist/model/simulation.js';
import { compareLevels, drawSource } from '../test/support/sweep.mjs';

const [draws = '10000', level = 'default', first = '1'] = process.argv.slice(2);
const errors = [];
let broken = 0;
for (let seed = Number(first); seed < Number(first) + Number(draws); seed++) {
  const source = drawSource(seed);
  const { finite, inRange, worst } = compareLevels(createSimulation, source, level);
  if (!finite) broken++;
  if (inRange) errors.push(worst.error);
  if (!finite || (inRange && worst.error > (level === 'fast' ? 0.1 : 0.02))) {
    const on = Object.keys(source.model).filter((key) => ['comptonCooling', 'expansion'].includes(key) && source.model[key]);
    const where = `${worst.name} at ${worst.level.toExponential(0)} of the peak`;
    console.error(`seed ${seed}: ${(100 * worst.error).toFixed(1)}% in ${where}; ${source.model.zones} zones ${on.join(' ')}`);
  }
}
errors.sort((a, b) => a - b);
const percentile = (p) => `${(100 * errors[Math.floor(p * (errors.length - 1))]).toFixed(2)}%`;
const within = errors.filter((error) => error <= 0.02).length / errors.length;
console.log(`${draws} draws, ${broken} not finite, ${errors.length} inside the model's range`);
console.log(`${level} against high: median ${percentile(0.5)}, 90th ${percentile(0.9)}, 99th ${percentile(0.99)}, worst ${percentile(1)}`);
console.log(`within 2%: ${(100 * within).toFixed(2)}%`);
process.exitCode = broken === 0 && (level === 'fast' || within >= 0.99) ? 0 : 1;
