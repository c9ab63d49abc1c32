import { type Atom, atomsOf, DIMENSIONS, type Powers } from './atoms.js';

export interface Unit extends Atom {
  /** Values are log10 of the quantity. */
  log: boolean;
  /** An energy was named, even if it cancels: keV/cm²/s/keV is not a photon flux. */
  namesEnergy: boolean;
}

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺';
const LONGEST = 200;

/** Brings Unicode, LaTeX, FITS and CDS spellings to one, in which every power follows a caret. */
function normalise(text: string): string {
  return text
    .replace(/[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+/g, (run) => `^${run.replace(/./g, (c) => '0123456789-+'[SUPERSCRIPTS.indexOf(c)])}`)
    .replace(/[−–]/g, '-')
    .replace(/[µμ]|\\mu\s*|micro(?=jy)/gi, 'u')
    .replace(/\u212b|\\AA/g, 'Å')
    .replace(/\bc\.u\.|\bcrab units?/gi, 'Crab')
    .replace(/\\(mathrm|rm|text|times|[,; ])|[×·⋅~]|(?<![a-z])x(?=\s*1)/gi, ' ')
    .replace(/[${}]/g, '')
    .replace(/\*\*/g, '^')
    .replace(/\s+/g, ' ')
    .replace(/ ?\^ ?(?:\( ?([+-]?\d+) ?\))?/g, '^$1')
    .replace(/(?<![\d.^])10([+-]\d)/g, '10^$1')
    .replace(/([a-zÅ])\(([+-]?\d+)\)/gi, '$1^$2')
    .replace(/\bper\b/gi, '/');
}

const TOKEN = /[ *]+|\^[+-]?\d+|(?<=[a-zÅ)])[+-]?\d+|(?<![a-zÅ)\d])(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[a-zÅ]+|./gi;

function multiply(into: Unit, factor: Atom, power: number): void {
  // Dividing gives m-2 as exactly 1e-4, which a negative power does not.
  into.scale = power < 0 ? into.scale / factor.scale ** -power : into.scale * factor.scale ** power;
  for (const dimension of DIMENSIONS) {
    into.powers[dimension] = (into.powers[dimension] ?? 0) + (factor.powers[dimension] ?? 0) * power;
  }
  into.namesEnergy ||= factor.powers.energy !== undefined && factor.powers.energy !== 0;
}

/** Consumes tokens up to a closing bracket. All that follows a slash divides, as in astropy: `erg/cm2 s`. */
function product(tokens: string[], nested: boolean): Unit | undefined {
  const unit: Unit = { scale: 1, powers: {}, log: false, namesEnergy: false };
  let sign = 1;
  let complete = false;
  for (let token = tokens.shift(); token !== undefined; token = tokens.shift()) {
    if (token === ')') return nested && complete ? unit : undefined;
    if (token === '/') {
      sign = -1;
      complete = false;
      continue;
    }
    let factors: Atom[] | undefined;
    if (token === '(') {
      const inner = product(tokens, true);
      unit.namesEnergy ||= inner?.namesEnergy ?? false;
      factors = inner && [inner];
    } else {
      factors = /^[\d.]/.test(token) ? [{ scale: Number(token), powers: {} }] : atomsOf(token);
    }
    if (!factors) return undefined;
    const power = tokens[0]?.startsWith('^') ? Number(tokens.shift()?.slice(1) || Number.NaN) : 1;
    // In "erg/cm-2" the writer meant one division, not two. Nothing tells which, so it is refused.
    if (sign < 0 && power < 0 && !/^[\d.]/.test(token)) return undefined;
    for (const [i, factor] of factors.entries()) multiply(unit, factor, sign * (i === factors.length - 1 ? power : 1));
    complete = true;
  }
  return !nested && complete ? unit : undefined;
}

/** A unit in astropy, FITS, CDS, LaTeX or everyday spelling, or undefined if it is none. */
export function parseUnit(text: string): Unit | undefined {
  if (text.length > LONGEST) return undefined;
  const logarithm = /^\s*(?:log10|log|dex)\s*\((.*)\)\s*$/i.exec(text);
  const plain = normalise(logarithm?.[1] ?? text).trim();
  if (/[a-z)][\^+-]*\d+\.\d/i.test(plain)) return undefined;
  const tokens: string[] = [];
  for (const { 0: token, index } of plain.matchAll(TOKEN)) {
    if (/^[ *]+$|^\.$/.test(token)) continue;
    const isPower = /^[+-]?\d+$/.test(token) && /[a-zÅ)]/i.test(plain[index - 1] ?? '');
    tokens.push(isPower ? `^${token}` : token);
  }
  const unit = product(tokens, false);
  return unit && unit.scale > 0 && Number.isFinite(unit.scale) ? { ...unit, log: logarithm !== null } : undefined;
}

export function hasPowers(unit: Atom, powers: Powers): boolean {
  return DIMENSIONS.every((dimension) => (unit.powers[dimension] ?? 0) === (powers[dimension] ?? 0));
}
