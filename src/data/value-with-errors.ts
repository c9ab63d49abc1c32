import { isNumeric } from './numbers.js';

const NUMBER = String.raw`[\d.,]+(?:e[+-]?\d+)?`;
const VALUE = `(?<value>[+-]?${NUMBER})`;
const FORMS = [
  `${VALUE}(?:±|\\+/?-)(?<both>${NUMBER})`,
  // 1.2(3) is left out: its error may be 3 or 0.3.
  String.raw`${VALUE}\((?:±|(?=\d*[.,]))(?<both>${NUMBER})\)`,
  String.raw`${VALUE}\^?\+(?<high>${NUMBER})[_/]?-(?<low>${NUMBER})`,
  String.raw`${VALUE}_?-(?<low>${NUMBER})[\^/]?\+(?<high>${NUMBER})`,
].map((form) => new RegExp(`^${form}$`, 'i'));
const SHARED_POWER = /^\((.*)\)(?:[x×*·]10\^?|e)([+-]?\d+)$/i;

/** The value, the lower and the upper error in a cell such as `1.2 ± 0.1`, `1.2^{+0.2}_{-0.1}` or `(1.2 ± 0.1)e-11`. */
export function splitErrors(cell: string): [string, string, string] | undefined {
  if (cell.length > 100 || !/[±+(]/.test(cell) || /\d\s+\d/.test(cell)) return undefined;
  const plain = cell.replace(/[\s{}]/g, '').replace(/[‐-–]/g, '-');
  const [, inside = plain, power] = SHARED_POWER.exec(plain) ?? [];
  const text = inside.replace(/[x×]10\^?(?=[+-]?\d)/g, 'e');
  const groups: Record<string, string | undefined> | undefined = FORMS.find((form) => form.test(text))?.exec(
    text,
  )?.groups;
  if (!groups) return undefined;
  const [value, low, high] = [groups.value, groups.low ?? groups.both, groups.high ?? groups.both].map((number = '') =>
    power ? `${number}e${power}` : number,
  );
  // In 1.2 ± 0.1 × 10^-11 the power may belong to both numbers, or to the error alone.
  if (text !== inside && !/e/i.test(value)) return undefined;
  return [value, low, high].every(isNumeric) ? [value, low, high] : undefined;
}
