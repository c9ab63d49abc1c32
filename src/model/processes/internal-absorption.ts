// Pair production inside the blob, on its synchrotron photons of the same instant.
import { ELECTRON_VOLT, PLANCK, REST_ENERGY, SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { add, mul, sphereTransmission, sub } from '../../numerics/elementwise.js';
import { asColumn, column, scalar } from '../../numerics/tensor.js';
import { beaming } from '../observer/beaming.js';
import { LN_REST_FREQUENCY } from '../radiation/emitter.js';
import { humpOf } from '../radiation/humps.js';
import { internalDepth, internalThreshold } from '../radiation/pair-production.js';
import { withElectrons } from '../radiation/sphere.js';
import { type Check, isSet, type Process, type Switch } from './process.js';

const ABSORPTION: Switch = {
  key: 'internal_absorption',
  option: 'internalAbsorption',
  default: false,
  label: 'absorption in the blob',
  description: "Pair production on the blob's own synchrotron light",
};

/** Warn above this depth over one radius, which absorbs about a fifth of the light. */
const OPAQUE = 0.3;

function opacityWarnings(check: Check): string[] {
  const { sphere, highestNu } = check;
  const shift = beaming(sphere.scope).shift.value;
  const lnNu = highestNu
    ? Math.log(highestNu / shift)
    : humpOf(sphere, (at) => check.light(at, { scattered: true })).lnNu;
  const depth = internalDepth(sphere, scalar(lnNu)).value / 2;
  if (!(depth > OPAQUE)) return [];
  const [tau, teV] = [depth, (Math.exp(lnNu) * shift * PLANCK) / ELECTRON_VOLT / 1e12].map((x) => +x.toPrecision(2));
  return [
    `the blob is opaque to its own gamma rays (τ_γγ = ${tau} at ${teV} TeV), and that absorption is off. ` +
      'Set "internal_absorption: true" under "model", or raise beam_obj or R_rad_start.',
  ];
}

/**
 * The first generation of pairs: an absorbed photon gives each of two half its energy, and they cool and escape as
 * the electrons do, in a steady state. Those of a steady blob, whose losses the model does not follow, stay for R/c.
 */
function pairWarnings(check: Check): string[] {
  const { sphere } = check;
  const { grid } = sphere;
  const lnNu = asColumn(add(grid.lnGamma, LN_REST_FREQUENCY + Math.LN2));
  const absorbed = mul(check.light(lnNu), sub(1, sphereTransmission(internalDepth(sphere, lnNu))));
  const pairs = new Float64Array(grid.size);
  for (let j = grid.size - 1, arriving = 0; j >= 0; j--) {
    const made = (Math.max(absorbed.get(j), 0) * grid.spacing) / (REST_ENERGY * grid.gamma.get(j));
    const onward = Math.max(check.cooling.get(j), 0) / grid.spacing;
    pairs[j] = (arriving + made) / (onward + (check.escape?.get(j) ?? SPEED_OF_LIGHT / sphere.blob.radius.value));
    arriving = pairs[j] * onward;
  }
  const both = withElectrons(sphere, add(sphere.electrons, column(pairs)));
  const effect = check.noticed((at) => sub(check.light(at, { of: both }), check.light(at)));
  if (!effect) return [];
  return [
    `the pairs that absorption makes would ${effect}, and the model leaves them out. ` +
      'Raise beam_obj or R_rad_start, or their lower bounds.',
  ];
}

export const internalAbsorption: Process = {
  name: 'internal absorption',
  switches: [ABSORPTION],
  isOn: (model) => isSet(model, ABSORPTION),
  absorption: () => ({ threshold: internalThreshold, depth: internalDepth, transmission: sphereTransmission }),
  warnings: (check) => (isSet(check.model, ABSORPTION) ? pairWarnings(check) : opacityWarnings(check)),
};
