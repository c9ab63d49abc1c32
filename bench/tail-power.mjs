// How often the checks fail independent draws that lack a known share of a neck. At 0 these are false alarms.
// usage: node bench/tail-power.mjs [SEEDS] [TARGET...]
import { normalCdf } from '../dist/numerics/special.js';
import { checked, drawsLacking, fading, warmedOn } from './checked.mjs';
import { HORNS, hornPosterior } from './hard-posteriors.mjs';

/** The side of x0 on which each target narrows. */
const NECKS = { funnel: -1, horn: -1, 'wavy-horn': 1 };
const [seeds = 20, ...chosen] = process.argv.slice(2);

for (const name of chosen.length ? chosen : Object.keys(NECKS)) {
  const [hard, side, cells] = [HORNS[name], NECKS[name], []];
  for (const lacking of [0, 0.02, 0.04]) {
    const warmed = await warmedOn(
      hornPosterior(hard, (x0) => fading(lacking)(normalCdf(-side * x0))),
      { maxEvaluations: 1e5 },
    );
    let failed = 0;
    for (let seed = 1; seed <= seeds; seed++)
      failed += !(await checked(hornPosterior(hard), warmed, drawsLacking(hard, side, lacking), seed)).converged;
    cells.push(`${100 * lacking}% lacking: ${failed} of ${seeds} fail`);
  }
  console.log(`${name.padEnd(10)} ${cells.join(' | ')}`);
}
