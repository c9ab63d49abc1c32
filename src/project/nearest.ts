/** Levenshtein's distance, with a swap of neighbours counted as one slip. */
function distance(a: string, b: string): number {
  const rows = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replaced = rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      rows[i][j] = Math.min(
        rows[i - 1][j] + 1,
        rows[i][j - 1] + 1,
        replaced,
        swapped ? rows[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return rows[a.length][b.length];
}

/** The known name most like `name`, whatever the letter case. */
export function nearest(name: string, known: Iterable<string>): string | undefined {
  const typed = name.slice(0, 100).toLowerCase();
  let best: { name: string; score: number } | undefined;
  for (const candidate of known) {
    const lower = candidate.toLowerCase();
    // People shorten names, so a missing ending counts for less than a slip.
    const score = lower !== typed && lower.startsWith(typed) ? 0.9 : distance(typed, lower);
    if (!best || score < best.score) best = { name: candidate, score };
  }
  return best?.name;
}

/** A remedy for a name that is not among the known ones. */
export function suggest(name: string, known: readonly string[]): string {
  if (known.length === 0) return 'Remove it.';
  const list = known.length > 1 && known.length <= 16 ? ` Known here: ${known.join(', ')}.` : '';
  return `Did you mean "${nearest(name, known)}"?${list}`;
}
