import { total } from '../../../numerics/lists.js';
import { withRole } from '../../roles.js';
import { coordinatesOf, isPosterior, type Target } from '../../target.js';
import { fromLatent, type TransportMap, toLatent } from '../../transport/map.js';

/** Other coordinates z for a target's own. `logVolume` is ln |∂x/∂z|. */
export interface Frame {
  to(x: readonly number[]): { z: readonly number[]; logVolume: number };
  /** Not finite where z lies outside the priors. */
  from(z: readonly number[]): number[];
}

export const OWN: Frame = { to: (x) => ({ z: x, logVolume: 0 }), from: (z) => [...z] };

export const frameOfMap = (map: TransportMap): Frame => ({
  to: (x) => toLatent(map, x),
  from: (z) => fromLatent(map, z),
});

/**
 * The frames in which straight moves are worth trying. One gain can stand in for another, so the ridge that curves
 * between two time scales is straight between their rates. Where one of them has become too slow to matter, the
 * ridge is straight in the target's own coordinates.
 */
export function framesOf(target: Target): Frame[] {
  if (!isPosterior(target)) return [OWN];
  const coordinates = coordinatesOf(target);
  const times = withRole(target, 'time scale').filter((k) => coordinates[k].min >= 0);
  const rates: Frame = {
    to(x) {
      const points = times.map((k) => coordinates[k].at(x[k]));
      return {
        z: x.map((own, k) => (times.includes(k) ? 1 / points[times.indexOf(k)].value : own)),
        logVolume: total(points.map(({ value, dValue, dy }) => Math.log((value * value) / (dValue * dy)))),
      };
    },
    from: (z) => z.map((value, k) => (times.includes(k) ? coordinates[k].toUnbounded(1 / value) : value)),
  };
  return times.length ? [OWN, rates] : [OWN];
}
