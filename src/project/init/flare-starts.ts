// Starts and priors for flares: one blob each, alike but for their pulses of injection.
import { clamp } from '../../numerics/lists.js';
import { blobStarts, powersFor, pulseStarts } from './blob.js';
import { chooseBlob } from './choose-blob.js';
import { type Starts, within } from './priors.js';
import { topOf, widthOf } from './pulses.js';
import type { Blazar, Model } from './source.js';
import { roundDate, type Survey } from './survey.js';

/** The parameters that the flares share, and each one's own. The first has a quiet state of this flux, unless 0. */
export async function flareStarts(blazar: Blazar, model: Model, { flares, bands }: Survey, quiet: number) {
  const sightings = bands.flatMap((band) => band.sightings).filter(({ high }) => high > 0);
  const blob = await chooseBlob(blazar, model, flares, sightings);
  const own: Starts[] = [];
  for (const [j, flare] of flares.entries()) {
    const { powers, delay } = await powersFor(blazar, model, blob, flare, j === 0 ? quiet : 0);
    const [top, width] = [topOf(flare.pulse), widthOf(flare.pulse)];
    const date = (widths: number) => roundDate(top - delay + widths * width, width);
    // Among several, each keeps to its own peak.
    const gaps = flares.toSpliced(j, 1).map(({ pulse }) => Math.abs(topOf(pulse) - top));
    const reach = clamp(Math.min(...gaps) / width / 2, 0.5, 1.5);
    own.push({
      t0: { value: date(0), prior: 'uniform', min: date(-reach), max: date(reach) },
      ...Object.fromEntries(Object.entries(powers).map(([name, power]) => [name, within(power, 1e3)])),
      ...pulseStarts(blazar, blob, flare),
    });
  }
  return { shared: blobStarts(blazar, blob), own };
}
