// Delayed acceptance (Liu 2001; Christen & Fox 2005). A walker travels far on the priors times the emulator's likelihood E.
// One value of the model then decides, by the ratio (L′/E′) / (L/E).
import { scoped } from '../../../numerics/arena.js';
import { along, clamp, dot, range, total } from '../../../numerics/lists.js';
import { combination, solveLower } from '../../matrices.js';
import type { Random } from '../../random.js';
import type { Evaluations } from '../../results.js';
import type { Height, Space } from '../kernel/chart.js';
import { type Emulator, imitation } from '../kernel/emulator.js';
import { type Component, drawFrom, logDensityOf, logPartsOf, normalised } from '../kernel/mixture.js';
import { jittered, trajectory } from './hamiltonian.js';
import { type Move, refused, stepTo } from './move.js';

/** The length of a trajectory, in standard deviations. */
const LENGTH = 2.2;
/** A journey of so many steps takes about as long as a value of a flare's model. */
const MOST_STEPS = 400;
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

type Density = (v: number[]) => Height;
type Visit = { v: number[]; at: Height };

/** A trajectory whose metric is a component's shape. Along a bent ridge, that allows steps several times as long as the chart's. */
function shapedBy(
  component: Component,
  density: Density,
  from: Visit,
  pace: { step: number; length: number },
  random: Random,
) {
  const { centre, lower } = component;
  const seen = (v: number[], at = density(v)) => ({
    value: at.value,
    gradient: combination(lower, at.gradient),
    wall: at.wall && combination(lower, at.wall),
    visit: { v, at },
  });
  const start = { v: solveLower(lower, along(from.v, -1, centre)), at: seen(from.v, from.at) };
  const local = (t: number[]) => seen(lower.map((row, k) => centre[k] + dot(row, t)));
  const { at, acceptance } = trajectory(local, start, pace, random);
  return { ...at.visit, acceptance };
}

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
  const { surface, kernel, space, random, examples } = setting;
  const { emulator, mixture } = kernel;
  if (!emulator) return refused(from);
  const { power, share, push } = BOLDNESS[examples || setting.along !== undefined ? 'warm' : 'kept'];
  const k = random.integer(from.v.length);
  const force = random.uniform() < share ? (push * random.normal()) / space.widths[k] : 0;
  const pushed = force ? space.chart.matrix[k].map((slope) => force * slope) : undefined;
  // Short journeys free a walker from a place that the emulator has wrong, since its error there changes slowly.
  const usual = dot(
    emulator.steps,
    normalised(mixture).map(({ weight }) => weight),
  );
  const length = Math.min(reach, MOST_STEPS * usual) * 30 ** -(random.uniform() ** 4);
  const count = Math.ceil(length / LENGTH);
  const [start, end] = scoped(() => {
    const density = imitation(emulator, space, surface.evaluations, 1 - (1 - power) * random.uniform(), pushed);
    const [first, proposing, chancesAt] = [{ v: from.v, at: density(from.v) }, logDensityOf(mixture), chooser(mixture)];
    let here = first;
    // The same steps backward are as likely as forward, so the journey is reversible.
    for (let leg = 0; leg <= count; leg++) {
      for (let i = 0, proposed = proposing(here.v); count > 1 && i < LEAPS; i++) {
        const v = drawFrom(mixture, random);
        const [at, there] = [density(v), proposing(v)];
        if (!at.wall && Math.log(random.uniform()) < at.value - here.at.value + proposed - there)
          [here, proposed] = [{ v, at }, there];
      }
      if (leg === count) break;
      const chances = chancesAt(here.v);
      const k = random.choose(chances);
      const pace = { step: jittered(emulator.steps[k], random), length: (length / count) * (0.5 + random.uniform()) };
      const next = shapedBy(mixture[k], density, here, pace, random);
      if (random.uniform() * chances[k] < chancesAt(next.v)[k]) here = next;
    }
    return [first, here];
  });
  return end.v === start.v ? refused(from) : stepTo(setting, from, end.v, start.at.value - end.at.value);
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
    const density = imitation(emulator, space, evaluations);
    return mixture.map((component, k) =>
      range(30).reduce((step, i) => {
        const v = points[random.choose(chances.map((row) => row[k] + 1e-300))];
        const pace = { step: jittered(step, random), length: LENGTH };
        const { acceptance } = shapedBy(component, density, { v, at: density(v) }, pace, random);
        return clamp(step * Math.exp((2 * (acceptance - 0.7)) / (i + 2) ** 0.6), 1e-3, 1);
      }, 0.15),
    );
  });
}
