// What each sampler costs on a project, and whether they agree.
// usage: node bench/samplers.mjs [PROJECT] [--samplers auto,smc,ensemble] [--seeds 1,2] [--workers 2,1]
// Every combination is run. Draws do not depend on the workers, so two counts of them measure the speed-up.
import { parseArgs } from 'node:util';
import { createPosterior, loadProject, sample } from '../dist/index.js';

const list = (fallback) => ({ type: 'string', default: fallback });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { samplers: list('auto,smc,ensemble'), seeds: list('1'), workers: list('2') },
});
const posterior = createPosterior(await loadProject(positionals[0] ?? 'test/fixtures/benchmark/flare.yaml'));

/** The largest difference between two posteriors' medians or 68% limits, in the first one's half widths. */
function disagreement(a, b) {
  const shifts = posterior.names.flatMap((name) => {
    const [p, q] = [a.parameters[name], b.parameters[name]];
    return ['q16', 'median', 'q84'].map((key) => ({
      where: `${name}'s ${key}`,
      size: (2 * Math.abs(p[key] - q[key])) / (p.q84 - p.q16),
    }));
  });
  const { size, where } = shifts.reduce((most, shift) => (shift.size > most.size ? shift : most));
  return `${size.toFixed(2)} σ, in ${where}`;
}

let first;
for (const sampler of values.samplers.split(',')) {
  for (const seed of values.seeds.split(',').map(Number)) {
    for (const workers of values.workers.split(',').map(Number)) {
      const began = performance.now();
      const result = await sample(posterior, { sampler, seed, workers });
      const seconds = (performance.now() - began) / 1000;
      first ??= result;
      const ess = Math.min(...Object.values(result.parameters).map((parameter) => parameter.ess));
      const { evidence, modes, evaluations } = result;
      console.log(`${sampler}, seed ${seed}, ${workers} workers. ${result.verdict}
  ${seconds.toFixed(1)} s, ${(ess / seconds).toPrecision(3)} effective samples a second, warm-up included
  ${evaluations.values} values, ${evaluations.gradients} gradients, ${evaluations.jacobians} Jacobians
  ln Z ${evidence?.logZ.toFixed(2)} ± ${evidence?.error.toFixed(2)}; modes ${modes.map(({ weight }) => weight.toFixed(3)).join(', ')}
  differs from the first run by at most ${disagreement(first, result)}`);
    }
  }
}
