import type { Row } from '../../data/dataset.js';
import type { Part } from '../../data/meaning/part.js';
import { createSimulation } from '../../model/simulation.js';
import { DAY, SPEED_OF_LIGHT } from '../../numerics/constants.js';
import type { ProjectInput } from '../file/schema.js';
import { defineProject } from '../load.js';
import { type Flare, lowState, roundDate } from './find-flare.js';

export interface Free {
  value: number;
  prior: 'uniform' | 'log-uniform';
  min: number;
  max: number;
}
export type Starts = Record<string, number | string | Free>;
type Model = ProjectInput['model'];

const DOPPLER = 25;
/** Synchrotron cooling takes this many seconds, over γB². */
const COOLING = 7.7e8;
/** An electron radiates near this many Hz, times γ²B. */
const SYNCHROTRON = 3.7e6;

const round = (value: number) => Number(value.toPrecision(2));
const logFree = (value: number, min: number, max: number): Free => ({
  value: round(value),
  prior: 'log-uniform',
  min: round(min),
  max: round(max),
});
const within = (value: number, factor: number) => logFree(value, value / factor, value * factor);

/** Solves `flux(x) = target` for a flux that grows as a power of x between 1 (synchrotron) and 2 (self-Compton). */
function level(flux: (x: number) => number, target: number, start: number): number {
  let x = start;
  for (let step = 0; step < 8; step++) {
    const ratio = target / flux(x);
    if (!(ratio > 0 && ratio < Infinity) || Math.abs(Math.log(ratio)) < 0.05) break;
    x = Math.min(Math.max(x * ratio ** (2 / 3), start / 1e8), start * 1e8);
  }
  return x;
}

/**
 * A two-zone flare as long and as bright as the one seen. Every time scale is a fixed share of its comoving length,
 * and the field cools electrons of γ = 10⁵ in half of that, so the shape is the same for minutes as for months.
 */
export async function flareStarts(flare: Flare, z: number, model: Model): Promise<Starts> {
  const { peak, width, measure, height } = flare;
  const comoving = (width * DAY * DOPPLER) / (1 + z);
  const starts: Starts = {
    t0: peak,
    beam_obj: logFree(DOPPLER, 5, 100),
    B_rad: within(Math.sqrt(COOLING / (1e5 * (comoving / 2))), 30),
    R_rad_start: within((SPEED_OF_LIGHT * comoving) / 5, 30),
    L_inj: 1e40,
    t_A0: within(comoving / 15, 30),
    t_D0: within(comoving, 30),
    TStop_Acc: within(1.5 * comoving, 10),
    T_esc_acc: within(4, 30),
    T_esc_rad: logFree(3, 0.5, 100),
    B_acc: 'B_rad',
    Delta_R_acc: '0.1 * R_rad_start',
    TStop_Inj: 'TStop_Acc',
    gmin: 9,
    gmax: 10,
    p: 0.5,
  };
  const project = await defineProject({ model, parameters: { z_cosm: z, ...starts } });
  const until = 4 * width * DAY;
  const times = Array.from({ length: 80 }, (_, i) => ((i + 1) * until) / 80);
  let delay = 1.5 * width;
  const brightest = (L_inj: number) => {
    const { flux } = createSimulation(project, { parameters: { L_inj }, accuracy: 'fast', until }).lightcurve(
      measure,
      times,
    );
    const most = Math.max(...flux);
    if (most > 0) delay = times[flux.indexOf(most)] / DAY;
    return most;
  };
  starts.L_inj = within(level(brightest, height, 1e40), 1e4);
  const date = (mjd: number) => roundDate(mjd, width);
  starts.t0 = { value: date(peak - delay), prior: 'uniform', min: date(peak - delay - 4 * width), max: date(peak) };
  return starts;
}

/** A static blob whose synchrotron peak meets the brightest undated point below 1 MeV, or else the brightest of all. */
export async function steadyStarts(rows: Row[], z: number, model: Model): Promise<Starts> {
  const synchrotron = rows.filter(({ nu = 0, upperLimit }) => nu < 2.4e20 && !upperLimit);
  const {
    nu = 0,
    flux,
    errorHigh,
  } = (synchrotron.length > 0 ? synchrotron : rows).reduce((a, b) => (b.flux > a.flux ? b : a));
  const field = 0.05;
  const peak = synchrotron.length > 0 ? Math.sqrt((nu * (1 + z)) / (SYNCHROTRON * field * DOPPLER)) : 1e5;
  const gamma = Math.min(Math.max(peak, 1e3), 1e6);
  const starts: Starts = {
    beam_obj: logFree(DOPPLER, 5, 100),
    B_rad: logFree(field, 1e-3, 10),
    R_rad_start: logFree(3e16, 1e14, 1e18),
    N: 1,
    gamma_break: within(gamma, 100),
    p: { value: 2.2, prior: 'uniform', min: 1, max: 3.5 },
    p_1: { value: 3.8, prior: 'uniform', min: 2.5, max: 6 },
    gmin: 100,
    gmax: 1e8,
  };
  const steady = [{ name: 'steady', electrons: 'bkn' as const, parameters: starts }];
  const project = await defineProject({ model, parameters: { z_cosm: z }, flares: [], steady });
  const fluxOf = (density: number) =>
    createSimulation(project, { parameters: { 'steady.N': density }, accuracy: 'fast' }).seds([nu], [0])[0].nuFnu[0];
  return { ...starts, N: within(level(fluxOf, Math.max(flux, errorHigh), 1), 1e5) };
}

/** From nothing up to the brightest point, in the file's unit, starting a little under the low state. */
export function baselineStart(part: Part): Free {
  const top = part.rows.reduce((most, row) => Math.max(most, row.flux + row.errorHigh, row.errorHigh), 0);
  const value = Math.max(0.8 * lowState(part), top / 100);
  return { value: round(value / part.unit.cgs), prior: 'uniform', min: 0, max: round(top / part.unit.cgs) };
}
