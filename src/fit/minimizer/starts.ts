import { along, clamp, dot, range } from '../../numerics/lists.js';
import { normalQuantile } from '../../numerics/special.js';
import { amplitudeHandle } from '../amplitude.js';
import { normals, type Random } from '../random.js';
import type { Evaluations } from '../results.js';
import { flareHandles } from '../roles.js';
import { type Posterior, thetaAt } from '../target.js';
import { costAt, objectiveOf } from './objective.js';

/** Trial points screened for each start. Screening one costs about as much as three steps of the descent. */
const CANDIDATES = 4;
const ONSETS_TRIED = 10;
/** Starts keep this far inside the bounds, in the unbounded coordinates. */
const REACH = 2.5;
export const SOFTENING = 3;

/**
 * Gives a flare the data's brightness and moves it onto them. Its flux changes by decades with the acceleration
 * time, and a flare that is far too faint, or falls between the observations, leaves the descent no slope to follow.
 */
function alignFlare(
  posterior: Posterior,
  from: number[],
  power: number,
  onset: number,
  random: Random,
  evaluations: Evaluations,
) {
  const residuals = (theta: Float64Array) => {
    evaluations.values++;
    return Array.from(posterior.likelihood.residuals(theta).subarray(0, posterior.likelihood.points));
  };
  const amplitude = amplitudeHandle(posterior, power);
  const unexplained = residuals(amplitude.dimmed(from));
  const needed = Math.sqrt(dot(unexplained, unexplained));
  const measure = (x: number[]) => {
    const signal = along(unexplained, -1, residuals(thetaAt(posterior, x)));
    const size = Math.sqrt(dot(signal, signal));
    return { x, size, match: dot(signal, unexplained) / (size * needed) || 0 };
  };
  // Synchrotron light goes as the power and self-Compton light as its square.
  const rescale = ({ x, size, match }: ReturnType<typeof measure>) => {
    const factor = ((needed * Math.max(match, 0.3)) / size) ** (1 / 1.7);
    if (!(factor > 0 && factor < Infinity)) return x;
    return x.with(power, clamp(amplitude.scaled(x, factor), -REACH, REACH));
  };

  let best = measure(rescale(measure(from)));
  if (onset >= 0) {
    const { x } = best;
    const offset = random.uniform();
    for (const i of range(ONSETS_TRIED)) {
      const trial = measure(x.with(onset, clamp(normalQuantile((i + offset) / ONSETS_TRIED), -REACH, REACH)));
      if (trial.match > best.match) best = trial;
    }
  }
  return rescale(measure(rescale(best)));
}

/**
 * Where descent number `index` begins. The first is the user's start as it stands and the second is that start
 * aligned with the data. The rest are in turn scattered around it and drawn from the prior.
 */
export function chooseStart(posterior: Posterior, index: number, random: Random, evaluations: Evaluations): number[] {
  const start = Array.from(posterior.start);
  if (index === 0) return start;
  const objective = objectiveOf(posterior, { pull: 1, soften: SOFTENING }, evaluations);
  const scored = (x: number[]) => ({ x, cost: costAt(objective, x) });
  const better = <T extends { cost: number }>(a: T, b: T) => (b.cost < a.cost ? b : a);
  const flares = flareHandles(posterior);

  const candidates = range(index === 1 ? 1 : CANDIDATES).map(() => {
    const noise = normals(random, start.length);
    const drawn = index % 2 ? noise : along(start, 0.5, noise);
    let best = scored(
      index === 1 ? start : drawn.map((x, k) => clamp(x, Math.min(-REACH, start[k]), Math.max(REACH, start[k]))),
    );
    for (const { power, onset } of flares) {
      best = better(best, scored(alignFlare(posterior, best.x, power, onset, random, evaluations)));
    }
    return best;
  });
  return candidates.reduce(better).x;
}
