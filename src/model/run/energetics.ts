import { REST_ENERGY, SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { dot } from '../../numerics/elementwise.js';
import { asColumn } from '../../numerics/tensor.js';
import { fieldEnergyDensity } from '../electrons/rates.js';
import { sphereVolume } from '../electrons/spectrum.js';
import { beaming } from '../observer/beaming.js';
import type { Cloud } from '../radiation/zones.js';
import { qualified, type Scope } from '../resolve.js';
import type { Derived } from '../simulation-types.js';
import type { RunData } from './light.js';
import { humps, pairDepth } from './peak.js';

/** One blob at one moment: a flare at its brightest, or a steady blob. */
export interface Snapshot {
  name: string;
  scope: Scope;
  cloud: Cloud;
}

/** Γβ. Without a bulk Lorentz factor, Γ = δ: a jet seen at the angle 1/Γ. */
export function properSpeed(scope: Scope): number {
  const bulk = (scope.optional('BulkFactor') ?? scope.get('beam_obj')).value;
  return Math.sqrt(Math.max(bulk * bulk - 1, 0));
}

/** The comoving ln ν at which opacity is judged: the highest observed, or else the Compton peak. */
export const probeLnNu = (scope: Scope, comptonPeak: number, highestNu?: number): number =>
  highestNu ? Math.log(highestNu / beaming(scope).shift.value) : comptonPeak;

export function energetics(run: RunData, { name, scope, cloud }: Snapshot, highestNu?: number): Derived[] {
  const { radius, field } = cloud.blob;
  const volume = sphereVolume(radius).value;
  const electrons = REST_ENERGY * dot(cloud.electrons, asColumn(cloud.grid.gamma)).value;
  const magnetic = fieldEnergyDensity(field).value * volume;
  const speed = properSpeed(scope);
  const power =
    (Math.PI * radius.value ** 2 * SPEED_OF_LIGHT * speed * Math.hypot(1, speed) * (electrons + magnetic)) / volume;
  const { synchrotron, compton, lnNu } = humps(run, cloud);
  const depth = pairDepth(cloud, probeLnNu(scope, lnNu, highestNu));
  const rows: [name: string, value: number, unit: string, meaning: string][] = [
    ['E_electrons', electrons, 'erg', 'energy in electrons'],
    ['E_magnetic', magnetic, 'erg', 'energy in the magnetic field'],
    ['equipartition', electrons / magnetic, '', 'electron over magnetic energy'],
    ['jet_power', power, 'erg/s', 'power of one jet in electrons and field'],
    ['compton_dominance', synchrotron > 0 ? compton / synchrotron : 0, '', 'Compton over synchrotron peak'],
    [
      'tau_gamma_gamma',
      depth,
      '',
      `internal γγ depth at ${highestNu ? 'the highest energy in use' : 'the Compton peak'}`,
    ],
  ];
  return rows.map(([key, value, unit, meaning]) => ({ name: qualified(name, key), meaning, unit, value }));
}
