// Says when the model is used where it does not hold, and what to change. Each process judges its own range.
import { ELECTRON_VOLT, PLANCK } from '../../numerics/constants.js';
import { add, log, mul, sub } from '../../numerics/elementwise.js';
import { product } from '../../numerics/linear.js';
import { asColumn, asRow, column, row, scalar, type Tensor } from '../../numerics/tensor.js';
import { HIGHEST_GAMMA } from '../electrons/grid.js';
import { lossRates, siteOf, totalRate } from '../electrons/losses.js';
import { radiativeLoss, turbulenceLimit } from '../electrons/rates.js';
import { beaming } from '../observer/beaming.js';
import { samplesOf, typicalNu } from '../observer/passband.js';
import { PROCESSES } from '../processes/list.js';
import { physicsOf } from '../processes/physics.js';
import type { Check } from '../processes/process.js';
import { indexOfLargest, wholeSpectrum } from '../radiation/humps.js';
import type { Sphere } from '../radiation/sphere.js';
import type { Channel } from '../source.js';
import { closeTimes } from './peak.js';
import type { Replay } from './record.js';
import type { Snapshot } from './snapshot.js';

/** Warn when light that the model leaves out would change a flux by this share. */
const NOTICEABLE = 0.1;
/** A band in use counts as at least this share of the SED's peak, and any other frequency as the second. */
const [DARK, DIM] = [1e-4, 0.1];
/** Warn when electrons beyond a limit radiate this share of the power. */
const STRAY_SHARE = 1e-3;

const about = (name: string) => (name ? `${name}: ` : '');

function inWords(nu: number): string {
  const energy = (nu * PLANCK) / ELECTRON_VOLT;
  const thousands = Math.min(Math.floor(Math.log10(energy) / 3), 4);
  if (thousands < 0) return `${nu.toExponential(1).replace('+', '')} Hz`;
  return `${+(energy / 1000 ** thousands).toPrecision(2)} ${['', 'k', 'M', 'G', 'T'][thousands]}eV`;
}

/** The largest change that some extra light makes, among the bands in use and the bright parts of the SED. */
function largestChange(snapshot: Snapshot, inUse: Channel[], extra: (lnNu: Tensor) => Tensor) {
  const lnShift = log(beaming(snapshot.sphere.scope).shift);
  const lnNu = wholeSpectrum(snapshot.sphere, 0.25);
  const light = snapshot.light(lnNu);
  const [, peak] = light.range();
  const shares = extra(lnNu)
    .toArray()
    .map((more, i) => more / (light.get(i) + DIM * peak));
  const worst = indexOfLargest(column(shares));
  let largest = { share: shares[worst], nu: Math.exp(lnNu.get(worst) + lnShift.value) };
  for (const channel of inUse) {
    const samples = samplesOf(channel, 0.25);
    const [at, weights] = [sub(column(samples.lnNu), lnShift), row(samples.weights)];
    const flux = product(weights, snapshot.light(at)).value + DARK * peak * samples.weights[0];
    const share = product(weights, extra(at)).value / flux;
    if (share > largest.share) largest = { share, nu: typicalNu(channel) };
  }
  return largest;
}

/** The radiator's cooling on its own light, by process, on its γ nodes. */
export function selfCoolingRates({
  model,
  grid,
  blob,
  electrons,
  resolution,
}: Sphere): [label: string, rate: Tensor][] {
  return physicsOf(model).feedback.map((feedback) => [
    feedback.label,
    mul(radiativeLoss(grid.gamma), asRow(feedback.on(grid, blob.field.range(), resolution)(blob)(electrons))),
  ]);
}

export function rangeWarnings(snapshot: Snapshot, inUse: Channel[]): string[] {
  const { sphere, age } = snapshot;
  const { scope, model, grid, times = () => scalar(0) } = sphere;
  const physics = physicsOf(model);
  const expanding = age !== undefined && model.expansion && times().value > scope.get('t_jet_exp').value;
  // A steady blob has no escape of its own, whatever the flares share.
  const losses = physics.losses.filter(({ kind }) => age !== undefined || kind === 'cooling');
  const rates = lossRates({ ...physics, losses }, siteOf(scope, 'radiator', times, expanding), grid);
  const check: Check = {
    model,
    fields: physics.fields,
    sphere,
    highestNu: inUse.reduce((most, channel) => Math.max(most, typicalNu(channel)), 0) || undefined,
    cooling: add(totalRate(rates, 'cooling', grid), ...selfCoolingRates(sphere).map(([, rate]) => rate)),
    escape: age === undefined ? undefined : add(totalRate(rates, 'escape', grid), 1 / Math.max(age, 1)),
    light: (lnNu, options) => snapshot.light(lnNu, options),
    noticed(extra) {
      const { share, nu } = largestChange(snapshot, inUse, extra);
      if (!(share > NOTICEABLE)) return undefined;
      const by = share < 1 ? `${Math.round(100 * share)}%` : `a factor of ${+(1 + share).toPrecision(2)}`;
      return `raise the flux near ${inWords(nu)} by ${by} or more`;
    },
  };
  return PROCESSES.flatMap((one) => one.warnings?.(check) ?? []).map((warning) => about(snapshot.name) + warning);
}

/** Whether the accelerator takes electrons further than the model can follow, up to the comoving time `last`. */
export function reachWarnings(replay: Replay, last: number): string[] {
  const { grid, scope, record } = replay;
  if (!record.zones.accelerator) return [];
  const { electrons } = replay.zone('accelerator');
  const during = replay.at(closeTimes(replay, last));
  const gamma = grid.gamma.toArray();
  const peakPower = (above: number) => {
    const power = product(row(gamma.map((g) => (g >= above ? g * g : 0))), electrons);
    return product(during, asColumn(power)).range()[1];
  };
  const reaches = (limit: number) => peakPower(limit) > STRAY_SHARE * peakPower(0);
  const turbulence = turbulenceLimit(scope).value;
  const slower = 'lengthen t_A0 and t_D0, or shorten the acceleration';
  const warnings: string[] = [];
  if (reaches(turbulence)) {
    warnings.push(
      `electrons reach γ_turb = ${turbulence.toExponential(1)}, where the turbulence no longer holds them. ` +
        `Raise Lambda_max_Turb or B_acc, ${slower}.`,
    );
  }
  if (reaches(HIGHEST_GAMMA / 4)) {
    warnings.push(`electrons reach the grid's edge at γ = ${HIGHEST_GAMMA.toExponential(0)}. Raise B_acc, ${slower}.`);
  }
  return warnings.map((warning) => about(record.name) + warning);
}
