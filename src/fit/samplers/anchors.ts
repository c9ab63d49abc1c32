import { InputError } from '../../numerics/input-error.js';
import { type Atlas, chooseChart, normalised } from '../atlas/atlas.js';
import { fromLatent, normalChart, toLatent } from '../atlas/chart.js';
import { laplaceChart } from '../atlas/stiffness.js';
import { zeros } from '../linear.js';
import { normals, type Random } from '../random.js';
import { referenceOf, type Surface } from '../surface.js';
import type { Target } from '../target.js';
import type { Walker } from './moves.js';

/** The share of every fitted atlas that stays with the anchors, so that a mode no walker holds can be found again. */
const ANCHORED = 0.04;

/** Normal approximations at the minimizer's modes, or the reference density if there are none. */
export function anchorAtlas(target: Target, surface: Surface, modes: readonly number[][]): Atlas {
  const found = modes.flatMap((x) => {
    const chart = laplaceChart(surface, x);
    return chart ? [{ chart, logMass: surface.value(x) + toLatent(chart, x).logVolume }] : [];
  });
  const top = Math.max(...found.map(({ logMass }) => logMass));
  // The approximation misjudges a curved mode's mass by a large factor, so the weights are flattened.
  if (Number.isFinite(top))
    return normalised(found.map(({ chart, logMass }) => ({ chart, weight: Math.exp((logMass - top) / 3) + 1e-3 })));
  const { centre, width } = referenceOf(target);
  const chart = normalChart(
    centre,
    centre.map((_, k) => zeros(centre.length).with(k, width * width)),
  );
  return chart ? [{ weight: 1, chart }] : [];
}

export function withAnchors(fitted: Atlas, anchors: Atlas): Atlas {
  return [...normalised(fitted, 1 - ANCHORED), ...normalised(anchors, ANCHORED)];
}

/** A walker near an anchor. It is drawn closer in until its density is no more than `drop` below the anchor's. */
export function placeWalker(surface: Surface, anchors: Atlas, drop: number, random: Random): Walker {
  const chart = chooseChart(anchors, random);
  const size = anchors[chart].chart.order.length;
  const floor = surface.value(fromLatent(anchors[chart].chart, [])) - drop;
  for (let tries = 0; tries < 100; tries++) {
    const x = fromLatent(
      anchors[chart].chart,
      normals(random, size).map((z) => z * 0.6 ** tries),
    );
    const logDensity = surface.value(x);
    if (logDensity > floor) return { x, logDensity, chart };
  }
  throw new InputError(
    'The log density is not finite anywhere near the start.',
    'Start from a point inside its support.',
  );
}
