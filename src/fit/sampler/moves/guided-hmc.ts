// Hamiltonian Monte Carlo on the model itself, in a straight chart and a guide's w together. The priors' bounds are
// walls that a trajectory bounces off (Neal 2011, section 5.1).
import { along, clamp, dot } from '../../../numerics/lists.js';
import { normals } from '../../random.js';
import type { Space } from '../kernel/chart.js';
import { DIVERGENCE } from './hamiltonian.js';
import { isWild, type Move, metropolis, refused } from './move.js';

/** In standard deviations. Where a guide is imperfect, the outer parameters range wider than the chart says. */
const LENGTH = 3.5;
const [MOST_STEPS, MOST_BOUNCES] = [40, 50];

/** A straight flight of v for `time`, mirrored at each wall that it meets. */
function flight(space: Space, from: number[], momentum: number[], time: number) {
  const { axes, widths, chart } = space;
  let [v, p, left] = [from, momentum, time];
  for (let bounces = 0; bounces < MOST_BOUNCES; bounces++) {
    const [u, velocity] = [space.onAxes(v), chart.matrix.map((row) => dot(row, p))];
    const waits = axes.map(({ low, high }, k) => Math.abs(((velocity[k] > 0 ? high : low) - u[k]) / velocity[k]));
    const wait = Math.min(...waits);
    if (!(wait < left)) return { v: along(v, left, p), p };
    const k = waits.indexOf(wait);
    [v, p, left] = [along(v, wait, p), along(p, (-2 * velocity[k]) / widths[k] ** 2, chart.matrix[k]), left - wait];
  }
  return null;
}

export const guidedHmc: Move = (setting, from, scale) => {
  const { surface, space, random } = setting;
  const [length, d] = [LENGTH * (0.5 + random.uniform()), from.v.length];
  const step = Math.min(length, scale * 2 ** (0.5 - 1.5 * random.uniform()));
  let [walker, force] = [from, space.slopesAt(from, surface.gradient(from.x).gradient)];
  let p = normals(random, force.length);
  const energy = () => dot(p, p) / 2 - walker.logDensity - walker.logVolume;
  const energies = [energy()];
  for (let i = clamp(Math.round(length / step), 1, MOST_STEPS); i > 0; i--) {
    const kicked = along(p, step / 2, force);
    const flown = flight(space, walker.v, kicked.slice(0, d), step);
    const place = flown && space.point(flown.v, along(walker.w, step, kicked.slice(d)));
    if (!flown || !place || isWild(setting, walker.x, place.x)) return refused(from);
    const { value, gradient } = surface.gradient(place.x);
    [walker, force] = [{ ...place, logDensity: value }, space.slopesAt(place, gradient)];
    p = along([...flown.p, ...kicked.slice(d)], step / 2, force);
    energies.push(energy());
    if (!(Math.max(...energies) - Math.min(...energies) < DIVERGENCE)) return refused(from);
  }
  return metropolis(random, from, walker, energies[0] - energy());
};
