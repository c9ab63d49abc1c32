import { total } from '../../numerics/lists.js';
import { type Label, SCRIPT, type Span } from './label.js';

/** The width of a text in text heights. */
type Measure = (text: string, italic: boolean) => number;

/** Advance widths in hundredths of the text height, which Arimo, Helvetica and Arial share. */
const ADVANCES: [number, string][] = [
  [22, "'ijl’"],
  [28, ' !,./:;I[\\]ft|'],
  [33, '()-`r{}·²'],
  [40, '"*τ'],
  [50, '^Jcksvxyzνγ'],
  [56, '#$0123456789?L_abdeghnopqu–±χ'],
  [58, '+<=>~−×'],
  [62, 'FTZσ'],
  [67, '&ABEKPSVXYΔ'],
  [72, 'CDHNRUw'],
  [78, 'GOQ'],
  [83, 'Mm'],
  [92, '%W'],
  [102, '…@'],
];
const KNOWN = new Map(ADVANCES.flatMap(([width, letters]) => Array.from(letters, (letter) => [letter, width / 100])));

/** Other letters are taken to be wide, since too much room does no harm. */
const guess = (letter: string) => (/\p{Ll}/u.test(letter) ? 0.7 : 1);

let measure: Measure = (text) =>
  Array.from(text).reduce((sum, letter) => sum + (KNOWN.get(letter) ?? guess(letter)), 0);

/** A page has whatever font the reader's system picks, which can be a fifth wider, so it measures its own text. */
export function measureTextWith(own: Measure): void {
  measure = own;
}

const spanWidth = ({ text, style }: Span) =>
  measure(text, style === 'italic') * (style === 'sup' || style === 'sub' ? SCRIPT.size : 1);

/** In text heights. */
export const labelWidth = (label: Label): number => label.reduce((sum, span) => sum + spanWidth(span), 0);

/** Whether the label's width in a file is known, and not guessed. */
export const isMeasured = (label: Label): boolean =>
  label.every(({ text }) => Array.from(text).every((letter) => KNOWN.has(letter)));

/** A name cut to fewer letters than this says nothing. */
const FEWEST_LETTERS = 10;

/** The label's first `count` letters, and an ellipsis. */
function opening(label: Label, count: number): Label {
  const spans = label.flatMap((span) => {
    const letters = Array.from(span.text).slice(0, Math.max(count, 0));
    count -= letters.length;
    return letters.length ? [{ ...span, text: letters.join('') }] : [];
  });
  return [...spans, { text: '…' }];
}

/**
 * The label within `room` text heights. Its longest spans lose their middles, since names differ most at their ends.
 * If that is not enough, it loses its end.
 */
export function shortened(label: Label, room: number): Label {
  const letters = label.map(({ text }) => Array.from(text));
  const kept = letters.map(({ length }) => length);
  let short = label;
  while (labelWidth(short) > room + 1e-9) {
    const longest = kept.indexOf(Math.max(...kept));
    if (kept[longest] <= FEWEST_LETTERS) break;
    kept[longest] -= Math.ceil(kept[longest] / 20);
    const [head, tail] = [Math.ceil(kept[longest] / 2), Math.floor(kept[longest] / 2)];
    const text = [...letters[longest].slice(0, head), '…', ...letters[longest].slice(-tail)].join('');
    short = short.with(longest, { ...label[longest], text });
  }
  const whole = short;
  for (let count = total(kept); count > 0 && labelWidth(short) > room + 1e-9; count--) short = opening(whole, count);
  return short;
}
