import { DAY, ELECTRON_VOLT } from '../../numerics/constants.js';

export const DIMENSIONS = ['energy', 'length', 'time', 'count', 'crab'] as const;
export type Powers = Partial<Record<(typeof DIMENSIONS)[number], number>>;

/** One named unit: its size in cgs, and its dimension. */
export interface Atom {
  scale: number;
  powers: Powers;
}

const PREFIXES: Record<string, number> = {
  a: 1e-18,
  f: 1e-15,
  p: 1e-12,
  n: 1e-9,
  u: 1e-6,
  m: 1e-3,
  c: 1e-2,
  k: 1e3,
  M: 1e6,
  G: 1e9,
  T: 1e12,
  P: 1e15,
};

/** Spellings, the prefixes they take, size, dimension. Photons are pure numbers; a detector's counts are not. */
const DEFINITIONS: [string, string, number, Powers][] = [
  ['erg ergs', '', 1, { energy: 1 }],
  ['J', '', 1e7, { energy: 1 }],
  ['eV', 'mkMGTP', ELECTRON_VOLT, { energy: 1 }],
  ['W', 'afpnum', 1e7, { energy: 1, time: -1 }],
  ['Jy', 'numkM', 1e-23, { energy: 1, length: -2 }],
  ['jansky', '', 1e-23, { energy: 1, length: -2 }],
  ['Hz', 'kMGTP', 1, { time: -1 }],
  ['m', 'numck', 100, { length: 1 }],
  ['micron microns', '', 1e-4, { length: 1 }],
  ['Angstrom Angstroms AA A Å Ang', '', 1e-8, { length: 1 }],
  ['s', 'mkM', 1, { time: 1 }],
  ['sec secs second seconds', '', 1, { time: 1 }],
  ['min minute minutes', '', 60, { time: 1 }],
  ['h hr hour hours', '', 3600, { time: 1 }],
  ['d day days', '', DAY, { time: 1 }],
  ['yr year years', '', 365.25 * DAY, { time: 1 }],
  ['ph phot photon photons', '', 1, {}],
  ['ct cts cnt count counts c', '', 1, { count: 1 }],
  ['cps', '', 1, { count: 1, time: -1 }],
  ['Crab', 'm', 1, { crab: 1 }],
  ['CU', '', 1, { crab: 1 }],
  ['%', '', 0.01, {}],
];

const ATOMS = new Map<string, Atom>();
for (const [spellings, prefixes, scale, powers] of DEFINITIONS) {
  for (const name of spellings.split(' ')) {
    ATOMS.set(name, { scale, powers });
    for (const prefix of prefixes) ATOMS.set(prefix + name, { scale: scale * PREFIXES[prefix], powers });
  }
}

/** Milli and mega differ by case alone, so only these miscased spellings of them are safe. */
const MISCASED: Record<string, string> = { Mev: 'MeV', MEV: 'MeV', mjy: 'mJy', mJY: 'mJy' };

function lookUp(word: string): Atom | undefined {
  const exact = ATOMS.get(Object.hasOwn(MISCASED, word) ? MISCASED[word] : word);
  if (exact) return exact;
  const matches = [...ATOMS.keys()].filter((name) => name.toLowerCase() === word.toLowerCase());
  if (matches.length !== 1) return undefined;
  // Who writes both cases means the prefix as written: mHz is not MHz, nor MCrab mCrab.
  const otherPrefix = /^[mp]/i.test(word) && word[0] !== matches[0][0] && ATOMS.has(word.slice(1));
  const isOneCase = word === word.toLowerCase() || (word === word.toUpperCase() && word.length > 2);
  return otherPrefix && !isOneCase ? undefined : ATOMS.get(matches[0]);
}

/** The units in a run of letters: one, or two where a space was left out after erg, ph or eV, as in `ergcm-2`. */
export function atomsOf(word: string): Atom[] | undefined {
  const whole = lookUp(word);
  if (whole) return [whole];
  const halves = /^(ergs?|ph|[kMGT]eV)(cm|m|s)$/i.exec(word)?.slice(1).map(lookUp);
  return halves?.every((half) => half !== undefined) ? halves : undefined;
}
