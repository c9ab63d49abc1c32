import * as z from 'zod';
import { ABUNDANCES } from '../../model/galaxy/gas.js';
import { isSplineMode, SHAPES, type ShapeName } from '../../model/parameters.js';
import { FIELD_NAMES, SWITCHES } from '../../model/processes/physics.js';
import { band, frequency, readOptionsSchema } from './data-schema.js';
import {
  ALIASES,
  DATASET_PARAMETERS,
  FLICKER_PARAMETERS,
  GRID_SETTINGS,
  MODEL_PARAMETERS,
  MOST_KNOTS,
} from './names.js';

const number = z.number();
const positive = number.gt(0);
const text = z.string().min(1);
const flag = z.boolean();
const crossing = z.enum(['sphere', 'jetset', 'none']);
const zone = z.enum(['radiator', 'accelerator']);

export const SHAPE_NAMES = Object.keys(SHAPES) as ShapeName[];

const cut = { min: number.optional(), max: number.optional() };
const free = z.discriminatedUnion('prior', [
  z.strictObject({ value: number, prior: z.enum(['uniform', 'log-uniform']), min: number, max: number }),
  z.strictObject({ value: number, prior: z.literal('normal'), mean: number, sigma: positive, ...cut }),
  z.strictObject({ value: number, prior: z.literal('log-normal'), median: positive, sigma: positive, ...cut }),
]);

/** A number fixes a parameter, a prior frees it, and text ties it to others. */
export const parameter = z.union([number, text, free]);
const optionalParameter = parameter.optional();

export const parameters = z
  .strictObject(
    Object.fromEntries(
      [...MODEL_PARAMETERS.keys(), ...ALIASES.keys(), ...GRID_SETTINGS]
        .filter((name) => !isSplineMode(name))
        .map((name) => [name, optionalParameter]),
    ),
  )
  .meta({
    patternProperties: {
      '^(injection|acceleration)_profile\\.z[1-9][0-9]*$': {},
      '^[^.]+\\.(peak|rise|decay|middle|width|timescale|z[1-9][0-9]*)$': {},
    },
  });

const curve = z.strictObject({ x: z.array(number).min(2), y: z.array(number).min(2) });
const namedOr = <Name extends string>(...names: Name[]) => z.union([z.enum(names), text]);

/** One map for a shape and a table, so that a fault in either is named by its key. `readProfile` tells them apart. */
const profile = z.union([
  text,
  curve
    .extend({
      shape: z.enum(['exponential', 'gaussian', 'spline']),
      knots: z.int().min(3).max(MOST_KNOTS).describe('How many a spline has. Default: 8'),
    })
    .partial(),
]);

/** The processes' switches. Their keys are only known at run time, so those that programs write are typed here. */
const switches = Object.fromEntries(
  SWITCHES.map((one) => [
    one.key,
    flag.describe(
      `${one.description}. Default: ${one.default}${one.simple === undefined ? '' : `, or ${one.simple} under the simple physics`}`,
    ),
  ]),
) as Record<`${'ic' | 'sync' | 'adiabatic'}_cooling` | `${'in' | 'ex'}ternal_absorption` | 'blob_moves', typeof flag>;

const model = z
  .strictObject({
    physics: z.enum(['full', 'simple']).describe("simple makes the approximations of JetSeT's tutorial. Default: full"),
    zones: z.literal([1, 2]).describe('2 puts an accelerator before the radiator. Default: 2'),
    injection: z.union([namedOr(...SHAPE_NAMES, 'none'), curve]).describe('A shape, none, or a table. Default: pl'),
    injection_profile: profile.describe(
      'A factor on the injection against comoving seconds: a shape, or a table or its path',
    ),
    acceleration_profile: profile.describe('The same, on the acceleration'),
    initial: namedOr(...SHAPE_NAMES).describe("The radiator's first electrons: a shape, or a saved simulation's path"),
    crossing: crossing.describe('How light crossing smears the flux. Default: sphere'),
    compton: z.enum(['standard', 'jetset']).describe("jetset takes JetSeT's conventions. Default: standard"),
    external: z.array(z.enum(FIELD_NAMES)).describe('Photon fields outside the blob. Default: none'),
    ...switches,
    expansion: flag.describe('Whether the radiator expands. Default: false'),
    accelerator_light: flag.describe(
      "Whether the accelerator's own light adds to the flux. Default: true, or false under the simple physics",
    ),
    ebl: namedOr('none', 'dominguez').describe(
      "Absorption on the way: none, dominguez, or a table's path. Default: dominguez, or none under the simple physics",
    ),
  })
  .partial();

const history = z.union([
  text,
  curve
    .extend({
      shape: z.enum(['exponential', 'gaussian', 'step', 'random']),
      span: positive.describe('Seconds after t0 that a random history covers. Default: to the end of the data'),
      spacing: positive.describe("Seconds between its knots. Default: from the data's cadence"),
      seed: z.int().min(0).describe('Starts it from a draw of its prior. Default: from 0 throughout'),
    })
    .partial(),
]);

const flare = z.strictObject({ name: text, parameters: parameters.optional() });

const steady = z.strictObject({
  name: text,
  electrons: z.enum(SHAPE_NAMES).optional().describe("The shape of a static blob's electrons"),
  parameters: parameters.optional(),
  file: text.optional().describe('A tabulated SED, in place of a blob'),
  scale: optionalParameter.describe('The factor on that table'),
});

