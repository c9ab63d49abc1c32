// The blob on which the priors are centred: a usual one, changed as far as the data and the model's range demand.
import type { Simulation } from '../../model/simulation-types.js';
import { PLANCK, REST_ENERGY } from '../../numerics/constants.js';
import { clamp, dot } from '../../numerics/lists.js';
import { type Blob, trialFlare } from './blob.js';
import { frequencyOf } from './curves.js';
import { level } from './priors.js';
import { widthOf } from './pulses.js';
import { type Blazar, isScattered, type Model, SYNCHROTRON } from './source.js';
import type { Flare, Sighting } from './survey.js';

/** How far each property may stray from the usual for one unit of cost, in ln. */
const LEEWAY: Blob = { doppler: 0.4, field: 1.2, index: 0.12, cutoff: 1.2, crossing: 0.4, place: 1 };
/** The same for a band's flux, and for the Compton dominance where only one hump is seen. */
const [FLUX_LEEWAY, DOMINANCE_LEEWAY] = [0.3, 0.7];
/** The blob must stay inside the model's range at this many times its power, so that a fit has room to move. */
const MARGIN = 2;
const OUT_OF_RANGE = 100;

const squares = (pulls: number[]) => dot(pulls, pulls);

const isAllowed = ({ doppler, index, cutoff, place }: Blob) =>
  doppler <= 80 && index > 1.2 && index < 3.5 && cutoff >= 1e3 && cutoff <= 1e7 && place >= 0.5 && place <= 50;

function usualBlob({ z, disk, synchrotron, compton }: Blazar, flares: Flare[]): Blob {
  const [doppler, field] = [25, disk ? 1 : 0.2];
  // Electrons must reach the highest frequencies observed, and light must cross the blob within the quickest change.
  const highest = (frequencies: number[]) => ((frequencies.at(-1) ?? 0) * (1 + z)) / doppler;
  const needed = [(3 * PLANCK * highest(compton)) / REST_ENERGY, Math.sqrt(highest(synchrotron) / SYNCHROTRON / field)];
  const crossings = flares.map(({ pulse }) => Math.sqrt((Math.min(pulse.rise, pulse.decay) * widthOf(pulse)) / 4));
  const cutoff = clamp(Math.max(...needed), disk ? 3e3 : 1e5, 3e6);
  return { doppler, field, index: 2, cutoff, crossing: Math.min(...crossings), place: 2 };
}

/** Tries each property up and down, keeps what lowers the cost, and halves the steps once nothing does. */
async function compassSearch(
  start: Blob,
  keys: (keyof Blob)[],
  costOf: (blob: Blob, toBeat: number) => Promise<number>,
) {
  let [best, least] = [start, await costOf(start, Infinity)];
  for (let [size, sweep] = [1, 0]; size > 0.4 && sweep < 8; sweep++) {
    const before = least;
    for (const key of keys) {
      for (const sign of [1, -1]) {
        const blob = { ...best, [key]: best[key] * Math.exp(sign * size * LEEWAY[key]) };
        const cost = await costOf(blob, least);
        if (!(cost < least)) continue;
        [best, least] = [blob, cost];
        break;
      }
    }
    if (!(least < before - 0.5)) size /= 2;
  }
  return best;
}

/** The first flare is the strongest, and `sightings` are every curve's flux at its peak and before. */
export function chooseBlob(blazar: Blazar, model: Model, flares: Flare[], sightings: Sighting[]): Promise<Blob> {
  const [flare] = flares;
  const usual = usualBlob(blazar, flares);
  const keys = (Object.keys(LEEWAY) as (keyof Blob)[]).filter((key) => key !== 'place' || blazar.disk);
  const measures = [...new Set([flare, ...sightings].map(({ measure }) => measure))];
  const humps = new Set(measures.map((measure) => isScattered(frequencyOf(measure), blazar.disk))).size;
  // A band that rises less than the flare's own holds light from elsewhere.
  const blobsShare = ({ high, low }: Sighting) => high * clamp((1 - low / high) / (1 - flare.low / flare.high), 0.1, 1);
  // The flare's own band counts too: no power may reach it.
  const seen = [flare, ...sightings.filter(({ measure }) => measure !== flare.measure)];
  /** δ⁴ × the best blob's power, from which the next is guessed. */
  let boosted = 1e47;

  /** The dear parts are skipped once the cost is past `toBeat`. */
  async function costOf(blob: Blob, toBeat: number): Promise<number> {
    let cost = squares(keys.map((key) => Math.log(blob[key] / usual[key]) / LEEWAY[key]));
    if (cost > toBeat || !isAllowed(blob)) return Infinity;
    const { run, times } = await trialFlare(blazar, model, blob, flare, false);
    const peak = (simulation: Simulation, { measure }: Sighting) =>
      Math.max(...simulation.lightcurve(measure, times).flux);
    const boost = blob.doppler ** 4;
    const L_inj = level((power) => peak(run({ L_inj: power }), flare), flare.high, boosted / boost);
    const simulation = run({ L_inj });
    const miss = (sighting: Sighting) =>
      Math.log(peak(simulation, sighting) / blobsShare(sighting) + 1e-9) / FLUX_LEEWAY;
    cost += squares(seen.map(miss));
    if (cost > toBeat) return Infinity;
    if (humps === 1) {
      const dominance = simulation.energetics().find(({ name }) => name === 'compton_dominance')?.value ?? 0;
      cost += (Math.log(dominance / (blazar.disk ? 10 : 1) + 1e-9) / DOMINANCE_LEEWAY) ** 2;
    }
    if (cost > toBeat) return Infinity;
    cost += OUT_OF_RANGE * run({ L_inj: MARGIN * L_inj }).warnings(measures).length;
    if (cost < toBeat) boosted = L_inj * boost;
    return cost;
  }

  // A fast blob needs the fewest photons, so the search begins inside the model's range if any blob is.
  return compassSearch({ ...usual, doppler: usual.doppler * Math.exp(2.5 * LEEWAY.doppler) }, keys, costOf);
}
