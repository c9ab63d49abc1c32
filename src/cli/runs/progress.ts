import { SingleBar } from 'cli-progress';
import type { Progress } from '../../project/run-folder/engine.js';
import { note, type SharedFlags } from '../common.js';

export function formatDuration(seconds: number): string {
  if (seconds < 99.5) return `${Math.round(seconds)} s`;
  return seconds < 5970 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function describeProgress({ stage, fraction }: Progress, seconds: number): string {
  const known = fraction !== null && fraction > 0.01 && fraction < 1 && seconds > 1;
  const left = known ? `, about ${formatDuration((seconds * (1 - fraction)) / fraction)} left` : '';
  return `${stage}: ${formatDuration(seconds)}${left}`;
}

const SECONDS_BETWEEN_LINES = 15;

/** A bar on a terminal. A log gets a line now and then. */
export function showProgress(flags: SharedFlags): {
  update: (progress: Progress, seconds: number) => void;
  stop: () => void;
} {
  const bar =
    process.stderr.isTTY && !flags.quiet
      ? new SingleBar({ format: '[{bar}] {text}', barsize: 24, clearOnComplete: true, linewrap: true })
      : undefined;
  let last = Number.NEGATIVE_INFINITY;
  return {
    update(progress, seconds) {
      const text = describeProgress(progress, seconds);
      if (bar?.isActive) bar.update(progress.fraction ?? 0, { text });
      else if (bar) bar.start(1, progress.fraction ?? 0, { text });
      else if (seconds - last >= SECONDS_BETWEEN_LINES) {
        note(flags, text);
        last = seconds;
      }
    },
    stop: () => bar?.stop(),
  };
}
