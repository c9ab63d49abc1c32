// What a physical process may declare. docs/architecture.md shows how to add one.
import type { Tensor } from '../../numerics/tensor.js';
import type { Grid } from '../electrons/grid.js';
import type { Site } from '../electrons/site.js';
import type { PhotonField } from '../external/photon-field.js';
import type { ParameterInfo } from '../parameters.js';
import type { Layout } from '../photons/layout.js';
import type { Sphere } from '../radiation/sphere.js';
import type { Scope } from '../resolve.js';
import type { Derived, Zone } from '../simulation-types.js';
import type { ModelOptions } from '../source.js';

/** A true-or-false key under `model` in the project file, which `ModelOptions` keeps as `option`. */
export interface Switch {
  key: string;
  option: string;
  /** Its default, and that under the simple physics if it differs. */
  default: boolean;
  simple?: boolean;
  /** For `show`, and for the schema. */
  label: string;
  description: string;
  /** Set if it means nothing to a steady blob. */
  flaresOnly?: boolean;
  /** Whether it can have an effect on this model. Default: always. */
  applies?(model: ModelOptions): boolean;
}

export const isSet = (model: ModelOptions, { option }: Switch): boolean => Reflect.get(model, option) === true;

/** The model's settings, and the external photon fields that they turn on. */
export interface Setup {
  model: ModelOptions;
  fields: PhotonField[];
}

/** Rows of Lorentz factors, and of their logarithms. */
export type Energies = Pick<Grid, 'gamma' | 'lnGamma'>;

export interface Loss {
  label(zone: Zone): string;
  /** `cooling` is −d ln γ/dt, and `escape` the chance of leaving in a second. What leaves the accelerator feeds the radiator. */
  kind: 'cooling' | 'escape';
  /** Per comoving second: one row, or one for each time if it changes. Undefined where it does not act. */
  rate(site: Site, energies: Energies): Tensor | undefined;
  /** The same for many sites in turn, up to a comoving time, if it can be had for less. */
  prepare?(scope: Scope, energies: Energies, horizon: number): ((site: Site) => Tensor) | undefined;
}

/** What is in the blob at one moment, as rows on the nodes of γ or of the photons. */
export interface Contents {
  /** The electrons of each site, and their sum. */
  zones: Tensor[];
  electrons: Tensor;
  /** The photons' energy density per unit ln ν, and the optical depth that they themselves give. */
  density: Tensor;
  depth?: Tensor;
}

/**
 * A term that ties the blob's electrons and photons together, and is solved with them. It acts inside the blob, so
 * light that should also be seen needs an `emission`, and a depth an `absorption`.
 */
export interface Coupling {
  /**
   * A source of `photons` is νL_ν in erg/s, and a `depth` is optical depth across the diameter, both on the photon nodes.
   * A source of `electrons` is their number in a second, which join the radiator. `cooling` is the energy density in
   * erg/cm³ that an electron feels. Those are on the γ nodes.
   */
  gives: 'photons' | 'depth' | 'electrons' | 'cooling';
  /** Set if photons or a depth depend on the photons. Only these terms, and the last two kinds, may read them. */
  secondary?: boolean;
  /** In three stages, so that work is done once for a flare, once for each of its sizes and fields, or at every step. */
  on(layout: Layout): (sites: Site[]) => (contents: Contents) => Tensor;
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
  /** The comoving ln ν below which the depth is less than this. */
  threshold(sphere: Sphere, depth: number): number;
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
  /** Rows of the rates that do not depend on its photons, on the γ nodes. `escape` includes 1 / the flare's age. */
  cooling: Tensor;
  /** Undefined for a steady blob, whose electrons are given and not evolved. */
  escape?: Tensor;
  /** The unabsorbed νL_ν that it scatters, at a column of ln ν. */
  scattered(lnNu: Tensor): Tensor;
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
  couplings?(setup: Setup): Coupling[];
  emission?(setup: Setup): Emission;
  glow?: Glow;
  absorption?(setup: Setup): Absorption;
  /** Lengths and the like that follow from its parameters, for `show`. */
  scales?(scope: Scope): Derived[];
  /** Sentences that say where the model does not hold, and what to change. */
  warnings?(check: Check): string[];
}
