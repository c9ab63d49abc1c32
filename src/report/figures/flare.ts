import { Clock } from '../../model/observer/clock.js';
import { qualified } from '../../model/resolve.js';
import type { Derived, Simulation, Zone } from '../../model/simulation-types.js';
import type { Rule } from '../plot/figure.js';
import { typeset } from '../plot/label.js';
import { logGrid } from './axes.js';

const SNAPSHOTS = 20;

/** One flare of a simulation. */
export class Flare {
  readonly duration: number;
  /** Observer seconds in a comoving one. */
  readonly dilation: number;
  /** The observer time at which it begins. */
  readonly start: number;
  readonly zones: Zone[];
  private scales?: Derived[];

  constructor(
    readonly simulation: Simulation,
    readonly name: string,
  ) {
    this.duration = simulation.duration(name);
    const clock = new Clock(simulation.source, simulation.parameters);
    this.start = clock.fromBlob(0, name);
    this.dilation = (clock.fromBlob(this.duration, name) - this.start) / this.duration;
    this.zones = simulation.source.model.zones === 2 ? ['accelerator', 'radiator'] : ['radiator'];
  }

  parameter(name: string): number | undefined {
    return this.simulation.parameters[qualified(this.name, name)] ?? this.simulation.parameters[name];
  }

  /** What tells this flare's figure from those of the others. */
  heading(name: string, title: string): { name: string; title: string } {
    const { flares } = this.simulation.source;
    if (flares.length < 2) return { name, title };
    return { name: `${name}-${flares.indexOf(this.name) + 1}`, title: `${title}: ${this.name}` };
  }

  /** Dashed lines at the Lorentz factors where gains and cooling balance. */
  equilibria(): Rule[] {
    this.scales ??= this.simulation.scales();
    const { scales } = this;
    return ['D', 'A'].flatMap((gain): Rule[] => {
      const scale = scales.find(({ name }) => name === qualified(this.name, `gamma_eq_${gain}`));
      if (!scale) return [];
      return [
        {
          kind: 'rule',
          name: scale.name,
          color: 'muted',
          axis: 'x',
          at: scale.value,
          label: typeset(`*{γ}_{eq,${gain}}`),
        },
      ];
    });
  }

  /** The comoving seconds over which the flare rises, roughly. */
  get rise(): number {
    const drives = ['TStop_Inj', 'TStop_Acc'].map((name) => this.parameter(name) || Infinity);
    return Math.max(Math.min(this.duration / 5, ...drives), this.duration / 1e4);
  }

  /** Whether the rise would be lost on a linear time axis, as it is beside a radio afterflare. */
  get brief(): boolean {
    return this.duration > 100 * this.rise;
  }

  /** Comoving times, evenly spaced in the logarithm: the rise is over in a small part of a run. */
  snapshots(): number[] {
    return logGrid(this.rise / 6, this.duration * (1 - 1e-9), SNAPSHOTS);
  }
}
