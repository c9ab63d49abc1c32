import { range, zeros } from '../../numerics/lists.js';
import type { Emulator } from '../emulator/emulator.js';
import { referenceOf } from '../surface.js';
import type { Target } from '../target.js';
import { widened } from '../transport/fit-map.js';
import { fitMixture } from '../transport/fit-mixture.js';
import { linearMap, type TransportMap } from '../transport/map.js';
import { type Mixture, normalised } from '../transport/mixture.js';
import { looseOf } from './conditional-laplace/stiffness.js';

/** What one run has learnt about its target. */
export interface Proposals {
  /** The coordinates that the data pin down once the others, the loose ones, are given. Every map has them last. */
  stiff: number[];
  maps: Mixture;
  /** Of the loose coordinates alone. Empty if none are stiff. */
  looseMaps: Mixture;
  /** Of the loose coordinates, once it has examples enough. */
  emulator?: Emulator;
  /** If set, the stiff coordinates are proposed from the posterior's coarse twin, made exact at this point. */
  anchor?: number[];
}

/** With the mixtures that moves draw from, which reach further than the fitted ones. */
export interface Defended extends Proposals {
  whole: Mixture;
  loose: Mixture;
}

/** The share that stays with the modes' Laplace approximations, so that a run can find one it has left. */
const MODES = 0.1;
/** A share goes to wider copies with heavy tails: a walker stays in a corner for as long as proposals miss it. */
const WIDE = { share: 0.25, factor: 1.25, freedom: 3 };
/** And this to the prior, which finds a long plateau at once where the fitted maps would creep along it. */
const REFERENCE = 0.05;

/** The reference density in the given coordinates, as a mixture. */
export function referenceMixture(target: Target, without: readonly number[] = []): Mixture {
  const { centre: all, width } = referenceOf(target);
  const centre = looseOf(all, without);
  const map = linearMap(
    centre,
    centre.map((_, k) => zeros(centre.length).with(k, width * width)),
  );
  return map ? [{ weight: 1, map }] : [];
}

export function defended(target: Target, proposals: Proposals): Defended {
  const defend = (mixture: Mixture, without: number[]) => {
    const wide = mixture.map(({ weight, map }) => ({
      weight,
      map: { ...widened(map, WIDE.factor), freedom: Math.min(map.freedom, WIDE.freedom) },
    }));
    return normalised([
      ...normalised(mixture, 1 - WIDE.share - REFERENCE),
      ...normalised(wide, WIDE.share),
      ...normalised(referenceMixture(target, without), REFERENCE),
    ]);
  };
  return { ...proposals, whole: defend(proposals.maps, []), loose: defend(proposals.looseMaps, proposals.stiff) };
}

function marginal(map: TransportMap, stiff: readonly number[]): TransportMap {
  const loose = looseOf(range(map.order.length), stiff);
  return {
    ...map,
    order: map.order.slice(0, loose.length).map((k) => loose.indexOf(k)),
    rows: map.rows.slice(0, loose.length),
  };
}

/** The modes' approximations, with maps fitted to the `paths` of a run if there are enough of them. */
export function fitProposals(modes: Mixture, stiff: number[], paths: readonly number[][][] = []): Proposals {
  const fitted = (to: readonly number[][][], last: number[], known: Mixture) =>
    normalised([...(to.length ? fitMixture(to, last) : []), ...normalised(known, MODES)]);
  const loosePaths = paths.map((path) => path.map((x) => looseOf(x, stiff)));
  const looseModes = modes.map(({ weight, map }) => ({ weight, map: marginal(map, stiff) }));
  return {
    stiff,
    maps: fitted(paths, stiff, modes),
    looseMaps: stiff.length ? fitted(loosePaths, [], looseModes) : [],
  };
}
