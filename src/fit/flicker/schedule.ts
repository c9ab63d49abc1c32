/** The seconds between which a point averages the flicker. An instant has them equal. */
export interface Exposure {
  start: number;
  end: number;
}

/**
 * One stop on the way through time. The state is the walk itself, in slot 0, and its integral since the start of each
 * exposure that is open, in a slot of its own. That is how exposures that overlap stay exact at a linear cost.
 */
export interface Step {
  /** Seconds since the stop before. */
  elapsed: number;
  /** The slots of the exposures that were open meanwhile. */
  open: number[];
  /** The slot that starts from zero here if there are no `points`, and else the one that they read. */
  slot: number;
  /** The indices of the exposures that end here. They all began together too. */
  points: number[];
  /** The factor from the slot to the walk's mean over those exposures. */
  weight: number;
}

export interface Schedule {
  steps: Step[];
  /** The size of the state. */
  slots: number;
}

/** Puts exposures in the order in which they end. A null one is left out. Stops early if it needs over `most` slots. */
export function scheduleOf(exposures: readonly (Exposure | null)[], most = Infinity): Schedule {
  const groups = new Map<string, Exposure & { points: number[]; slot: number }>();
  exposures.forEach((exposure, index) => {
    if (!exposure) return;
    const key = `${exposure.start} ${exposure.end}`;
    const group = groups.get(key) ?? { ...exposure, points: [], slot: 0 };
    group.points.push(index);
    groups.set(key, group);
  });
  const ends = [...groups.values()].map((group) => ({ time: group.end, starts: false, group }));
  const starts = ends
    .filter(({ group }) => group.start < group.end)
    .map(({ group }) => ({ time: group.start, starts: true, group }));
  // The sort is stable, so a bin that touches the one before it takes over its slot.
  const events = [...ends, ...starts].sort((a, b) => a.time - b.time);

  const steps: Step[] = [];
  let [open, slots, now] = [[] as number[], 1, events[0]?.time ?? 0];
  for (const { time, starts, group } of events) {
    if (starts) for (group.slot = 1; open.includes(group.slot); ) group.slot++;
    const { slot, points, start, end } = group;
    steps.push({ elapsed: time - now, open, slot, points: starts ? [] : points, weight: slot ? 1 / (end - start) : 1 });
    open = starts ? [...open, slot] : open.filter((other) => other !== slot);
    slots = Math.max(slots, slot + 1);
    if (slots > most) break;
    now = time;
  }
  return { steps, slots };
}
