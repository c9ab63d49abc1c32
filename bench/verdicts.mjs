// How often a sampler's verdict is wrong, on densities with exact answers.
// usage: node bench/verdicts.mjs [TARGET...] [--samplers auto,smc] [--seeds 10] [--first 1] [--budget 1e6] [--verbose]
// With --posteriors, the horns and funnels are priors times a likelihood, and take the path that flares take.
import { parseArgs } from 'node:util';
import { workOf } from '../dist/fit/surface.js';
import { sample } from '../dist/index.js';
import { HORNS, hornPosterior } from './hard-posteriors.mjs';
import { HARD_TARGETS, judge, targetOf } from './hard-targets.mjs';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    samplers: text('auto'),
    seeds: text('10'),
    first: text('1'),
    budget: text('1e6'),
    posteriors: { type: 'boolean' },
    verbose: { type: 'boolean' },
  },
});

const known = values.posteriors ? HORNS : HARD_TARGETS;
for (const sampler of values.samplers.split(',')) {
  for (const name of positionals.length ? positionals : Object.keys(known)) {
    const count = { right: 0, wrong: 0, unconverged: 0 };
    let [work, caught] = [0, 0];
    for (let i = 0; i < Number(values.seeds); i++) {
      const seed = Number(values.first) + i;
      const began = process.cpuUsage();
      const result = await sample((values.posteriors ? hornPosterior : targetOf)(known[name]), {
        sampler,
        seed,
        maxEvaluations: Number(values.budget),
      });
      const { verdict, pull, logZPull } = judge(known[name], result);
      count[verdict]++;
      work += workOf(result.evaluations) / Number(values.seeds);
      const reasons = result.discarded.map(({ reason }) => reason).slice(1);
      caught += Number(/direct test|at a mode/.test(result.verdict) || /tail|mode/.test(reasons.join()));
      if (!values.verbose && verdict !== 'wrong') continue;
      const moves = result.moves.map((move) => `${move.name} ${move.share.toFixed(2)}/${move.acceptance.toFixed(2)}`);
      console.log(
        `  ${name} ${seed}: ${verdict}, tails ${pull.toFixed(1)}σ, ln Z ${logZPull.toFixed(1)}σ, work ${workOf(result.evaluations)}, ` +
          `${(process.cpuUsage(began).user / 1e6).toFixed(1)} s, ${result.divergences} divergences, discards [${reasons.join()}]\n` +
          `    ${result.verdict.slice(0, 130)}\n    ${moves.join(', ')}`,
      );
    }
    console.log(
      `${sampler} on ${name}: ${count.right} right, ${count.wrong} wrong, ${count.unconverged} not converged; ` +
        `${caught} failed a direct test; mean work ${Math.round(work)}`,
    );
  }
}
