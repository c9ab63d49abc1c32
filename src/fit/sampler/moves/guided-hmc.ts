// Hamiltonian Monte Carlo on the model itself, in a straight chart and a guide's w together. The priors' bounds are
// walls that a trajectory bounces off (Neal 2011, section 5.1). The standard normal density of w only turns w and its
// momentum about each other, which is done exactly, and the kicks hold the rest (Shahbaba et al. 2014).
import { along, clamp, dot } from '../../../numerics/lists.js';
import { normals } from '../../random.js';
import type { Place, Space } from '../kernel/chart.js';
import { slopedExample } from '../kernel/examples.js';
import { DIVERGENCE } from './hamiltonian.js';
import { isWild, type Move, metropolis, refused } from './move.js';

/** In standard deviations. Where a guide is imperfect, the outer parameters range wider than the chart says. */
const LENGTH = 2.5;
/** w turns this much more slowly, by about a right angle: half a turn would leave |w|, and so the log density, as it was. */
const TURNING = 0.63;
const [MOST_STEPS, MOST_BOUNCES] = [20, 50];
/** In warm-up, one point in so many teaches the guide, if its energy is right to this and so it is much like a draw. */
const TAUGHT = { every: 3, error: 3 };

/** A straight flight of v for `time`, mirrored at each wall that it meets. */
function flight(space: Space, from: number[], momentum: number[], time: number) {
  const { axes, widths, chart } = space;
  let [v, p, left] = [from, momentum, time];
  for (let bounces = 0; bounces < MOST_BOUNCES; bounces++) {
    const [u, velocity] = [space.unwhiten(v), chart.matrix.map((row) => dot(row, p))];
    const waits = axes.map(({ low, high }, k) => Math.abs(((velocity[k] > 0 ? high : low) - u[k]) / velocity[k]));
    const wait = Math.min(...waits);
    if (!(wait < left)) return { v: along(v, left, p), p };
    const k = waits.indexOf(wait);
    [v, p, left] = [along(v, wait, p), along(p, (-2 * velocity[k]) / widths[k] ** 2, chart.matrix[k]), left - wait];
  }
  return null;
}

export const guidedHmc: Move = (setting, from, scale) => {
  const { surface, space, random, examples } = setting;
  const [length, d] = [LENGTH * (0.5 + random.uniform()), from.v.length];
  const step = Math.min(length, scale * 2 ** (0.5 - 1.5 * random.uniform() ** 2));
  const forceAt = (place: Place, gradient: number[]) =>
    space.slopesAt(place, gradient).map((slope, k) => (k < d ? slope : TURNING * (slope + place.w[k - d])));
  const [cos, sin] = [Math.cos(TURNING * step), Math.sin(TURNING * step)];
  const turned = (a: number[], sine: number, b: number[]) => a.map((own, k) => cos * own + sine * b[k]);
  let [walker, force] = [from, forceAt(from, surface.gradient(from.x).gradient)];
  let p = normals(random, force.length);
  const energy = () => dot(p, p) / 2 - walker.logDensity - walker.logVolume;
  const energies = [energy()];
  for (let i = clamp(Math.round(length / step), 1, MOST_STEPS); i > 0; i--) {
    const kicked = along(p, step / 2, force);
    const flown = flight(space, walker.v, kicked.slice(0, d), step);
    const place = flown && space.point(flown.v, turned(walker.w, sin, kicked.slice(d)));
    if (!flown || !place || isWild(setting, walker.x, place.x)) return refused(from);
    const { value, gradient } = surface.gradient(place.x);
    force = forceAt(place, gradient);
    p = along([...flown.p, ...turned(kicked.slice(d), -sin, walker.w)], step / 2, force);
    walker = { ...place, logDensity: value };
    energies.push(energy());
    if (!(Math.max(...energies) - Math.min(...energies) < DIVERGENCE)) return refused(from);
    if (i % TAUGHT.every === 1 && Math.abs(energy() - energies[0]) < TAUGHT.error)
      examples?.push(slopedExample(walker.x, value, gradient));
  }
  return metropolis(random, from, walker, energies[0] - energy());
};
