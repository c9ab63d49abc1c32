// What a physical process may declare. docs/architecture.md shows how to add one.
import type { Tensor } from '../../numerics/tensor.js';
import type { Blob } from '../electrons/blob.js';
import type { Grid } from '../electrons/grid.js';
import type { PhotonField } from '../external/photon-field.js';
import type { ParameterInfo } from '../parameters.js';
import type { Response } from '../radiation/emitter.js';
import type { Sphere } from '../radiation/sphere.js';
import type { Resolution } from '../resolution.js';
import type { Scope } from '../resolve.js';
import type { Derived, Zone } from '../simulation-types.js';
import type { ModelOptions } from '../source.js';

/** A true-or-false key under `model` in the project file, which `ModelOptions` keeps as `option`. */
export interface Switch {
  key: string;
  option: string;
  default: boolean;
  /** For `show`, and for the schema. */
  label: string;
  description: string;
  /** Set if it means nothing to a steady blob. */
  flaresOnly?: boolean;
  /** Whether it can have an effect on this model. Default: always. */
  applies?(model: ModelOptions): boolean;
}

export const isSet = (model: ModelOptions, { option, default: usual }: Switch): boolean =>
  (Reflect.get(model, option) as boolean | undefined) ?? usual;

/** The model's settings, and the external photon fields that they turn on. */
export interface Setup {
  model: ModelOptions;
  fields: PhotonField[];
}

/** One zone, at one comoving time or at a column of them. The blob has single values unless it is `expanding`. */
export interface Site {
  scope: Scope;
  zone: Zone;
  blob: Blob;
  expanding: boolean;
  times: () => Tensor;
}

/** Rows of Lorentz factors, and of their logarithms. */
export type Energies = Pick<Grid, 'gamma' | 'lnGamma'>;

export interface Loss {
  label(zone: Zone): string;
  /** `cooling` is −d ln γ/dt, and `escape` the chance of leaving in a second. What leaves the accelerator feeds the radiator. */
  kind: 'cooling' | 'escape';
  /** Per comoving second: one row, or one for each time if it changes. Undefined where it does not act. */
  rate(site: Site, energies: Energies): Tensor | undefined;
}

/** Cooling of the radiator on light that its own electrons make. */
export interface Feedback {
  label: string;
  /** For magnetic fields in this range: from electrons to the energy density, in erg/cm³, that each γ node feels. */
  on(grid: Grid, fields: [number, number], resolution: Resolution): (blob: Blob) => Response;
}

/** One kind of light, as tables and legends name it. */
export interface Component {
  name: string;
  label: string;
  /** Whether it counts toward `compton`. */
  scattered: boolean;
}

/** A sphere's comoving νL_ν, in erg/s. Frequencies come as a rising column of ln ν. */
export interface Light {
  /** A row for each frequency and a column for each moment. */
  table(lnNu: Tensor): Tensor;
  /** Its sum over frequencies with a column of weights, if that can be had for less. */
  curve?(lnNu: Tensor, weights: Tensor): Tensor;
  /** Its sum over moments with a row of weights, likewise. */
  spectrum?(lnNu: Tensor, weights: Tensor): Tensor;
  /** There is none above this ln ν. */
  limit?: number;
}

export interface Emission {
  components: Component[];
  /** By component. Unless they are wanted `apart`, several may come as one, under any of their names. */
  shine(sphere: Sphere, apart: boolean): Record<string, Light>;
}

/** Steady light of the galaxy itself, which is not beamed. */
export interface Glow extends Omit<Component, 'scattered'> {
  /** The apparent νL_ν in erg/s, at a column of ln ν in the galaxy's frame. */
  luminosity(scope: Scope, lnNu: Tensor): Tensor;
}

export interface Absorption {
  /** The comoving ln ν below which nothing is absorbed. */
  threshold(sphere: Sphere): number;
  /** The optical depth, with a row for each ln ν, and a column for each moment or one for all. */
  depth(sphere: Sphere, lnNu: Tensor): Tensor;
  /** The share of the light that gets through a depth. Default: exp(−τ). */
  transmission?(depth: Tensor): Tensor;
}

/** A blob at its brightest, for judging whether the model holds there. */
export interface Check extends Setup {
  sphere: Sphere;
  /** The highest observed frequency in use, in Hz. */
  highestNu?: number;
  /** Rows of the rates that the model has, on the γ nodes. `escape` includes 1 / the flare's age. */
  cooling: Tensor;
  /** Undefined for a steady blob, whose electrons are given and not evolved. */
  escape?: Tensor;
  /** The unabsorbed νL_ν of this sphere or another, at a column of ln ν: all of it, or what is scattered. */
  light(lnNu: Tensor, options?: { of?: Sphere; scattered?: boolean }): Tensor;
  /** Where light that the model leaves out would matter, in words, or undefined if nowhere. */
  noticed(extra: (lnNu: Tensor) => Tensor): string | undefined;
}

/** A process has whichever of these it needs. */
export interface Process {
  /** It heads its parameters in the manual. */
  name: string;
  switches?: Switch[];
  parameters?: Record<string, Omit<ParameterInfo, 'part'>>;
  /** Default: always. A process that is off has no effect and reads no parameter, but may still warn. */
  isOn?(model: ModelOptions): boolean;
  /** Naming it under `external` turns the process on. Cooling, scattering and absorption follow from it. */
  field?: PhotonField;
  losses?(setup: Setup): Loss[];
  feedback?(setup: Setup): Feedback[];
  emission?(setup: Setup): Emission;
  glow?: Glow;
  absorption?(setup: Setup): Absorption;
  /** Lengths and the like that follow from its parameters, for `show`. */
  scales?(scope: Scope): Derived[];
  /** Sentences that say where the model does not hold, and what to change. */
  warnings?(check: Check): string[];
}
