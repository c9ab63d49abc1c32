import { range, zeros } from '../../numerics/lists.js';
import type { Emulator } from '../emulator/emulator.js';
import { invert } from '../matrices.js';
import { referenceOf, type Surface } from '../surface.js';
import type { Target } from '../target.js';
import { type Atlas, normalised } from './atlas.js';
import { type Chart, normalChart, toLatent } from './chart.js';
import { fitAtlas, stretchesOf } from './fit-atlas.js';
import { stiffCoordinates } from './stiffness.js';

/** What a sampler knows about the shape of its target. */
export interface Geography {
  /** The coordinates that the data pin down once the others, the loose ones, are given. Every chart has them last. */
  stiff: number[];
  atlas: Atlas;
  /** Of the loose coordinates alone. Empty if none are stiff. */
  looseAtlas: Atlas;
  /** Of the loose coordinates, where there are many of them. */
  emulator?: Emulator;
}

/** The share of every fitted atlas that stays with the anchors, so that a mode no walker holds can be found again. */
const ANCHORED = 0.04;
/** The share of each patch. */
const PATCHED = 0.012;
/** Without an emulator, the loose atlas averages fits to this many subsets, which fills the holes that each leaves. */
const FOLDS = 3;
/** It also gives this share to copies this much wider: a walker stays in a corner for as long as proposals miss it. */
const WIDE = { share: 0.35, factor: 1.35 };

/** Its share for the prior itself, which finds a long plateau at once where the fitted charts would creep along it. */
const FROM_PRIOR = 0.08;

export const looseOf = <T>(x: readonly T[], stiff: readonly number[]): T[] => x.filter((_, k) => !stiff.includes(k));

function marginal(chart: Chart, stiff: readonly number[]): Chart {
  const loose = looseOf(range(chart.order.length), stiff);
  return {
    ...chart,
    order: chart.order.slice(0, loose.length).map((k) => loose.indexOf(k)),
    rows: chart.rows.slice(0, loose.length),
  };
}

function roundChart(centre: readonly number[], width: number): Atlas {
  const chart = normalChart(
    centre,
    centre.map((_, k) => zeros(centre.length).with(k, width * width)),
  );
  return chart ? [{ weight: 1, chart }] : [];
}

/** Loose charts with the wide copies and the prior that guard their tails. */
function guarded(atlas: Atlas): Atlas {
  if (atlas.length === 0) return [];
  const widen = ({ spread, ...row }: Chart['rows'][number]) => ({
    ...row,
    spread: { terms: [...spread.terms, []], coefficients: [...spread.coefficients, Math.log(WIDE.factor)] },
  });
  const wide = atlas.map(({ weight, chart }) => ({ weight, chart: { ...chart, rows: chart.rows.map(widen) } }));
  const prior = roundChart(zeros(atlas[0].chart.order.length), 1);
  return [
    ...normalised(atlas, 1 - WIDE.share - FROM_PRIOR),
    ...normalised(wide, WIDE.share),
    ...normalised(prior, FROM_PRIOR),
  ];
}

/** Normal approximations at the minimizer's modes, or the reference density if there are none. */
export function anchorsAt(target: Target, surface: Surface, modes: readonly number[][]): Geography {
  const all = range(target.start.length);
  const precisions = modes.flatMap((x) => (surface.anatomy ? [surface.anatomy.precision(x)] : []));
  const narrow = stiffCoordinates(precisions, surface.anatomy?.shapeless ?? []);
  const stiff = narrow.length < all.length ? narrow : [];
  const found = precisions.flatMap((precision, i) => {
    const covariance = invert(precision);
    const chart = covariance && normalChart(modes[i], covariance, [...looseOf(all, stiff), ...stiff]);
    return chart ? [{ chart, logMass: surface.value(modes[i]) + toLatent(chart, modes[i]).logVolume }] : [];
  });
  const top = Math.max(...found.map(({ logMass }) => logMass));
  if (!Number.isFinite(top)) {
    const { centre, width } = referenceOf(target);
    return { stiff: [], atlas: roundChart(centre, width), looseAtlas: [] };
  }
  // The approximation misjudges a curved mode's mass by a large factor, so the weights are flattened.
  const atlas = normalised(
    found.map(({ chart, logMass }) => ({ chart, weight: Math.exp((logMass - top) / 3) + 1e-3 })),
  );
  const loose = stiff.length ? atlas.map(({ weight, chart }) => ({ weight, chart: marginal(chart, stiff) })) : [];
  return { stiff, atlas, looseAtlas: guarded(loose) };
}

/** A geography fitted to the walkers' paths, and patched where they got stuck. Where they are too few, the old one stays. */
export function learn(
  old: Geography,
  anchors: Geography,
  paths: readonly number[][][],
  patches: readonly Chart[] = [],
): Geography {
  const { stiff } = old;
  const completed = (fitted: Atlas, part: 'atlas' | 'looseAtlas', extra: readonly Chart[]) =>
    fitted.length
      ? normalised([
          ...normalised(fitted),
          ...normalised(anchors[part], ANCHORED),
          ...extra.map((chart) => ({ weight: PATCHED, chart })),
        ])
      : old[part];
  const stretches = stretchesOf(paths).map((path) => path.map((x) => looseOf(x, stiff)));
  const folds = old.emulator ? [stretches] : range(FOLDS).map((left) => stretches.filter((_, i) => i % FOLDS !== left));
  const loose = old.looseAtlas.length ? folds.flatMap((fold) => fitAtlas(fold)) : [];
  return {
    ...old,
    atlas: completed(fitAtlas(paths, stiff), 'atlas', patches),
    looseAtlas: completed(
      guarded(loose),
      'looseAtlas',
      patches.map((chart) => marginal(chart, stiff)),
    ),
  };
}
