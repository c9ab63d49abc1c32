import { findBand } from '../names.js';
import type { Table } from '../table.js';

/** The rows between two rows of `NO`. */
export interface Block {
  /** The comment above it that says what it holds. */
  title: string;
  /** Indices in the table. */
  rows: number[];
  /** Whether a model's value follows the data, as in the first panel of an XSPEC plot. */
  hasModel: boolean;
}

/** The Burst Analyser joins words: `xrtpcgamma` is a photon index, `batSNR5ecf` a conversion factor. */
const NOT_A_FLUX =
  /\b(ratios?|index|indices|hardness|hr|residuals?|delchi|background|bkg)\b(?![ -](?:sub|corr))|^\S*(gamma|ecf)(_\w+)?$/i;
const BURST_ANALYSER = /^(?:xrt(?:wt|pc)(?:slew)?|(\w*bat\S*?|uvot\S*?))(flux|density)(?:_(\w+))?$/i;

const saysWhat = (comment: string) =>
  NOT_A_FLUX.test(comment) ||
  BURST_ANALYSER.test(comment) ||
  findBand(comment) !== undefined ||
  /\b(data|upper limits?|hard|medium|soft)\b/i.test(comment);

/** The title that a comment gives the rows under it, if any. A long one is a remark, unless it opens a later block. */
export function blockTitle(comment: string, mustBeShort: boolean): string | undefined {
  if (/^(mjd|time|met)\b/i.test(comment))
    return /rate|flux|count/i.test(comment) ? undefined : /\b(ratio|index|hardness|hr|gamma|ecf)\b/i.exec(comment)?.[0];
  const isAboutFile = /^data covers/i.test(comment) || (mustBeShort && comment.split(/\s+/).length > 4);
  return !isAboutFile && comment.length < 200 && saysWhat(comment) ? comment : undefined;
}

/** What sets a block's flux apart from the others'. The camera's modes do not: WT and PC data make one light curve. */
function measured(title: string, comments: string[]): { label: string; band?: [string, string] } {
  const analyser = BURST_ANALYSER.exec(title);
  if (analyser) return { label: [analyser[1] ?? 'xrt', analyser[2], analyser[3]].filter(Boolean).join('-') };
  const name = /\b(hard|medium|soft)\b/i.exec(title)?.[1].toLowerCase();
  const about =
    name &&
    comments
      .flatMap((text) => text.split(/(?=\b(?:hard|medium|soft)\b)/i))
      .find((text) => text.toLowerCase().startsWith(name) && findBand(text));
  const band = (findBand(title) ?? findBand(about ?? ''))?.band;
  return { label: name ?? band?.join('-') ?? '', band };
}

/** Drops the blocks that hold no flux, and labels the others by what they measure. */
export function labelBlocks(table: Table, blocks: Block[], comments: string[], isSpectrum: boolean): void {
  const [{ cells: x }] = table.columns;
  const labels = table.lines.map(() => '');
  const bands = table.lines.map(() => '');
  const seen = new Map<string, Set<unknown>>();
  const remarks = comments.slice(0, 100);
  for (const [k, { title, rows, hasModel }] of blocks.entries()) {
    const isResidual = isSpectrum && blocks[0].hasModel && !hasModel;
    if (isResidual || NOT_A_FLUX.test(title)) {
      for (const row of rows) table.flagged.set(row, `not a flux (${isResidual ? 'a panel of residuals' : title})`);
      continue;
    }
    const { label, band } = measured(title, remarks);
    const before = seen.get(label) ?? new Set();
    // A block at the times of an earlier one measures something else.
    const isRepeat = 2 * rows.filter((row) => before.has(x[row])).length > rows.length && !/upper limit/i.test(title);
    for (const row of rows) {
      labels[row] = isRepeat ? `block${k + 1}` : label;
      bands[row] = band?.join(' to ') ?? '';
      before.add(x[row]);
    }
    seen.set(label, before);
  }
  if (labels.some(Boolean))
    table.columns.push({
      name: 'series',
      meaning: isSpectrum ? 'instrument' : 'band',
      cells: labels.map((label) => label || 'block1'),
      places: bands,
    });
}
