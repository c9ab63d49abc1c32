import { isAbsolute, relative, resolve, sep } from 'node:path';
import { describeMeasure } from '../../data/describe.js';
import { counted } from '../../data/table.js';
import { yamlNumber, yamlText } from '../../data/yaml-text.js';
import { infoOf } from '../file/names.js';
import type { Entry } from './entries.js';
import type { Starts } from './starts.js';

export interface Draft {
  z: number;
  ebl: 'none' | 'dominguez';
  /** Sentences on what was found in the data. */
  findings: string[];
  flare?: Starts;
  steady?: Starts;
  entries: (Entry & { parameters: Starts })[];
}

const PLAIN = /^[\w.]+( [\w.*/-]+)+$|^[\w./-]*[a-z_][\w/-]*\.[a-z]+$/i;

/** A value in YAML's one-line style. */
function inline(value: unknown): string {
  // Words, paths and ties need no quotes. Whatever YAML might take for something else gets them.
  if (typeof value === 'string') return PLAIN.test(value) ? value : yamlText(value);
  if (typeof value === 'number') return yamlNumber(value);
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  return `{ ${Object.entries(value)
    .map(([key, item]) => `${yamlText(key)}: ${inline(item)}`)
    .join(', ')} }`;
}

/** Text from a user's file must not be able to end its comment. */
const commented = (text: string, indent = '') =>
  text.split(/[\n\r\u0085\u2028\u2029]/).map((line) => `${indent}# ${line.replace(/\p{Cc}/gu, ' ')}`);
const keyLine = (key: string, value: unknown, remark?: string) =>
  `${key}: ${inline(value)}${remark ? `  # ${remark}` : ''}`;

function parameterLines(starts: Starts, indent: string): string[] {
  return Object.entries(starts).map(([name, value]) => {
    const { meaning, unit } = infoOf(name);
    return indent + keyLine(name, value, unit ? `${meaning} (${unit})` : meaning);
  });
}

function entryLines(
  { file, options, reasons, parameters, parts, fault }: Draft['entries'][number],
  folder: string,
): string[] {
  const { name, ...rest } = options;
  const inFolder = relative(folder, resolve(file));
  const path = (isAbsolute(file) && inFolder.startsWith('..') ? file : inFolder).replaceAll(sep, '/');
  const lines = Object.entries({ name, file: path, ...rest, ...parameters }).map(
    ([key, value], k) => (k === 0 ? '- ' : '  ') + keyLine(key, value, reasons[key]),
  );
  if (fault) return commented([`Left out: ${fault.problem}`, `  ${fault.remedy}`, ...lines].join('\n'), '  ');
  const rows = counted(
    parts.reduce((sum, part) => sum + part.rows.length, 0),
    'row',
  );
  const about =
    parts.length > 1 ? `an SED of ${rows} in ${parts.length} datasets` : `${rows} of ${describeMeasure(parts[0])}`;
  return [...commented(about, '  '), ...lines.map((line) => `  ${line}`)];
}

/** The project file, with its paths relative to `folder`. */
export function projectText({ z, ebl, findings, flare, steady, entries }: Draft, folder: string): string {
  const flareModel = [
    '  zones: 2  # an accelerator feeds the radiating blob; 1 injects straight into the blob',
    '  injection: pl  # a power law from gmin to gmax',
    '  crossing: sphere  # light crossing smears the flux',
    '  ic_cooling: false  # Compton cooling; the fit warns if it would matter',
  ];
  const lines = [
    '# Written by flarefit init. The starts and priors only suit the scale of the data: check them before you publish.',
    ...findings.flatMap((finding) => commented(finding)),
    'version: 1',
    '',
    'model:',
    ...(flare ? flareModel : []),
    `  ebl: ${ebl}  # absorption of gamma rays on their way; mark corrected data with deabsorbed: true`,
    '',
    '# A number fixes a parameter, a prior frees it, and an expression ties it to others. Times are comoving.',
    'parameters:',
    ...parameterLines({ z_cosm: z, ...flare }, '  '),
    ...(flare ? [] : ['', 'flares: []  # none of the data are dated']),
    ...(steady
      ? [
          '',
          '# A static blob. Undated points constrain it alone.',
          'steady:',
          '  - name: steady',
          '    electrons: bkn',
          '    parameters:',
          ...parameterLines(steady, '      '),
        ]
      : []),
    '',
    'data:',
    ...entries.flatMap((entry, k) => [...(k > 0 ? [''] : []), ...entryLines(entry, folder)]),
  ];
  return `${lines.join('\n')}\n`;
}
