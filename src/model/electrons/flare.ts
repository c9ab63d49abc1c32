import { REST_ENERGY } from '../../numerics/constants.js';
import { div, mul } from '../../numerics/elementwise.js';
import { type Tensor, view } from '../../numerics/tensor.js';
import type { Resolution } from '../resolution.js';
import { qualified, type Scope, type Values } from '../resolve.js';
import type { ModelOptions } from '../source.js';
import { acceleratedExtent } from './extent.js';
import { type Grid, gridFor, gridOf } from './grid.js';
import { type Acceleration, acceleration, acceleratorEscape, fieldEnergyDensity, radiativeLoss } from './rates.js';
import { fromPopulation, onGrid, populate, type Spectrum, spectrumOf } from './spectrum.js';

/** The accelerator's rates on the grid. */
export interface Accelerator {
  acceleration?: Acceleration;
  /** The largest factor that a profile puts on the acceleration. */
  strength: number;
  loss?: Tensor;
  leak: Tensor;
}

/** One flare's parameters, laid out on a grid just large enough for it. */
export interface Flare {
  scope: Scope;
  model: ModelOptions;
  resolution: Resolution;
  grid: Grid;
  accelerator?: Accelerator;
  /** Electrons injected per second, and in the radiator at t = 0, as rows of weights. */
  injection?: Tensor;
  initial?: Tensor;
  /** The spectra that those two come from. */
  sources: Spectrum[];
}

export const flareScope = (values: Values, name: string): Scope => (name ? values.scope(name, '') : values.scope(''));

function acceleratorOn(grid: Grid, scope: Scope, model: ModelOptions): Accelerator {
  return {
    acceleration: acceleration(grid.lnGamma, scope, grid.spacing),
    strength: model.accelerationProfile?.y.reduce((a, b) => Math.max(a, b), 1e-30) ?? 1,
    loss: model.synchrotronCooling ? mul(radiativeLoss(grid.gamma), fieldEnergyDensity(scope.get('B_acc'))) : undefined,
    leak: acceleratorEscape(grid.lnGamma, scope),
  };
}

function cutTo(size: number, { acceleration: rates, strength, loss, leak }: Accelerator): Accelerator {
  const cut = (rate: Tensor) => view(rate, 1, size);
  return {
    acceleration: rates && { gain: cut(rates.gain), diffusion: rates.diffusion && cut(rates.diffusion) },
    strength,
    loss: loss && cut(loss),
    leak: cut(leak),
  };
}

export function setUpFlare(values: Values, name: string, model: ModelOptions, resolution: Resolution): Flare {
  const { spacing } = resolution;
  const scope = flareScope(values, name);
  const injected =
    model.injection === 'none'
      ? undefined
      : spectrumOf(model.injection, scope, spacing, { gamma: div(scope.get('L_inj'), REST_ENERGY) });
  const initial =
    typeof model.initial === 'string'
      ? populate(model.initial, values.scope(qualified(name, 'initial'), 'initial'), spacing, scope.get('R_rad_start'))
      : model.initial && fromPopulation(model.initial);
  const sources = [injected, initial].filter((spectrum) => spectrum !== undefined);

  const full = model.zones === 2 ? acceleratorOn(gridOf(spacing), scope, model) : undefined;
  const extent = { top: Math.max(0, ...sources.map(({ gmax }) => Math.log(gmax.value))), cutoff: 0 };
  if (injected && full?.acceleration) {
    const duration = Math.max(scope.get('TStop_Acc').value - scope.get('TStart_Acc').value, 1e-9);
    const window = { duration, strength: full.strength };
    const from = Math.log(injected.gmax.value);
    const { top, cutoff } = acceleratedExtent(full.acceleration, full.loss, full.leak, from, window, resolution);
    extent.top = Math.max(extent.top, top);
    extent.cutoff = initial ? 0 : cutoff;
  }
  const grid = gridFor(extent, resolution);
  return {
    scope,
    model,
    resolution,
    grid,
    accelerator: full && (grid.spacing === spacing ? cutTo(grid.size, full) : acceleratorOn(grid, scope, model)),
    injection: injected && onGrid(injected, grid),
    initial: initial && onGrid(initial, grid),
    sources,
  };
}
