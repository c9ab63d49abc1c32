// Step sizes, and each move's share of the work.
import { clamp, range, total } from '../../../numerics/lists.js';
import { combination } from '../../matrices.js';
import { MOVES, type MoveName } from '../moves/table.js';

export interface Tuned {
  name: MoveName;
  scale: number;
  share: number;
  /** Its calls in warm-up, their work, and by how much they renewed each coordinate. Earlier rounds count less. */
  calls: number;
  work: number;
  renewed: number[];
}

export function startTuning(names: readonly MoveName[]): Tuned[] {
  const sum = total(names.map((name) => MOVES[name].weight ?? 1));
  return names.map((name) => {
    const { scale, weight = 1, work } = MOVES[name];
    return { name, scale: scale?.start ?? 1, share: weight / sum, calls: 1, work, renewed: [] };
  });
}

/** Calls of each move for a unit of work. */
export const ratesOf = (tuning: readonly Tuned[]): number[] =>
  tuning.map(({ share, calls, work }) => (share * calls) / Math.max(work, calls));

/** Enters a call in a walker's own record, and takes a Robbins-Monro step of its size toward the move's goal. */
export function enter(record: Tuned, work: number, acceptance: number, jumps: number[]): void {
  const limits = MOVES[record.name].scale;
  record.calls++;
  record.work += work;
  // A jump of √2 standard deviations is as far as an independent draw's.
  record.renewed = jumps.map((jump, k) => (record.renewed[k] ?? 0) + Math.min(1, jump ** 2 / 2));
  if (limits)
    record.scale = clamp(
      record.scale * Math.exp((acceptance - limits.goal) / (record.calls + 1) ** 0.6),
      limits.least ?? 1e-9,
      limits.most,
    );
}

/**
 * The tuning after the walkers' records of a round. Half of the work keeps its first shares, or a move that began badly
 * could never show its worth. The rest goes where it most shortens the squared times in which the coordinates are renewed.
 */
export function retune(tuning: readonly Tuned[], records: readonly Tuned[][]): Tuned[] {
  const size = Math.max(...records.flat().map(({ renewed }) => renewed.length));
  const merged = tuning.map((old, m) => {
    const own = records.map((record) => record[m]);
    const sum = (of: (record: Tuned) => number) => of(old) / 2 + total(own.map(of));
    const calls = own.map((record) => record.calls);
    const shift = total(own.map((record, i) => calls[i] * Math.log(record.scale / old.scale))) / (total(calls) || 1);
    return {
      ...old,
      scale: old.scale * Math.exp(shift),
      calls: sum((record) => record.calls),
      work: sum((record) => record.work),
      renewed: range(size).map((k) => sum((record) => record.renewed[k] ?? 0)),
    };
  });
  const speeds = merged.map(({ renewed, work, calls }) =>
    renewed.map((value) => (value + 1e-9) / Math.max(work, calls)),
  );
  const first = startTuning(tuning.map(({ name }) => name));
  let shares = first.map(({ share }) => share);
  for (let i = 0; i < 6; i++) {
    const rates = combination(speeds, shares);
    const merits = shares.map((share, m) => share * total(speeds[m].map((speed, k) => speed / rates[k] ** 3)));
    shares = merits.map((merit, m) => (first[m].share + merit / total(merits)) / 2);
  }
  return merged.map((tuned, m) => ({ ...tuned, share: shares[m] }));
}
