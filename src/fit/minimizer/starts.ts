import { along, clamp, dot, range } from '../../numerics/lists.js';
import { normalQuantile } from '../../numerics/special.js';
import { amplitudeHandle } from '../amplitude.js';
import { createRandom, normals, type Random } from '../random.js';
import type { Evaluations } from '../results.js';
import { flareHandles } from '../roles.js';
import { coordinatesOf, type Posterior, thetaAt } from '../target.js';
import { costAt, objectiveOf } from './objective.js';
import { coefficientsOf } from './occam.js';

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

interface Scored {
  x: number[];
  cost: number;
}

/** The choice of a start, part-way. With many flares it takes minutes, so it can be stored after each. */
export interface Choice {
  index: number;
  random: number[];
  /** Steps taken. Each candidate has one in which it is drawn, and one for each flare. */
  steps?: number;
  /** The best of the candidates that are ready, and the one being aligned. */
  best?: Scored;
  trial?: Scored;
}

const better = (a: Scored | undefined, b: Scored) => (!a || b.cost < a.cost ? b : a);

/**
 * Under a random history no flare can be aligned with the data, and a power drawn from its decades would be lost. So
 * those starts are all scattered, and keep their coefficients and whatever has a flat prior.
 */
function drawCandidate(posterior: Posterior, index: number, random: Random): number[] {
  const start = Array.from(posterior.start);
  const noise = normals(random, start.length);
  const [coefficients, coordinates] = [coefficientsOf(posterior), coordinatesOf(posterior)];
  const wanders = coefficients.length > 0;
  if (index === 1 && !wanders) return start;
  const drawn = index % 2 && !wanders ? noise : along(start, 0.5, noise);
  return drawn.map((x, k) =>
    wanders && (coefficients.includes(k) || coordinates[k].scale.flat)
      ? start[k]
      : clamp(x, Math.min(-REACH, start[k]), Math.max(REACH, start[k])),
  );
}

/** A start near the posterior's own. */
export const scatteredStart = (posterior: Posterior, random: Random): number[] => drawCandidate(posterior, 2, random);

/**
 * One step toward where descent number `index` begins, or that point. The first is the user's start as it stands and
 * the second is that start aligned with the data. The rest are in turn scattered around it and drawn from the prior.
 */
export function chooseStart(posterior: Posterior, choice: Choice, evaluations: Evaluations): Choice | number[] {
  const { index, steps = 0 } = choice;
  const start = Array.from(posterior.start);
  if (index === 0) return start;
  const random = createRandom(choice.random);
  const objective = objectiveOf(posterior, { pull: 1, soften: SOFTENING }, evaluations);
  // JSON has no Infinity.
  const scored = (x: number[]) => ({ x, cost: Math.min(costAt(objective, x), Number.MAX_VALUE) });
  const flares = flareHandles(posterior);
  const each = 1 + flares.length;
  const aligned = (from: Scored) => {
    const { power, onset } = flares[(steps % each) - 1];
    return better(from, scored(alignFlare(posterior, from.x, power, onset, random, evaluations)));
  };

  const trial = choice.trial ? aligned(choice.trial) : scored(drawCandidate(posterior, index, random));
  const next = { index, random: random.state(), steps: steps + 1 };
  if (next.steps % each > 0) return { ...next, best: choice.best, trial };
  const best = better(choice.best, trial);
  return next.steps < each * (index === 1 ? 1 : CANDIDATES) ? { ...next, best } : best.x;
}
