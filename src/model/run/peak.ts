// A blob at the moment it is brightest: where its energetics are quoted and the model's range is checked.
import { REST_ENERGY } from '../../numerics/constants.js';
import { dot, mul } from '../../numerics/elementwise.js';
import { product, transpose } from '../../numerics/linear.js';
import { asColumn, column, scalar, type Tensor } from '../../numerics/tensor.js';
import { blobAt } from '../electrons/blob.js';
import { fieldEnergyDensity, radiativeLoss } from '../electrons/rates.js';
import { LN_REST_FREQUENCY } from '../radiation/emitter.js';
import { pairCrossSection } from '../radiation/pair-production.js';
import { type Cloud, emitterOf, nodeTimes } from '../radiation/zones.js';
import { type RunData, shine } from './light.js';
import type { Replay } from './record.js';

const SUBDIVISIONS = 8;

/** Comoving times that follow the run closely: its own nodes, subdivided. */
export function closeTimes({ segments, record }: Replay): number[] {
  const nodes = [...nodeTimes(segments).toArray(), record.duration].filter((time) => time <= record.duration);
  nodes.sort((a, b) => a - b);
  const between = (time: number, k: number) =>
    Array.from({ length: SUBDIVISIONS }, (_, i) => time + ((nodes[k + 1] - time) * i) / SUBDIVISIONS);
  return [...nodes.slice(0, -1).flatMap(between), record.duration];
}

function indexOfLargest(values: Tensor): number {
  let best = 0;
  for (let i = 1; i < values.size; i++) if (values.get(i) > values.get(best)) best = i;
  return best;
}

/** The radiator when its synchrotron power peaks. */
export function brightest(replay: Replay): { time: number; cloud: Cloud } {
  const { scope, grid, source } = replay;
  const { electrons } = replay.zone('radiator');
  const times = closeTimes(replay);
  const perEnergyDensity = product(mul(radiativeLoss(grid.gamma), grid.gamma), electrons);
  const { field } = blobAt(scope, column(times), source.model.expansion);
  const time =
    times[indexOfLargest(mul(product(replay.at(times), asColumn(perEnergyDensity)), fieldEnergyDensity(field)))];
  const then = product(electrons, transpose(replay.at([time])));
  return {
    time,
    cloud: { grid, electrons: then, blob: blobAt(scope, scalar(time), source.model.expansion), copies: scalar(1) },
  };
}

/** The heights of the two humps of a single moment's SED, and the comoving ln ν of the Compton one. */
export function humps(run: Pick<RunData, 'source' | 'resolution'>, cloud: Cloud) {
  const highest = LN_REST_FREQUENCY + cloud.grid.spacing * cloud.grid.size;
  const lnNu = Array.from({ length: Math.ceil((highest - 14) / 0.1) }, (_, i) => 14 + 0.1 * i);
  const { synchrotron, compton } = shine(run, cloud, column(lnNu));
  const top = indexOfLargest(compton);
  return { synchrotron: synchrotron.get(indexOfLargest(synchrotron)), compton: compton.get(top), lnNu: lnNu[top] };
}

/** The depth, over one radius, to pair production on the synchrotron light, for a photon of comoving ln ν. */
export function pairDepth(cloud: Cloud, lnNu: number): number {
  // The cross-section has an edge, so the targets are taken much closer together than the seeds are.
  const step = 0.05;
  const threshold = 2 * LN_REST_FREQUENCY - lnNu;
  const above = Array.from({ length: 300 }, (_, i) => (i + 0.5) * step);
  const targets = emitterOf(cloud, threshold).energyDensity(column(above.map((x) => threshold + x)));
  const perErg = above.map((x) => (step * pairCrossSection(Math.exp(x))) / Math.exp(threshold + x - LN_REST_FREQUENCY));
  return Math.max((dot(targets, column(perErg)).value * cloud.blob.radius.value) / REST_ENERGY, 0);
}
