// A flare's blob as parameters of a project, and the powers that give it the observed fluxes.
import { createSimulation } from '../../model/simulation.js';
import { DAY, SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { range } from '../../numerics/lists.js';
import { defineProject } from '../load.js';
import { about, level, round, type Starts } from './priors.js';
import { widthOf } from './pulses.js';
import { type Blazar, galaxyStarts, type Model, placeStarts, seesBothHumps } from './source.js';
import type { Flare } from './survey.js';

/** What the flares' blobs have in common. */
export interface Blob {
  doppler: number;
  field: number;
  index: number;
  cutoff: number;
  /** The observed time in which light crosses its radius, in days. */
  crossing: number;
  /** In a quasar, its place on the jet in radii of the broad-line region. */
  place: number;
}

/** A pulse's injection begins this many rise times before its peak, at 0.5% of its height. */
const LEAD = 6;

const comoving = (days: number, { doppler }: Blob, z: number) => (days * DAY * doppler) / (1 + z);
const leadOf = ({ pulse }: Flare) => round(LEAD * pulse.rise * DAY);

export function blobStarts(blazar: Blazar, blob: Blob): Starts {
  const both = seesBothHumps(blazar);
  const sigma = both ? 2 : 1;
  const lowest = round(Math.min(blazar.disk ? 300 : 1000, blob.cutoff / 3));
  const gmax = 10 ** Math.ceil(Math.log10(20 * blob.cutoff));
  return {
    beam_obj: about(blob.doppler, 0.3, { min: 5, max: 150 }),
    B_rad: about(blob.field, sigma),
    R_rad_start: about(SPEED_OF_LIGHT * comoving(blob.crossing, blob, blazar.z), sigma),
    ...placeStarts(blazar, blob.place),
    T_esc_rad: about(2, sigma / 2, { min: 1 }),
    gmin: both ? about(lowest, sigma, { min: 2, max: gmax / 10 }) : lowest,
    gmax,
    gamma_cut: about(blob.cutoff, sigma, { min: lowest, max: gmax }),
    p: { value: round(blob.index), prior: 'normal', mean: round(blob.index), sigma: sigma / 4, min: 1, max: 4 },
  };
}

/** The peak is a fixed observed time after `t0`, so that `t0` alone moves the flare and δ does not. */
export function pulseStarts({ z }: Blazar, blob: Blob, flare: Flare): Starts {
  return {
    'injection_profile.t_peak': `${leadOf(flare)} * beam_obj / (1 + z_cosm)`,
    'injection_profile.t_rise': about(comoving(flare.pulse.rise, blob, z), 1),
    'injection_profile.t_decay': about(comoving(flare.pulse.decay, blob, z), 1),
  };
}

/** One flare of one blob, to be run at any powers. `times` cover its peak. */
export async function trialFlare(blazar: Blazar, model: Model, blob: Blob, flare: Flare, quiet: boolean) {
  const parameters = { ...galaxyStarts(blazar), ...blobStarts(blazar, blob), ...pulseStarts(blazar, blob, flare) };
  const project = await defineProject({ model, parameters: { ...parameters, L_inj: 1, ...(quiet && { L_quiet: 1 }) } });
  const times = range(30).map((i) => Math.max(0, leadOf(flare) + (i / 10 - 1) * widthOf(flare.pulse) * DAY));
  const run = (powers: Record<string, number>) =>
    createSimulation(project, { parameters: powers, accuracy: 'fast', until: times[times.length - 1] });
  return { run, times };
}

/** The powers that give a flare its height over a quiet flux, which may be 0, and the days from `t0` to its top. */
export async function powersFor(blazar: Blazar, model: Model, blob: Blob, flare: Flare, quiet: number) {
  const { measure, high, low } = flare;
  const { run, times } = await trialFlare(blazar, model, blob, flare, quiet > 0);
  const before = (L_quiet: number) => run({ L_quiet, L_inj: 0 }).lightcurve(measure, [0]).flux[0];
  const steady: Record<string, number> = quiet > 0 ? { L_quiet: level(before, quiet, 1e40) } : {};
  const floor = quiet > 0 ? before(steady.L_quiet) : 0;
  const curve = (L_inj: number) => run({ ...steady, L_inj }).lightcurve(measure, times).flux;
  const L_inj = level((power) => Math.max(...curve(power)) - floor, high - low, steady.L_quiet ?? 1e40);
  const flux = curve(L_inj);
  return { powers: { ...steady, L_inj }, delay: times[flux.indexOf(Math.max(...flux))] / DAY };
}
