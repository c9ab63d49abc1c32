import { frequencyRange } from '../../data/describe.js';
import type { ReadOptions } from '../../data/options.js';
import { DOMINGUEZ_Z_MAX } from '../../model/ebl-dominguez.js';
import { InputError } from '../../numerics/input-error.js';
import { type Entry, isDated, readEntries } from './entries.js';
import { findFlare, windowAround } from './find-flare.js';
import { baselineStart, flareStarts, type Starts, steadyStarts } from './starts.js';
import { type Draft, projectText } from './text.js';

/** About 10 GeV, above which the EBL starts to absorb. */
const ABSORBED_ABOVE = 2.4e24;

const partsOf = (entries: Entry[]) => entries.flatMap(({ parts }) => parts);

function duration(days: number): string {
  const [unit, perDay] = days >= 2 ? ['days', 1] : days >= 1 / 12 ? ['hours', 24] : ['minutes', 1440];
  return `${Number((days * perDay).toPrecision(2))} ${unit}`;
}

function withParameters(entry: Entry): Draft['entries'][number] {
  const [part] = entry.parts;
  const parameters: Starts = {};
  const reasons = { ...entry.reasons };
  if (part?.kind === 'lightcurve') {
    parameters.baseline = baselineStart(part);
    reasons.baseline = `steady flux, in ${part.unit.label.replace(/\s+/g, ' ')}`;
  } else if (part && (entry.parts.length > 1 || !isDated(entry))) {
    parameters.systematic = 0.1;
    reasons.systematic = 'for points from different instruments and times';
  }
  return { ...entry, parameters, reasons };
}

function requireData(entries: Entry[]): void {
  const faults = entries.flatMap(({ fault }) => fault ?? []);
  if (faults.length < entries.length) return;
  if (faults.length === 1) throw faults[0];
  throw new InputError('none of the files can be used as it is', faults.map(({ message }) => message).join('\n  '));
}

/** A commented project for these data files, to be saved in `folder`, and the files that it has to leave out. */
export async function draftProject(
  files: string[],
  z: number,
  options: ReadOptions,
  folder: string,
): Promise<{ text: string; findings: string[]; faults: InputError[] }> {
  let entries = await readEntries(files, options);
  requireData(entries);
  const findings: string[] = [];
  const flare = findFlare(partsOf(entries));
  if (flare) findings.push(`The data peak near MJD ${flare.peak.toFixed(3)}, for about ${duration(flare.width)}.`);
  const window = flare && !options.window ? windowAround(flare) : undefined;
  if (window) {
    findings.push(`They go on for much longer, so only MJD ${window[0]} to ${window[1]} is fitted.`);
    const inside = await readEntries(files, { ...options, window });
    entries = files.flatMap((file) => {
      const ofFile = (all: Entry[]) => all.filter((entry) => entry.file === file);
      return ofFile(ofFile(entries).some(isDated) ? inside : entries);
    });
  }

  const parts = partsOf(entries);
  const absorbed = parts.some((part) => frequencyRange(part)[1] > ABSORBED_ABOVE);
  const ebl = absorbed && z <= DOMINGUEZ_Z_MAX ? 'dominguez' : 'none';
  const undated = parts.flatMap(({ rows }) => rows.filter(({ mjd, nu }) => mjd === null && nu !== undefined));
  if (!flare && undated.length === 0) throw new InputError('the light curves have no dates', 'Remove mjd: none.');
  const draft: Draft = {
    z,
    ebl,
    findings,
    flare: flare && (await flareStarts(flare, z, { ebl })),
    steady: undated.length > 0 ? await steadyStarts(undated, z, { ebl }) : undefined,
    entries: entries.map(withParameters),
  };
  return { text: projectText(draft, folder), findings, faults: entries.flatMap(({ fault }) => fault ?? []) };
}
