import type { Channel } from '../model/source.js';
import type { Problem } from './problem.js';

type Observing = Pick<Problem, 'datasets'> & { outputs?: { lightcurves: { channel: Channel }[] } };

/** The highest frequency that a project observes, at which the blob has to be transparent. */
export function highestFrequency({ datasets, outputs }: Observing): number | undefined {
  const channels = [
    ...datasets.flatMap((dataset) => (dataset.kind === 'lightcurve' ? [dataset.measure] : [])),
    ...(outputs?.lightcurves ?? []).map(({ channel }) => channel),
  ];
  // A band's photons are mostly at its lower edge, and its upper one may be open.
  const frequencies = [
    ...channels.map((channel) => ('band' in channel ? channel.band[0] : channel.nu)),
    ...datasets.flatMap(({ rows }) => rows.map(({ nu }) => nu ?? 0)),
  ];
  return frequencies.reduce((most, nu) => Math.max(most, nu), 0) || undefined;
}
