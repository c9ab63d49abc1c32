import type { Frame } from '../model/simulation-types.js';
import type { Source } from '../model/source.js';
import { DAY } from '../numerics/constants.js';
import type { Project } from './project.js';

/** Converts times of any frame to observer seconds after t0, to tell how long a run must last. */
export class Clock {
  /** The MJD of observer time 0, if the source is dated. */
  readonly origin: number | undefined;

  constructor(
    private readonly source: Source,
    private readonly values: Partial<Record<string, number>>,
  ) {
    this.origin = values.t0 ?? values[`${source.flares[0]}.t0`];
  }

  private read(flare: string, name: string): number | undefined {
    return this.values[`${flare}.${name}`] ?? this.values[name];
  }

  /** When a flare's comoving time is seen. */
  fromBlob(time: number, flare: string): number {
    const start = ((this.read(flare, 't0') ?? 0) - (this.origin ?? 0)) * DAY;
    return start + this.fromSource(time) / (this.read(flare, 'beam_obj') ?? 1);
  }

  private fromSource(time: number): number {
    return time * (1 + (this.values.z_cosm ?? 0));
  }

  /** The observer time at which the last of these exposures ends. */
  end(times: number[], exposure: number, frame: Frame = 'observer'): number {
    const last = times.reduce((most, time) => Math.max(most, time), 0) + exposure / 2;
    if (frame === 'blob') return Math.max(0, ...this.source.flares.map((flare) => this.fromBlob(last, flare)));
    return frame === 'source' ? this.fromSource(last) : last;
  }

  /** The last observer time that a project's outputs and data ask for, or 0. */
  lastNeeded({ outputs, datasets }: Project): number {
    const rows = datasets.flatMap((dataset) => dataset.rows);
    return [
      ...outputs.lightcurves.map(({ times, exposure, view }) => this.end(times, exposure, view.frame)),
      ...outputs.seds.map(({ time, exposure, view }) => this.end([time], exposure, view.frame)),
      ...outputs.electrons.map(({ times, flare }) => this.fromBlob(this.end(times, 0), flare)),
      ...rows.map(({ mjd, exposure }) => (mjd && this.origin ? (mjd - this.origin) * DAY + exposure / 2 : 0)),
    ].reduce((most, time) => Math.max(most, time), 0);
  }
}
