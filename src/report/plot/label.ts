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
