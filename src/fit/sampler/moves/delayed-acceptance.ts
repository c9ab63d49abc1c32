// Delayed acceptance (Liu 2001; Christen & Fox 2005). A walker travels far on the priors times the emulator's likelihood E.
// One value of the model then decides, by the ratio (L′/E′) / (L/E).
import { scoped } from '../../../numerics/arena.js';
import { clamp, dot, range, total } from '../../../numerics/lists.js';
import type { Random } from '../../random.js';
import type { Evaluations } from '../../results.js';
import type { Space } from '../kernel/chart.js';
import { type Emulator, imitation } from '../kernel/emulator.js';
import { type Component, drawFrom, logDensityOf, logPartsOf, normalised } from '../kernel/mixture.js';
import { glide } from './glide.js';
import { jittered } from './hamiltonian.js';
import { type Move, refused, stepTo } from './move.js';

/** The length of a trajectory, in standard deviations. */
const LENGTH = 2.2;
/** The steps of a journey, of which 500 take about as long as a value of a flare's model. Early on, values teach more than steps. */
const STEPS = { strict: 450, lenient: 250 };
/** The share of journeys that are one short trajectory. They free a walker from a place that the emulator has wrong, since its error changes slowly. */
const SHORT = 0.25;
/** Of the shortest steps, for where a shear has not yet learnt the sheet. */
const HALVINGS = 3;
/** Draws from the mixture that are tried after each trajectory, and before the first. */
const LEAPS = 3;
/** A component is chosen by this power of its density. Its shape then serves somewhat beyond its own points. */
const SOFTNESS = 0.15;
/**
 * To reach the places that it underrates, the emulator's likelihood is raised to a power down to this, and a share of
 * the journeys are pushed along one parameter, by about so many of its standard deviations. Warm-up goes further afield.
 */
const BOLDNESS = {
  warm: { power: 0.7, share: 0.4, push: 1.2 },
  kept: { power: 0.85, share: 0.2, push: 1 },
};

/** The chance of choosing each component at a point. */
function chooser(mixture: readonly Component[]): (v: number[]) => number[] {
  const partsAt = logPartsOf(mixture);
  return (v) => {
    const parts = partsAt(v);
    const top = Math.max(...parts);
    const weights = parts.map((part) => Math.exp(SOFTNESS * (part - top)));
    return weights.map((weight) => weight / total(weights));
  };
}

export const delayedAcceptance: Move = (setting, from, reach) => {
  const { surface, kernel, space, random, examples, strictness = 1 } = setting;
  const { emulator, mixture } = kernel;
  if (!emulator) return refused(from);
  const { power, share, push } = BOLDNESS[examples || setting.along !== undefined ? 'warm' : 'kept'];
  const k = random.integer(from.v.length);
  const spread = emulator.frame.matrix[k];
  const force = random.uniform() < share ? (push * random.normal()) / Math.sqrt(dot(spread, spread)) : 0;
  const steps = strictness < 1 ? STEPS.lenient : STEPS.strict;
  const usual = dot(
    emulator.steps,
    normalised(mixture).map(({ weight }) => weight),
  );
  const length = random.uniform() < SHORT ? LENGTH * 8 ** -random.uniform() : Math.min(reach, steps * usual);
  const count = Math.ceil(length / LENGTH);
  const [start, end] = scoped(() => {
    const field = imitation(emulator, space, surface.evaluations, {
      power: 1 - (1 - power) * random.uniform(),
      k,
      force,
    });
    const [first, proposing, chancesAt] = [
      { v: from.v, value: field.within(from.v) },
      logDensityOf(mixture),
      chooser(mixture),
    ];
    let here = first;
    // The same steps backward are as likely as forward, so the journey is reversible.
    for (let leg = 0; leg <= count; leg++) {
      for (let i = 0, proposed = proposing(here.v); count > 1 && i < LEAPS; i++) {
        const v = drawFrom(mixture, random);
        const [value, there] = [field.within(v), proposing(v)];
        if (Math.log(random.uniform()) < value - here.value + proposed - there)
          [here, proposed] = [{ v, value }, there];
      }
      if (leg === count) break;
      const chances = chancesAt(here.v);
      const k = random.choose(chances);
      const pace = {
        step: jittered(emulator.steps[k], random, HALVINGS),
        length: (length / count) * (0.5 + random.uniform()),
      };
      const { end } = glide(field, mixture[k].lower, here.v, pace, random);
      if (end && random.uniform() * chances[k] < chancesAt(end.v)[k]) here = end;
    }
    return [first, here];
  });
  return end.v === start.v ? refused(from) : stepTo(setting, from, end.v, start.value - end.value, strictness);
};

/** For each component, the step at which three in four trajectories on the emulator are accepted, from those points that choose it. */
export function stepsOn(
  emulator: Emulator,
  mixture: Component[],
  space: Space,
  points: number[][],
  evaluations: Evaluations,
  random: Random,
) {
  const chances = points.map(chooser(mixture));
  return scoped(() => {
    const field = imitation(emulator, space, evaluations);
    return mixture.map((component, k) =>
      range(30).reduce((step, i) => {
        const v = points[random.choose(chances.map((row) => row[k] + 1e-300))];
        const pace = { step: jittered(step, random, HALVINGS), length: LENGTH };
        const { acceptance } = glide(field, component.lower, v, pace, random);
        return clamp(step * Math.exp((2 * (acceptance - 0.7)) / (i + 2) ** 0.6), 1e-3, 1);
      }, 0.15),
    );
  });
}
