import type { Row } from '../../data/dataset.js';
import { createSimulation } from '../../model/simulation.js';
import { clamp } from '../../numerics/lists.js';
import { defineProject } from '../load.js';
import { about, level, logUniform, type Starts, within } from './priors.js';
import { type Blazar, galaxyStarts, isScattered, type Model, placeStarts, SYNCHROTRON } from './source.js';

const DOPPLER = 25;

/**
 * A static blob that meets the brightest undated point of the synchrotron hump, or else the brightest of all. A
 * quasar's meets the Compton hump, since its disk may outshine the other.
 */
export async function steadyStarts(rows: Row[], blazar: Blazar, model: Model): Promise<Starts> {
  const { z, disk } = blazar;
  const hump = rows.filter(({ nu = 0, upperLimit }) => isScattered(nu, disk) === Boolean(disk) && !upperLimit);
  const { nu = 0, flux, errorHigh } = (hump.length > 0 ? hump : rows).reduce((a, b) => (b.flux > a.flux ? b : a));
  const field = disk ? 0.5 : 0.05;
  const peak = hump.length > 0 ? Math.sqrt((nu * (1 + z)) / (SYNCHROTRON * field * DOPPLER)) : 1e5;
  const starts: Starts = {
    beam_obj: about(DOPPLER, 0.4, { min: 5, max: 150 }),
    B_rad: logUniform(field, 1e-3, 10),
    R_rad_start: logUniform(3e16, 1e14, 1e18),
    ...placeStarts(blazar, 3),
    N: 1,
    gamma_break: disk ? within(500, 30) : within(clamp(peak, 1e3, 1e6), 100),
    p: { value: 2.2, prior: 'uniform', min: 1, max: 3.5 },
    p_1: { value: 3.8, prior: 'uniform', min: 2.5, max: 6 },
    gmin: disk ? 2 : 100,
    gmax: disk ? 1e6 : 1e8,
  };
  const steady = [{ name: 'steady', electrons: 'bkn' as const, parameters: starts }];
  const project = await defineProject({ model, parameters: galaxyStarts(blazar), flares: [], steady });
  const fluxOf = (density: number) =>
    createSimulation(project, { parameters: { 'steady.N': density }, accuracy: 'fast' }).seds([nu], [0])[0].nuFnu[0];
  return { ...starts, N: within(level(fluxOf, Math.max(flux, errorHigh), 1), 1e5) };
}
