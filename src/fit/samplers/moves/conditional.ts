// Metropolis steps that propose the loose coordinates alone, and draw the stiff ones from their conditional Laplace
// approximation c. They follow a ridge far thinner than any fitted map can, for the price of a few partial Jacobians.

import { total } from '../../../numerics/lists.js';
import { logNormalPdf } from '../../../numerics/special.js';
import { stepFrom, withEmulator } from '../../emulator/emulator.js';
import { mixtureAt } from '../../transport/mixture.js';
import { conditionalLaplace } from '../conditional-laplace/approximate.js';
import { looseOf } from '../conditional-laplace/stiffness.js';
import { propose } from './mapped.js';
import { metropolis, type Outcome, provided, type Setting, type Walker } from './move.js';

/** New loose coordinates, from a kernel that is reversible for some density q, and ln (q′/q). */
type Proposer = (loose: number[]) => { loose: number[]; rise: number };

/** Steps on the emulator for each loose coordinate. All of them together cost about as much as one value of the model. */
const EMULATED_STEPS = 40;
/** Powers of the emulator's likelihood. The low ones reach the places that it underrates. */
const POWERS = [1, 1, 1, 1, 0.8, 0.8, 0.6, 0.6, 0.4, 0.25];

/** The ratio is (p′ / q′c′) / (p / qc). */
function conditionalMove({ surface, proposals, examples, random }: Setting, from: Walker, proposer: Proposer): Outcome {
  const approximate = (loose: number[]) => {
    const { conditional, example } = conditionalLaplace(provided(surface.squares), provided(proposals), loose);
    examples?.push(example);
    return conditional;
  };
  const here = looseOf(from.x, provided(proposals).stiff);
  const logConditional = from.logConditional ?? approximate(here)?.logDensity(from.x) ?? Number.NaN;
  if (!Number.isFinite(logConditional)) return { walker: from, acceptance: 0 };
  const walker = { ...from, logConditional };

  const { loose, rise } = proposer(here);
  const conditional = approximate(loose);
  const x = conditional?.draw(random);
  if (!conditional || !x?.every(Number.isFinite)) return { walker, acceptance: 0 };
  const proposal = { x, logDensity: surface.value(x), logConditional: conditional.logDensity(x) };
  const logRatio = proposal.logDensity - proposal.logConditional - (walker.logDensity - logConditional) - rise;
  return metropolis(random, walker, proposal, Number.isFinite(logRatio) ? logRatio : -Infinity);
}

/** Proposes from the maps of the loose coordinates. */
export function conditionalStep(setting: Setting, walker: Walker, stride: number): Outcome {
  const mixture = provided(setting.proposals).loose;
  return conditionalMove(setting, walker, (here) => {
    const loose = propose(mixture, here, stride, setting.random);
    return { loose, rise: mixtureAt(mixture, loose).logDensity - mixtureAt(mixture, here).logDensity };
  });
}

/** Delayed acceptance: proposes the end of a random walk on the prior × the emulator's likelihood (Liu 2001). */
export function delayedAcceptance(setting: Setting, walker: Walker): Outcome {
  const { surface, proposals, random } = setting;
  const emulator = provided(proposals?.emulator);
  const scales = looseOf(provided(surface.squares).scales, provided(proposals).stiff);
  const power = POWERS[random.integer(POWERS.length)];
  const logPrior = (y: number[]) =>
    total(scales.map(({ low, high, logDensity }, i) => (y[i] > low && y[i] < high ? logDensity(y[i]) : -Infinity)));

  return conditionalMove(setting, walker, (here) =>
    withEmulator(emulator, (logMass) => {
      const placed = (y: number[]) => {
        const prior = logPrior(y);
        return { y, prior, height: prior > -Infinity ? power * logMass(y) : 0 };
      };
      const start = placed(here.map((x, i) => scales[i].toY(x)));
      let now = start;
      for (let step = 0; step < EMULATED_STEPS * here.length; step++) {
        const next = placed(stepFrom(emulator, now.y, random));
        if (Math.log(random.uniform()) < next.height + next.prior - now.height - now.prior) now = next;
      }
      const loose = now === start ? here : now.y.map((y, i) => scales[i].toX(y));
      const priorRise = total(loose.map((x, i) => logNormalPdf(x) - logNormalPdf(here[i])));
      return { loose, rise: now.height - start.height + priorRise };
    }),
  );
}
