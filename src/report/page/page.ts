import type { Figure } from '../plot/figure.js';
import type { Label } from '../plot/label.js';

export interface Table {
  title: string;
  caption?: string;
  header: (string | Label)[];
  rows: (string | Label)[][];
  /** Set to show the table only when the reader opens it. */
  folded?: boolean;
}

/** Figures of one layout, of which a slider shows one at a time. */
export interface Slides {
  figures: Figure[];
  labels: string[];
  start: number;
}

export type Section = { figure: Figure } | { slides: Slides } | { table: Table };

export interface Verdict {
  state: 'good' | 'bad' | 'neutral';
  headline: string;
  lines: string[];
  warnings: string[];
}

/** A report as plain data. Every string in it is shown as text. */
export interface Page {
  title: string;
  subtitle: string;
  verdict?: Verdict;
  sections: Section[];
}

/** A page, and the figures of the same result as they go into files. */
export interface Report {
  page: Page;
  figures: Figure[];
}

/** Why a page or a part of it could not be made, without the stack. */
export const reasonOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export const figureSections = (figures: Figure[]): Section[] => figures.map((figure) => ({ figure }));

/** A table with no rows is left out, and so is a column with nothing in it. */
export function tableSections(tables: Table[]): Section[] {
  return tables
    .filter(({ rows }) => rows.length)
    .map((table) => {
      const filled = table.header.map((_, column) => table.rows.some((row) => row[column].length));
      const kept = (row: Table['header']) => row.filter((_, column) => filled[column]);
      return { table: { ...table, header: kept(table.header), rows: table.rows.map(kept) } };
    });
}
