import { clamp, total, zeros } from '../../numerics/lists.js';
import { glide, hop, type Outcome, type Terrain, type Walker } from './moves.js';
import { guidedHop, settledHop } from './settled-moves.js';

interface Move {
  apply(terrain: Terrain, walker: Walker, scale: number): Outcome;
  /** The first guess at its work and at its scale: a step size or a stride. */
  work: number;
  scale: number;
  /** The acceptance that the scale is steered toward, and the scale's limits. */
  steering?: { goal: number; min: number; max: number };
  /** Its least share of the work, or a quarter of this if it is hopeless: a slow move may be the only way out of a corner. */
  floor: number;
}

/** Longer trajectories than 2⁷ steps mean a poor atlas, and the work is better spent on refitting it. */
const MAX_DEPTH = 7;
/** No one scale suits every part of a posterior, so each move draws its own from a range. */
const vary = ({ random }: Terrain, scale: number, factor: number) => scale * factor ** (2 * random.uniform() - 1);

export const MOVES = {
  glide: {
    apply: (terrain, walker, scale) => glide(terrain, walker, vary(terrain, scale, 1.3), MAX_DEPTH),
    work: 100,
    scale: 0.1,
    steering: { goal: 0.8, min: 1e-9, max: 2 },
    floor: 0.12,
  },
  jump: { apply: hop, work: 1, scale: 1, floor: 0.08 },
  step: {
    apply: (terrain, walker, scale) => hop(terrain, walker, Math.min(0.95, vary(terrain, scale, 2.5))),
    work: 1,
    scale: 0.3,
    steering: { goal: 0.25, min: 1e-9, max: 0.7 },
    floor: 0.04,
  },
  settledJump: { apply: settledHop, work: 8, scale: 1, floor: 0.15 },
  settledStep: {
    apply: (terrain, walker, scale) => settledHop(terrain, walker, Math.min(0.95, vary(terrain, scale, 2))),
    work: 8,
    scale: 0.5,
    steering: { goal: 0.25, min: 0.15, max: 0.7 },
    floor: 0.15,
  },
  guided: { apply: guidedHop, work: 8, scale: 1, floor: 0.15 },
} satisfies Record<string, Move>;

export type MoveName = keyof typeof MOVES;

/** How a chain uses one move: its scale, its share of the work, and the work of one call. */
export interface Tuned {
  name: MoveName;
  scale: number;
  share: number;
  work: number;
}

/** What one move did in a round. `travel` sums the squared distance moved along each coordinate. */
export interface Tally {
  calls: number;
  work: number;
  travel: number[];
  scale: number;
}

export function startTuning(names: readonly MoveName[]): Tuned[] {
  const floors = total(names.map((name) => MOVES[name].floor));
  return names.map((name) => ({
    name,
    scale: MOVES[name].scale,
    share: MOVES[name].floor / floors,
    work: MOVES[name].work,
  }));
}

/** The guided move takes the place of the settled step, which it outdoes, and at first most of the work. */
export function withGuide(tuning: readonly Tuned[]): Tuned[] {
  const others = tuning.filter(({ name }) => name !== 'settledStep');
  const factor = 0.4 / total(others.map(({ share }) => share));
  return [
    ...others.map((tuned) => ({ ...tuned, share: tuned.share * factor })),
    { ...startTuning(['guided'])[0], share: 0.6 },
  ];
}

export function startTallies(tuning: readonly Tuned[], dimensions: number): Tally[] {
  return tuning.map(({ scale }) => ({ calls: 0, work: 0, travel: zeros(dimensions), scale }));
}

/** Calls of each move for a unit of work. */
export const ratesOf = (tuning: readonly Tuned[]): number[] => tuning.map(({ share, work }) => share / work);

/** A Robbins-Monro step of the scale toward the move's goal. */
export function steer(name: MoveName, { scale, calls }: Tally, acceptance: number): number {
  const { steering }: Move = MOVES[name];
  if (!steering) return scale;
  return clamp(scale * Math.exp((2 * (acceptance - steering.goal)) / (calls + 3) ** 0.6), steering.min, steering.max);
}

/**
 * Gives most of the work to the moves that went furthest for it. `speed` is the squared distance that the new mix
 * covers for a unit of work, in variances: a fresh draw covers 2.
 */
export function retune(tuning: readonly Tuned[], tallies: readonly Tally[][], variances: readonly number[]) {
  const measured = tuning.map((tuned, m) => {
    const own = tallies.map((tally) => tally[m]);
    const [calls, work] = [total(own.map((tally) => tally.calls)), total(own.map((tally) => tally.work))];
    const travel = total(own.flatMap((tally) => tally.travel.map((squares, k) => squares / variances[k])));
    return {
      ...tuned,
      scale: calls ? Math.exp(total(own.map((tally) => tally.calls * Math.log(tally.scale))) / calls) : tuned.scale,
      // The old figure counts as two calls: a few early divergences would make trajectories look cheap.
      work: Math.max(1, (work + 2 * tuned.work) / (calls + 2)),
      speed: Math.max(travel / variances.length / work || 0, 1e-12),
    };
  });
  const merit = total(measured.map(({ speed }) => speed * speed));
  const fastest = Math.max(...measured.map(({ speed }) => speed));
  const floors = measured.map(({ name, speed }) => MOVES[name].floor * clamp((15 * speed) / fastest, 0.25, 1));
  const next = measured.map(({ speed, ...tuned }, m) => ({
    ...tuned,
    share: floors[m] + ((1 - total(floors)) * speed * speed) / merit,
  }));
  return { tuning: next, speed: total(next.map(({ share }, m) => share * measured[m].speed)) };
}
