export interface Span {
  text: string;
  style?: 'italic' | 'sup' | 'sub';
}

/** Typeset text. A user's words enter as a plain span, so that nothing in them is ever read as markup. */
export type Label = Span[];

/** The size of raised and lowered text, and how far its baseline moves down, in text heights. */
export const SCRIPT = { size: 0.72, sup: -0.38, sub: 0.2 };

export const plain = (text: string): Label => [{ text }];

const STYLES = { '*': 'italic', '^': 'sup', _: 'sub' } as const;

/** Our own labels, with `*{italic}`, `^{raised}` and `_{lowered}` parts. Never give it a user's text. */
export function typeset(source: string): Label {
  return source
    .split(/([*^_]\{[^}]*\})/)
    .filter(Boolean)
    .map((part) =>
      /^[*^_]\{/.test(part)
        ? { text: part.slice(2, -1), style: STYLES[part[0] as keyof typeof STYLES] }
        : { text: part },
    );
}

export const minus = (text: string): string => text.replaceAll('-', '−');

export const powerOfTen = (exponent: number): Label => typeset(`10^{${minus(String(exponent))}}`);

/** A unit as files spell it (`1e-12 erg cm-2 s**-1`, `erg/cm^2/s`), with its exponents raised. */
export function unitLabel(unit: string): Label {
  const spelled = unit.replace(/^1(?:\.0*)?e\+?(-?)0*(\d+)/i, '10^$1$2');
  const exponent =
    /(?:(?:\^|\*\*)[{(]?(?=[-+]?\d)|(?<=\p{L})(?<!\d[eE]))([-+]?\d+(?:\.\d+)?)(?:(?<=[{(][-+\d.]+)[})])?/u;
  return spelled
    .split(exponent)
    .map((text, i): Span => (i % 2 ? { text: minus(text), style: 'sup' } : { text }))
    .filter((span) => span.text);
}

/** The label on one line of plain text, for CSV files and screen readers. */
export function labelText(label: Label): string {
  const sign = { sup: '^', sub: '_', italic: '', upright: '' };
  return label.map(({ text, style }) => sign[style ?? 'upright'] + text.replaceAll('−', '-')).join('');
}

/** The width in text heights, near enough to Helvetica's for layout without loading a font. */
export function labelWidth(label: Label): number {
  let width = 0;
  for (const { text, style } of label) {
    for (const letter of text) {
      const narrow = /[ .,:;()/ijlftrI-]/.test(letter);
      const em = narrow ? 0.29 : /[mwMW%]|[^\0-\u2fff]/.test(letter) ? 0.9 : /[A-Z]/.test(letter) ? 0.69 : 0.56;
      width += style === 'sup' || style === 'sub' ? em * SCRIPT.size : em;
    }
  }
  return width;
}

/** The label within `room` text heights. Its longest span loses its middle, since names differ most at their ends. */
export function shortened(label: Label, room: number): Label {
  const excess = labelWidth(label) - room;
  if (excess <= 0) return label;
  const longest = label.reduce((best, span) => (span.text.length > best.text.length ? span : best));
  const letters = Array.from(longest.text);
  const kept = Math.max(1, Math.floor((letters.length * (1 - (excess + 1) / labelWidth([longest]))) / 2));
  const text = [...letters.slice(0, kept), '…', ...letters.slice(-kept)].join('');
  return label.map((span) => (span === longest ? { ...span, text } : span));
}
