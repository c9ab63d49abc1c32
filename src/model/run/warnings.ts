// Says when the model is used where it does not hold, and what to change.
import { ELECTRON_VOLT, PLANCK } from '../../numerics/constants.js';
import { add, div, dot, mul } from '../../numerics/elementwise.js';
import { product } from '../../numerics/linear.js';
import { asColumn, asRow, row } from '../../numerics/tensor.js';
import { HIGHEST_GAMMA } from '../electrons/grid.js';
import { fieldEnergyDensity, radiativeLoss, radiatorEscape, turbulenceLimit } from '../electrons/rates.js';
import { beaming } from '../observer/beaming.js';
import { kleinNishinaWeights } from '../radiation/compton.js';
import { emitterOf } from '../radiation/zones.js';
import { probeLnNu, type Snapshot } from './energetics.js';
import type { RunData } from './light.js';
import { closeTimes, humps, pairDepth } from './peak.js';
import type { Replay } from './record.js';

/** Warn when neglected Compton cooling is this share of what limits the radiating electrons' lives. */
const COMPTON_SHARE = 0.1;
/** Warn above this depth to pair production, which absorbs about a fifth of the light. */
const PAIR_DEPTH = 0.3;
/** Warn when electrons beyond a limit radiate this share of the power. */
const STRAY_SHARE = 1e-3;

const about = (name: string) => (name ? `${name}: ` : '');
const rounded = (value: number) => Number(value.toPrecision(2));

export function opacityWarnings(run: RunData, { name, scope, cloud }: Snapshot, highestNu?: number): string[] {
  const lnNu = probeLnNu(scope, highestNu ? 0 : humps(run, cloud).lnNu, highestNu);
  const depth = pairDepth(cloud, lnNu);
  if (!(depth > PAIR_DEPTH)) return [];
  const teV = (Math.exp(lnNu) * beaming(scope).shift.value * PLANCK) / ELECTRON_VOLT / 1e12;
  return [
    `${about(name)}the blob is opaque to its own gamma rays (τ_γγ = ${rounded(depth)} at ${rounded(teV)} TeV), and the ` +
      'model leaves that absorption out. Raise beam_obj or R_rad_start, or their lower bounds.',
  ];
}

/** `age` is how long the flare had run at the snapshot. */
export function coolingWarnings({ source }: RunData, { name, scope, cloud }: Snapshot, age: number): string[] {
  if (source.model.comptonCooling) return [];
  const { grid, electrons, blob } = cloud;
  const emitter = emitterOf(cloud);
  const loss = radiativeLoss(grid.gamma);
  const compton = mul(loss, asRow(product(kleinNishinaWeights(emitter.optics.seeds, grid), emitter.seeds)));
  const others = add(
    mul(loss, fieldEnergyDensity(blob.field)),
    radiatorEscape(grid.lnGamma, scope) ?? 0,
    1 / Math.max(age, 1),
  );
  const power = mul(asRow(electrons), loss, grid.gamma);
  const share = dot(power, div(compton, add(compton, others))).value / dot(power, 1).value;
  if (!(share > COMPTON_SHARE)) return [];
  return [
    `${about(name)}Compton cooling is off, but would make ${Math.round(100 * Math.min(share, 1))}% of the radiating ` +
      'electrons\' losses at the peak. Set "ic_cooling: true" under "model".',
  ];
}

export function reachWarnings(replay: Replay): string[] {
  const { grid, scope, record } = replay;
  if (!record.zones.accelerator) return [];
  const { electrons } = replay.zone('accelerator');
  const during = replay.at(closeTimes(replay));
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
