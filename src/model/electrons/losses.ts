// The losses of a model, from its list of processes. Everything that needs a loss rate asks here.
import { add, div } from '../../numerics/elementwise.js';
import { type Tensor, zeros } from '../../numerics/tensor.js';
import type { Physics } from '../processes/physics.js';
import type { Energies, Loss, Site } from '../processes/process.js';
import type { Scope } from '../resolve.js';
import type { Zone } from '../simulation-types.js';
import { blobAt } from './blob.js';

/** A zone at some comoving times, which are only worked out if something changes with them. */
export function siteOf(scope: Scope, zone: Zone, timesOf: () => Tensor, expansion: boolean): Site {
  let known: Tensor | undefined;
  const times = () => (known ??= timesOf());
  if (zone === 'accelerator') {
    const blob = { radius: div(scope.get('Delta_R_acc'), 2), field: scope.get('B_acc') };
    return { scope, zone, blob, expanding: false, times };
  }
  return { scope, zone, blob: blobAt(scope, expansion ? times() : undefined), expanding: expansion, times };
}

export interface Rate {
  loss: Loss;
  rate: Tensor;
}

export function lossRates({ losses }: Physics, site: Site, energies: Energies): Rate[] {
  const rates: Rate[] = [];
  for (const loss of losses) {
    const rate = loss.rate(site, energies);
    if (rate) rates.push({ loss, rate });
  }
  return rates;
}

/** The sum of one kind of rate, on these energies. */
export function totalRate(rates: Rate[], kind: Loss['kind'], { gamma }: Energies): Tensor {
  const [first, ...more] = rates.filter(({ loss }) => loss.kind === kind).map(({ rate }) => rate);
  return first ? add(first, ...more) : zeros(gamma.rows, gamma.cols);
}
