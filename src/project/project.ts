import type { Problem } from '../fit/problem.js';
import type { View, Zone } from '../model/simulation-types.js';
import type { Channel } from '../model/source.js';

export interface LightCurveOutput {
  name: string;
  channel: Channel;
  times: number[];
  exposure: number;
  view: View;
}

export interface SedOutput {
  name: string;
  nu: number[];
  time: number;
  exposure: number;
  view: View;
}

export interface ElectronsOutput {
  name: string;
  zone: Zone;
  flare: string;
  /** Comoving. */
  times: number[];
}

/** A checked project with its data read in: plain data that survives JSON and `structuredClone`. */
export interface Project extends Problem {
  name: string;
  outputs: { lightcurves: LightCurveOutput[]; seds: SedOutput[]; electrons: ElectronsOutput[] };
  /** What the user should know about how the project and its data were read. */
  notes: string[];
  origin?: Origin;
}

/** Where a loaded project came from. */
export interface Origin {
  /** The project file's absolute path and text, and the absolute paths of the files it names. */
  path: string;
  text: string;
  files: string[];
  /** The keys that lead to each parameter that the file sets, such as `['data', 1, 'scale']` for `xray.scale`. */
  paths: Record<string, (string | number)[]>;
}
