import { Clock } from '../../model/observer/clock.js';
import { qualified } from '../../model/resolve.js';
import type { Derived, Simulation, Zone } from '../../model/simulation-types.js';
import { extent } from '../../numerics/lists.js';
import type { Rule } from '../plot/figure.js';
import { typeset } from '../plot/label.js';
import { linearGrid, logGrid } from './axes.js';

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

  /** The comoving times, within the run, between which a drive stands over its quiet level by a tenth of its most. */
  get driven(): [number, number] | undefined {
    const times = this.probes();
    const { injection, acceleration } = this.simulation.history([-1, ...times], this.name);
    const [first, last] = extent(
      [injection, acceleration].flatMap(([quiet, ...drive]) => {
        const least = quiet + 0.1 * (extent(drive)[1] - quiet);
        return times.filter((_, i) => drive[i] > least);
      }),
    );
    return first <= last ? [first, last] : undefined;
  }

  /** Rising comoving times that resolve both a brief early pulse and a late one, and flank each switch. */
  probes(): number[] {
    const edges = ['TStart_Inj', 'TStop_Inj', 'TStart_Acc', 'TStop_Acc']
      .flatMap((name) => this.parameter(name) ?? [])
      .flatMap((time) => [time * (1 - 1e-6), time * (1 + 1e-6)]);
    const grids = [...linearGrid(0, this.duration, 300), ...logGrid(this.duration / 1e5, this.duration, 200)];
    return [...new Set([...grids, ...edges.filter((time) => time < this.duration)])].sort((a, b) => a - b);
  }

  /** Whether it shines before it begins. */
  get quiet(): boolean {
    return this.simulation.history([-1], this.name).injection[0] > 0;
  }

  /** Whether it is a quiet state and nothing more. */
  get steady(): boolean {
    const { model } = this.simulation.source;
    const pulses = ['L_inj', 'TStop_Acc'].some((name) => this.parameter(name)) || model.accelerationProfile;
    return this.quiet && !pulses && !model.expansion;
  }

  /** The comoving seconds over which the flare rises, roughly. */
  get rise(): number {
    const stops = ['TStop_Inj', 'TStop_Acc'].map((name) => this.parameter(name) || Infinity);
    return Math.max(Math.min(this.duration / 5, ...stops, this.driven?.[1] ?? Infinity), this.duration / 1e4);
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

export const flaresOf = (simulation: Simulation): Flare[] =>
  simulation.source.flares.map((name) => new Flare(simulation, name));
