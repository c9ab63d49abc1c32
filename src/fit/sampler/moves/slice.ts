import { coordinateFor, type Move, refused } from './move.js';

/** Of the first interval, in asinh x: from order one it reaches to some hundreds. */
const WIDTH = 6;
const MOST_SHRINKINGS = 60;

/**
 * Slice sampling of one coordinate (Neal 2003). It needs no scale: it finds a neck of any width in a number of values that
 * grows as the logarithm. It works in u = asinh x, where the density is p cosh u, and so climbs a heavy tail by factors.
 */
export const slice: Move = (setting, from) => {
  const [{ surface, space, random }, k] = [setting, coordinateFor(setting, from)];
  const start = Math.asinh(from.x[k]);
  const level = from.logDensity + Math.log(Math.cosh(start) * random.uniform());
  let low = start - WIDTH * random.uniform();
  let high = low + WIDTH;
  for (let i = 0; i < MOST_SHRINKINGS; i++) {
    const u = low + (high - low) * random.uniform();
    const x = from.x.with(k, Math.sinh(u));
    const logDensity = surface.value(x);
    if (logDensity + Math.log(Math.cosh(u)) > level) return { walker: space.place({ x, logDensity }), acceptance: 1 };
    if (u < start) low = u;
    else high = u;
  }
  return refused(from);
};
