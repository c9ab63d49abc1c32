import type { Accuracy, Channel, Crossing, Population, Source } from './source.js';

export type Zone = 'radiator' | 'accelerator';

/**
 * `observer` gives fluxes. `source` (the host galaxy) and `blob` (comoving) give isotropic luminosities, the same
 * units without the cm⁻², with no EBL. Times and frequencies, asked for and returned, are in the frame.
 */
export type Frame = 'observer' | 'source' | 'blob';

export interface View {
  /** Default: the model's. */
  crossing?: Crossing;
  frame?: Frame;
  /** Default: the radiator, and the accelerator if the model counts its light. */
  zone?: Zone;
  /** One flare or steady component, by name. Default: the sum of all. */
  component?: string;
  /** Set to leave out EBL absorption. */
  deabsorbed?: boolean;
}

export interface LightCurve {
  time: number[];
  flux: number[];
  synchrotron: number[];
  compton: number[];
  /** Radius (cm), place along the jet (cm) and comoving time (s) of the chosen flare, or else of the first. */
  R_blob: number[];
  R_H_blob: number[];
  t_blob: number[];
}

/** A tabulated steady component counts toward `nuFnu` alone. */
export interface Sed {
  nu: number[];
  nuFnu: number[];
  synchrotron: number[];
  compton: number[];
}

/** Electrons per cm³ and unit Lorentz factor, never negative: `density[i]` is the spectrum at `time[i]`. */
export interface ElectronSpectra {
  time: number[];
  gamma: number[];
  density: number[][];
}

/** What drives a flare, against comoving time: injected power (erg/s), the factor on A and D, R (cm), B (G). */
export interface History {
  time: number[];
  injection: number[];
  acceleration: number[];
  R: number[];
  B: number[];
}

/** Comoving seconds against γ at t = 0, by a short description of each active process. */
export interface Timescales {
  gamma: number[];
  times: Record<string, number[]>;
}

/** A quantity that follows from the parameters. A named component's `name` has its prefix. */
export interface Derived {
  name: string;
  meaning: string;
  unit: string;
  value: number;
}

/** One evolution of a source. Methods reuse its cached electrons and spectra. `flare` defaults to the first. */
export interface Simulation {
  readonly source: Source;
  readonly accuracy: Accuracy;
  /** Every parameter's value, ties evaluated. */
  readonly parameters: Record<string, number>;
  /** Comoving seconds that a flare was evolved for. Asking for a later time is an InputError. */
  duration(flare?: string): number;
  /** An exposure is centred on its time. */
  lightcurve(channel: Channel, times: number[], exposure?: number | number[], view?: View): LightCurve;
  seds(nu: number[], times: number[], exposure?: number | number[], view?: View): Sed[];
  /** `times` are comoving. */
  electrons(zone: Zone, times: number[], flare?: string): ElectronSpectra;
  history(times: number[], flare?: string): History;
  timescales(flare?: string): Timescales;
  /** Crossing and escape times, `gamma_turb`, `gamma_coh`, `gamma_eq_A`, `gamma_eq_D` and the cooling times there. */
  scales(): Derived[];
  /** Energies, jet power, Compton dominance and the γγ depth at the observed frequency `highestNu`. */
  energetics(highestNu?: number): Derived[];
  /** Where the model is used outside its range, and what to change. */
  warnings(highestNu?: number): string[];
  /** The radiator's electrons at the end, to start another run from. */
  finalPopulation(flare?: string): Population;
  /** Plain JSON data, from which `restoreSimulation` rebuilds this without evolving. */
  state(): unknown;
}

export interface SimulationOptions {
  /** Values that replace the source's, by full name. */
  parameters?: Record<string, number>;
  accuracy?: Accuracy;
  /** The last observer time that will be asked for, in seconds. The run covers at least this and `duration`. */
  until?: number;
}
