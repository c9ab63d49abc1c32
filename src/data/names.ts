import type { Role } from './options.js';
import type { Column } from './table.js';
import { findFilter, isSharedName } from './units/filters.js';
import { tryFrequency } from './units/frequency.js';
import { parseUnit } from './units/parse.js';

const NUMBER = String.raw`(\d+(?:\.\d+)?(?:e[+-]?\d+)?)`;
const SPECTRAL = '([kMGTP]?eV|[kMGT]?Hz)';
const RANGE = new RegExp(String.raw`${NUMBER}\s*${SPECTRAL}?\s*(?:[-–—_]|to)\s*${NUMBER}[\s_]*${SPECTRAL}`, 'i');
const THRESHOLD = new RegExp(String.raw`(?:E\s*)?(?:>|above)\s*${NUMBER}\s*${SPECTRAL}`, 'i');
const BRACKETS = /\[([^[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)/g;
const UNIT_SUFFIX = /[_ ]([mun]?Jy|[kMGT]?eV|[kMGT]?Hz|nm|um|angstrom|s|sec|seconds|days?)$/i;
const LONGEST = 200;

/** The band in text such as `0.1-100 GeV` or `>200 GeV`, and the text without it. */
export function findBand(text: string): { band: [string, string]; rest: string } | undefined {
  const range = RANGE.exec(text.slice(0, LONGEST));
  const threshold = THRESHOLD.exec(text.slice(0, LONGEST));
  const match = range ?? threshold;
  if (!match) return undefined;
  const [found, low, unit, high, highUnit] = match;
  const band: [string, string] = [`${low} ${unit ?? highUnit}`, range ? `${high} ${highUnit}` : 'inf'];
  return tryFrequency(band[0]) === undefined ? undefined : { band, rest: text.replace(found, '') };
}

export const isUnit = (text: string) =>
  parseUnit(text) !== undefined || /\b([mhb]?jd|met|utc?|tt|tai|tdb|(ab|vega)?mag|ab|vega)\b/i.test(text);

/** Takes apart a title such as `Photon Flux [0.1-100 GeV](photons cm-2 s-1)`. */
export function parseTitle(title: string): Omit<Column, 'cells'> {
  if (title.length > LONGEST) return { name: title };
  const logarithm = /^(log(?:10)?)\s*\((.*)\)(.*)$/i.exec(title.trim());
  if (logarithm && !logarithm[2].includes(')')) return parseTitle(`${logarithm[1]}_${logarithm[2]}${logarithm[3]}`);
  const { band, rest } = findBand(title) ?? { band: undefined, rest: title };
  let groups: string[] = [];
  let name = rest.replace(BRACKETS, (whole, square?: string, round?: string) => {
    const inside = (square ?? round ?? '').trim();
    if (inside === '+' || inside === '-') return whole;
    if (inside) groups.push(inside);
    return ' ';
  });
  // Alone in its brackets, Ks is a filter after a flux and kiloseconds after a time.
  const isPlace = (group: string) =>
    groups.length > 1
      ? tryFrequency(group) !== undefined
      : findFilter(group) !== undefined && fluxName(name) !== undefined;
  const at = groups.find(isPlace);
  groups = groups.filter((group) => group !== at);
  // A bracket that is no unit belongs to the name, unless it may be a unit misspelt.
  const units = groups.some(isUnit) ? groups.filter(isUnit) : groups.slice(-1);
  name = [name, ...groups.filter((group) => !units.includes(group))].join(' ').replace(/\s+/g, ' ').trim();
  const suffix = /\/(.+)$/.exec(name) ?? UNIT_SUFFIX.exec(name);
  if (units.length === 0 && suffix && isUnit(suffix[1]) && !/\d$/.test(name.slice(0, suffix.index))) {
    return { name: name.slice(0, suffix.index).trim(), unit: suffix[1].trim(), band };
  }
  return { name: name || title, unit: units.join(' ') || undefined, band, at };
}

const TIME = '(?:[mhb]?jd|met|(?:modified)?julian(?:date|day)|time(?:stamp)?|t|date|utc?|tai|tdb|obs)';
const around = (word: string, alone = '$^') =>
  new RegExp(`^(?:${TIME}+(?:${word})${TIME}*|(?:${word})${TIME}+|${alone})$`);
const SPECTRUM = '(?:log(?:10)?)?(?:e|energy|nu|freq|frequency|wavelength|wave|lambda)';

const PLAIN_ROLES: [Role, RegExp][] = [
  ['time', around('|(?:bin)?(?:mid(?:point)?|cent(?:er|re))|mean', 'tc|midpoint')],
  ['time_min', around('min|(?:bin)?start|begin|from', 'start')],
  ['time_max', around('max|(?:bin)?(?:stop|end)', 'stop|end')],
  ['time_bin', around('bin|(?:bin)?width|binsize|del(?:ta)?|duration', 'dt|binwidth|binsize|duration')],
  ['time_err', around('err(?:or)?|halfwidth', 'halfwidth')],
  ['exposure', /^(exposure(time)?|exptime|livetime|ontime)$/],
  ['nu', new RegExp(`^${SPECTRUM}(?:ref|ctr|eff|mean|obs|cent(?:er|re))?$`)],
  ['e_min', new RegExp(`^(?:${SPECTRUM}(?:min|lo|low|th|thr|threshold)|threshold)$`)],
  ['e_max', new RegExp(`^${SPECTRUM}(?:max|hi|high)$`)],
  ['filter', /^(filt(er)?(code|name|id)?|(pass|wave|energy)?band)$/],
  ['instrument', /^(instrument|instr?|telescope|observatory|mission|dataset|catalog(ue)?)$/],
];

function wordsOf(name: string): string[] {
  return name
    .replace(/ν/g, 'nu')
    .replace(/λ/g, 'lambda')
    .replace(/σ|Δ/g, 'err ')
    .replace(/\(\+\)|\+$/, ' hi')
    .replace(/\(-\)|-$/, ' lo')
    .replace(/^([+-])(.*)/, (_, sign: string, rest: string) => `${rest} ${sign === '+' ? 'hi' : 'lo'}`)
    .replace(/^lg/i, 'log')
    .split(/[^\p{L}\p{N}.]+|(?<!\d)\.|\.(?!\d)/u)
    .filter(Boolean);
}

/** The role of any column but the flux and its companions. */
export function plainRole(name: string): Role | undefined {
  if (name.length > 40) return undefined;
  const key = wordsOf(name.replace(/(?<=jd)\s*-\s*[\d.]+/i, '')).join('');
  return PLAIN_ROLES.find(([, pattern]) => pattern.test(key.toLowerCase()))?.[0];
}

/** Names of fluxes by family, in the order in which they are preferred where a table has several. */
export const FAMILIES = {
  sed: 'e2dnde|nufnu|vfv|lambdaflambda|sed',
  dnde: 'dnde|diffflux',
  flux: '(?:photon|ph|integral|int)?flux(?:density)?|fnu|flam(?:bda)?|f',
  eflux: 'eflux|energyflux',
  rate: '(?:count|net)?rate|counts',
  mag: 'mag(?:nitude)?|abmag',
};
export type Family = keyof typeof FAMILIES;

const ERROR = '(?:stat)?(?:err(?:or)?s?|unc(?:ert(?:ainty)?)?)(?:stat)?';
const SPREAD = `(?:${ERROR}|sigma|sig|std)`;
const LOW = '(?:n|l|m|lo|low|lower|minus|neg|down)';
const HIGH = '(?:p|u|h|hi|high|upper|plus|pos|up)';
const LIMIT = String.raw`(?:ul|ulim|uplim|upperlim(?:it)?)(?:\d\d)?`;

function patterns(flux: string): [Role, RegExp][] {
  const error = flux ? SPREAD : ERROR;
  const sided = (side: string, sign: string) =>
    `${flux}(?:${error}${side}|${side}${error}${flux ? `|${sign}` : ''})|(?:${error}|delta)${flux || '$^'}${side}`;
  const forms: [Role, string][] = [
    ['flux', flux || '$^'],
    ['flux_err', `${flux}${error}|(?:${error}|delta|d)${flux || '$^'}`],
    ['flux_errn', sided(LOW, 'neg')],
    ['flux_errp', sided(HIGH, 'pos')],
    ['flux_ul', `${flux}${LIMIT}|${LIMIT}${flux}${flux ? '' : `|is${LIMIT}|islimit|${LIMIT}flag|limitflag`}`],
  ];
  return forms.map(([role, form]) => [role, new RegExp(`^(?:log(?:10)?)?(?:${form})$`)]);
}

let fluxPatterns: [Family | undefined, [Role, RegExp][]][] | undefined;

export interface FluxName {
  role: Role;
  /** Undefined for a bare `error` or `is_ul`. */
  family?: Family;
  /** What else the name holds: `soft` in `flux_errl_soft`. */
  label: string;
}

/** What a name such as `e2dnde_errn`, `Flux Error`, `e_Vmag` or `flux_soft` says. */
export function fluxName(name: string): FluxName | undefined {
  // CDS marks a column's error with e_ and its limit flag with l_.
  if (name.length > LONGEST) return undefined;
  const spelt = name
    .replace(/^e_(?=.)/i, 'err_')
    .replace(/^l_(?=.)/i, 'ul_')
    .replace(/^(rate|flux|error|err)(\d)$/i, '$1_$2')
    .replace(/([a-z]+\d?)(mag(?:err)?)(?=$|_)|^([a-z]+\d?)(err)$/i, (whole, ...parts: (string | undefined)[]) => {
      const [band = '', rest] = parts[0] ? parts : parts.slice(2);
      return findFilter(band) || isSharedName(band) ? `${band}_${rest}` : whole;
    });
  const words = wordsOf(spelt);
  if (words.length > 8) return undefined;
  fluxPatterns ??= [
    ...Object.entries(FAMILIES).map(([family, names]): [Family, [Role, RegExp][]] => [
      family as Family,
      patterns(`(?:${names})`),
    ]),
    [undefined, patterns('')],
  ];
  // The label is the shortest run of words whose removal leaves a known name.
  for (let length = 0; length < words.length; length++) {
    for (let start = length ? words.length - length : 0; start >= 0; start--) {
      const key = words.toSpliced(start, length).join('').toLowerCase();
      for (const [family, forms] of fluxPatterns) {
        const role = forms.find(([, pattern]) => pattern.test(key))?.[0];
        if (role) return { role, family, label: words.slice(start, start + length).join('_') };
      }
    }
  }
  return undefined;
}
