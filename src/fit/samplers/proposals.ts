import { along, column, range, zeros } from '../../numerics/lists.js';
import type { Emulator } from '../emulator/emulator.js';
import { normalMatrix } from '../matrices.js';
import { referenceOf } from '../surface.js';
import { isPosterior, type Target } from '../target.js';
import { widened } from '../transport/fit-map.js';
import { fitMixture } from '../transport/fit-mixture.js';
import { axesOf, type Frame, frameOf, logStretch, looseOf, type Parametrisation } from '../transport/frames.js';
import { fromLatent, linearMap } from '../transport/map.js';
import { type Mixture, normalised } from '../transport/mixture.js';

/** What one run has learnt about its target. */
export interface Proposals {
  /** For a posterior, the frame that the maps are in. */
  parametrisation?: Parametrisation;
  maps: Mixture;
  emulator?: Emulator;
}

/** With the mixture that moves draw from, which reaches further than the fitted one. */
export interface Defended extends Proposals {
  frame: Frame;
  whole: Mixture;
}

/** The share that stays with the modes' Laplace approximations, so that a run can find one it has left. */
const MODES = 0.1;
/** A share goes to wider copies with heavy tails: a walker stays in a corner for as long as proposals miss it. */
const WIDE = { share: 0.25, factor: 1.25, freedom: 3 };
/** And this to the prior, which finds a long plateau at once where the fitted maps would creep along it. */
const REFERENCE = 0.05;

/** The reference density, as a mixture. */
export function referenceMixture(target: Target): Mixture {
  const { centre, width } = referenceOf(target);
  const map = linearMap(
    centre,
    range(centre.length).map((k) => zeros(centre.length).with(k, width * width)),
  );
  return map ? [{ weight: 1, map }] : [];
}

/** Linear maps of x, carried to a frame by its slopes at their centres. */
export function inFrame(target: Target, mixture: Mixture, parametrisation?: Parametrisation): Mixture {
  if (!parametrisation || !isPosterior(target)) return mixture;
  const axes = axesOf(target, parametrisation);
  return mixture.flatMap(({ weight, map }) => {
    const at = (z: number[]) => looseOf(fromLatent(map, z), parametrisation.stiff);
    const centre = at([]);
    const offsets = map.order.map((_, i) => along(at(zeros(map.order.length).with(i, 1)), -1, centre));
    const roots = axes.map((axis, k) => column(offsets, k).map((dx) => dx * Math.exp(-logStretch(axis, centre[k]))));
    const carried = linearMap(
      axes.map((axis, k) => axis.to(centre[k])),
      normalMatrix(roots, zeros(axes.length)),
    );
    return carried ? [{ weight, map: carried }] : [];
  });
}

export function defended(target: Target, proposals: Proposals): Defended {
  const { maps, parametrisation } = proposals;
  const wide = maps.map(({ weight, map }) => ({
    weight,
    map: { ...widened(map, WIDE.factor), freedom: Math.min(map.freedom, WIDE.freedom) },
  }));
  const whole = normalised([
    ...normalised(maps, 1 - WIDE.share - REFERENCE),
    ...normalised(wide, WIDE.share),
    ...normalised(inFrame(target, referenceMixture(target), parametrisation), REFERENCE),
  ]);
  return { ...proposals, frame: frameOf(target, parametrisation), whole };
}

/** The modes' approximations, with maps fitted to the `paths` of a run if there are enough of them. They have no stiff coordinates. */
export function fitProposals(
  target: Target,
  modes: Mixture,
  paths: readonly number[][][],
  parametrisation?: Parametrisation,
): Proposals {
  const frame = frameOf(target, parametrisation);
  const fitted = paths.length ? fitMixture(paths.map((path) => path.map((x) => [...frame.to(x).z]))) : [];
  const maps = normalised([...fitted, ...normalised(inFrame(target, modes, parametrisation), MODES)]);
  return { maps, ...(parametrisation && { parametrisation }) };
}
