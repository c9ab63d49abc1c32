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

/** The parts of a flux. A tabulated steady component counts toward the total alone. */
export interface Components {
  synchrotron: number[];
  /** All scattered light. */
  compton: number[];
  /** Each kind of light in the model: `synchrotron`, `ssc`, `ec_torus` and the like, and the `disk`'s and `torus`'s own. */
  components: Record<string, number[]>;
}

/** Flux against observer time, in cgs, with its parts. */
export interface LightCurve extends Components {
  time: number[];
  flux: number[];
  /** Radius (cm), place along the jet (cm) and comoving time (s) of the chosen flare, or else of the first. */
  R_blob: number[];
  R_H_blob: number[];
  t_blob: number[];
}

/** νF_ν in erg/cm²/s against frequency in Hz, with its parts. */
export interface Sed extends Components {
  nu: number[];
  nuFnu: number[];
}

/** The external fields against the distance `r` from the black hole, in cm. */
export interface AlongJet {
  r: number[];
  /** In the blob's frame, in erg/cm³, by the name of each field. */
  energyDensity: Record<string, number[]>;
  /** To pair production from there outward, at some observed frequencies. Empty if no field absorbs. */
  depth: { nu: number; tau: number[] }[];
  /** Where the blob is at the start of the run and at its end. */
  path: [number, number];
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
  /** Each parameter that follows a history. */
  parameters: Record<string, number[]>;
}

/** Comoving seconds against γ at t = 0, by a short description of each active process. Self-Compton cooling is at the peak. */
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
  /** Energies, jet power, Compton dominance, the γγ depth at the observed frequency `highestNu`, and any spline's roughness. */
  energetics(highestNu?: number): Derived[];
  /** Where the model is used outside its range, and what to change, given the channels in use or the highest frequency. */
  warnings(inUse?: Channel[] | number): string[];
  /** For a flare or a steady blob, by default the first. Undefined without external fields. */
  alongJet(component?: string): AlongJet | undefined;
  /** The radiator's electrons at the end, to start another simulation from. */
  finalPopulation(flare?: string): Population;
  /** Plain JSON data, from which `restoreSimulation` rebuilds this without evolving. */
  state(): unknown;
}

export interface SimulationOptions {
  /** Values that replace the source's, by full name. */
  parameters?: Record<string, number>;
  accuracy?: Accuracy;
  /** The last observer time that will be asked for, in seconds. The simulation covers at least this and `duration`. */
  until?: number;
}