const flicker = z.strictObject({
  amplitude: optionalParameter.describe(`${FLICKER_PARAMETERS.flicker_amplitude.meaning}. Default: fitted`),
  timescale: optionalParameter.describe(`${FLICKER_PARAMETERS.flicker_timescale.meaning}, in s. Default: fitted`),
  with: text.optional().describe('The dataset whose flicker this one shares, in place of a time scale'),
});

export const datasetSchema = z.strictObject({
  file: text,
  ...readOptionsSchema.shape,
  baseline: optionalParameter.describe(DATASET_PARAMETERS.baseline.meaning),
  baseline_index: optionalParameter.describe(`${DATASET_PARAMETERS.baseline_index.meaning}. Default: fitted`),
  scale: optionalParameter.describe(DATASET_PARAMETERS.scale.meaning),
  systematic: optionalParameter.describe(DATASET_PARAMETERS.systematic.meaning),
  scatter: optionalParameter.describe(DATASET_PARAMETERS.scatter.meaning),
  flicker: z.union([flag, flicker]).optional().describe('Variability beyond the model, as a damped random walk'),
  student_t: positive.optional().describe('Degrees of freedom of a Student-t, in place of Gaussian errors'),
  deabsorbed: flag.optional().describe('Set if EBL absorption has already been taken out of these data'),
});

const axis = <Point extends z.ZodType>(point: Point) =>
  z.union([
    z.array(point).min(1),
    z.strictObject({
      from: point,
      to: point,
      step: positive.optional(),
      count: z.int().min(2).optional(),
      spacing: z.enum(['linear', 'log']).optional(),
    }),
  ]);

const times = axis(number).describe('Seconds after t0: a list, { from, to, step } or { from, to, count, spacing }');

const seen = {
  exposure: number.min(0).optional().describe('Seconds, centred on each time'),
  crossing: crossing.optional(),
  frame: z.enum(['observer', 'source', 'blob']).optional(),
  zone: zone.optional(),
  component: text.optional().describe('One flare or steady component, in place of the sum'),
  deabsorbed: flag.optional(),
};

export const lightcurveRequest = z.strictObject({
  band: band.optional().describe('Edges of an integrated flux, such as [2 keV, 10 keV]'),
  quantity: z.enum(['energy_flux', 'photon_flux']).optional(),
  at: frequency.optional().describe('In place of a band: where to take the flux density'),
  times,
  ...seen,
});

const spectrum = {
  nu: axis(frequency).optional().describe('Hz, or with units: a list or { from, to, count }'),
  ...seen,
};
export const sedRequest = z.strictObject({ time: number, ...spectrum });
export const sedsRequest = z.strictObject({ times, ...spectrum });

export const electronsRequest = z.strictObject({
  times: times.describe('Comoving seconds'),
  zone: zone.optional(),
  flare: text.optional(),
});

const outputs = z
  .strictObject({
    lightcurves: z.array(lightcurveRequest.extend({ name: text })),
    seds: z.array(sedRequest.extend({ name: text })),
    electrons: z.array(electronsRequest.extend({ name: text })),
  })
  .partial();

const derived = z.union([
  text,
  z
    .strictObject({
      formula: text.describe('In parameters and derived quantities. Leave it out to put a prior on a built-in one'),
      unit: z.string().describe('A label for tables'),
      prior: z.enum(['normal', 'log-normal', 'bounds', 'log-bounds']),
      mean: number,
      median: positive,
      min: number,
      max: number,
      sigma: positive.describe('The width, or that of the fall beyond a bound. In ln for a logarithmic prior'),
    })
    .partial(),
]);

export const accuracy = z.enum(['fast', 'default', 'high']);

export const projectSchema = z
  .strictObject({
    version: z.literal(1).describe('The version of this format'),
    name: text,
    accuracy,
    abundances: z.enum(ABUNDANCES).describe("Of the Galaxy's gas, by XSPEC's names. Default: angr"),
    model,
    histories: z
      .record(z.string(), history)
      .describe('Curves in time that ties can use: a shape, or a table or its path'),
    variables: z.record(z.string(), parameter).describe('Numbers, priors and ties under names of your own'),
    parameters,
    flares: z.array(flare).max(1000).describe('Several flares, each with parameters of its own. [] for none'),
    steady: z.array(steady).max(100).describe('Emission that does not vary'),
    derived: z.record(z.string(), derived).describe('Quantities of your own, and priors on derived quantities'),
    data: z.array(datasetSchema).max(10_000),
    outputs,
  })
  .partial();

/** A project as it is written: the content of a project file. */
export type ProjectInput = z.input<typeof projectSchema>;
export type DerivedInput = z.input<typeof derived>;
export type FlickerInput = z.input<typeof flicker>;
/** The keys of an entry under a project's `outputs.lightcurves`, without its `name`. */
export type LightCurveRequest = z.input<typeof lightcurveRequest>;
/** The keys of an entry under a project's `outputs.seds`, without its `name`. */
export type SedRequest = z.input<typeof sedRequest>;
/** A `SedRequest` with `times` in place of `time`. */
export type SedsRequest = z.input<typeof sedsRequest>;
/** The keys of an entry under a project's `outputs.electrons`, without its `name`. */
export type ElectronsRequest = z.input<typeof electronsRequest>;
