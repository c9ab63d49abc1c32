import { DAY } from '../../numerics/constants.js';
import { suggest } from '../nearest.js';
import type { DataEntry } from './data.js';
import type { Declarations, Written } from './declarations.js';
import { FLICKER_PARAMETERS } from './names.js';
import type { Free } from './prior.js';

const USUAL_AMPLITUDE: Free = { value: 0.1, prior: 'log-uniform', min: 0.005, max: 1 };

const rounded = (value: number) => Number(value.toPrecision(2));

/** The median gap between the distinct dates of some datasets, and the time from the first to the last, in seconds. */
function sampling(entries: DataEntry[]): { gap: number; span: number } | undefined {
  const dates = entries.flatMap(({ dataset }) => dataset.rows.flatMap(({ mjd }) => mjd ?? [])).sort((a, b) => a - b);
  const gaps = dates
    .slice(1)
    .map((mjd, i) => (mjd - dates[i]) * DAY)
    .filter((gap) => gap > 0)
    .sort((a, b) => a - b);
  if (gaps.length < 2) return undefined;
  return { gap: gaps[(gaps.length - 1) >> 1], span: (dates[dates.length - 1] - dates[0]) * DAY };
}

/** The dataset whose time scale an entry's process has: the first of its own file, or of the one that it names. */
function leaderOf(entry: DataEntry, entries: DataEntry[]): DataEntry {
  const name = entry.flicker?.with;
  const firstBeside = ({ place }: DataEntry) => entries.find((other) => other.place === place) ?? entry;
  if (name === undefined) return firstBeside(entry);
  const place = entry.place.at('flicker', 'with');
  if (entry.flicker?.timescale !== undefined) {
    throw entry.place
      .at('flicker', 'timescale')
      .error(`a shared process has one time scale, that of "${name}"`, 'Remove "timescale" here, or remove "with".');
  }
  const named = entries.find(({ dataset }) => dataset.name === name) ?? entries.find(({ stem }) => stem === name);
  if (!named) {
    const names = entries.map(({ dataset }) => dataset.name);
    throw place.error(`no dataset is named "${name}"`, suggest(name, names));
  }
  if (named.place === entry.place) {
    throw place.error('this names its own entry', 'Remove it: the datasets of one entry always share their flicker.');
  }
  if (!named.flicker) throw place.error(`"${name}" has no flicker to share`, `Add "flicker: true" to "${name}".`);
  if (named.flicker.with !== undefined) {
    const remedy = 'Name the dataset whose flicker has no "with". One of those that share a process must have none.';
    throw place.error(`"${name}" itself takes its flicker from "${named.flicker.with}"`, remedy);
  }
  return firstBeside(named);
}

/** Below the gaps flicker is white noise, and beyond the span it is a change of scale: the data cannot tell more. */
function usualTimescale(leader: DataEntry, members: DataEntry[]): Free {
  const dates = sampling(members);
  if (!dates) {
    throw leader.place
      .at('flicker')
      .error(
        'fewer than three dates cannot give a time scale',
        'Add "timescale", in seconds, or share the flicker of a light curve through "with".',
      );
  }
  const [min, max] = [rounded(dates.gap / 2), rounded(dates.span)];
  return { value: rounded(Math.sqrt(min * max)), prior: 'log-uniform', min, max };
}

/** A time scale in days, where seconds are meant, would quietly turn the flicker into white noise. */
function doubtAbout(timescale: Written, leader: DataEntry, members: DataEntry[]): string[] {
  const longest = typeof timescale === 'object' ? (timescale.max ?? timescale.value) : timescale;
  const gap = sampling(members)?.gap ?? 0;
  if (typeof longest === 'string' || longest > gap / 30) return [];
  return [
    `warning: ${leader.dataset.name}.flicker_timescale (${longest} s) is far below the ${rounded(gap)} s between ` +
      'its points, which it leaves uncorrelated. It is in seconds: a day is 86400',
  ];
}

/** Gives each flickering dataset its process, declares the amplitudes and time scales, and returns notes on them. */
export function declareFlicker(entries: DataEntry[], declarations: Declarations): string[] {
  const processes = new Map<DataEntry, DataEntry[]>();
  const notes: string[] = [];
  const chosen: string[] = [];
  const declare = (entry: DataEntry, key: 'amplitude' | 'timescale', usual: () => Free) => {
    const name = `flicker_${key}` as const;
    const written = entry.flicker?.[key];
    const value = written ?? usual();
    const place = entry.place.at('flicker', key);
    declarations.add(entry.dataset.name, name, value, FLICKER_PARAMETERS[name], place, written === undefined);
    if (written === undefined && typeof value === 'object')
      chosen.push(`${entry.dataset.name}.${name} from ${value.min} to ${value.max}${key === 'timescale' ? ' s' : ''}`);
  };
  for (const entry of entries) {
    if (!entry.flicker) continue;
    const { dataset, place } = entry;
    if (dataset.rows.every(({ mjd }) => mjd === null)) {
      const remedy = 'Give its date with "mjd", or use "systematic" for the scatter of undated points.';
      throw place.at('flicker').error(`"${dataset.name}" has no dates, and flicker is a process in time`, remedy);
    }
    const leader = leaderOf(entry, entries);
    dataset.flicker = leader.dataset.name;
    processes.set(leader, [...(processes.get(leader) ?? []), entry]);
    declare(entry, 'amplitude', () => USUAL_AMPLITUDE);
  }
  for (const [leader, members] of processes) {
    declare(leader, 'timescale', () => usualTimescale(leader, members));
    if (leader.flicker?.timescale !== undefined) notes.push(...doubtAbout(leader.flicker.timescale, leader, members));
  }
  return chosen.length ? [...notes, `Fitted under log-uniform priors: ${chosen.join('; ')}.`] : notes;
}
