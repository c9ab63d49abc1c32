// An emulator learns where the walkers go, and they go where it says. So a region that it wrongly thinks empty stays
// unvisited, and every run agrees on a posterior without it. Scouts sound around each point that proves it wrong.
// They are no part of any chain.

import { looseOf } from '../atlas/geography.js';
import { type Emulator, type Sounding, stepFrom, withEmulator, worthOf } from '../emulator/emulator.js';
import type { Terrain } from './moves.js';
import { settle } from './settle.js';

/** A point that the emulator underrated. `worth` grows with its mass, and falls each time it is followed up. */
export interface Lead {
  at: number[];
  worth: number;
}

/** The error in `logMass` that makes a lead. */
const SURPRISE = 3;
/** With these, the best lead is followed up ten times, and one this far under the top never. */
const [FADING, DEEPEST] = [0.67, -13];
/** The most soundings of the scouts for each one of the walkers. */
const EFFORT = 0.4;

/** The soundings above `lowest`, with their `logMass` less the top and how far the emulator fell short of it. */
function shortfalls(emulator: Emulator, soundings: readonly Sounding[], lowest: number) {
  return withEmulator(emulator, (expected) =>
    soundings.flatMap(({ at, found }) => {
      const level = Math.min((found?.logMass ?? -Infinity) - emulator.top, 0);
      return level > lowest ? [{ at, level, error: level - expected(at) }] : [];
    }),
  );
}

const leadsIn = (emulator: Emulator, soundings: readonly Sounding[]): Lead[] =>
  shortfalls(emulator, soundings, DEEPEST)
    .filter(({ error }) => error > SURPRISE)
    .map(({ at, level }) => ({ at, worth: worthOf(level) }));

/** Of the soundings that are as high as a posterior's draws, the share that the emulator had all but ruled out. */
export function shareMissed(emulator: Emulator, soundings: readonly Sounding[]): number {
  const high = shortfalls(emulator, soundings, -7);
  return high.filter(({ error }) => error > 5).length / Math.max(high.length, 1);
}

/** Follows up the `old` leads and those among the walkers' `latest` soundings. Gives its own soundings, and the leads left. */
export function scout(terrain: Terrain, old: readonly Lead[], latest: readonly Sounding[]) {
  const { surface, stiff, emulator, random } = terrain;
  const soundings: Sounding[] = [];
  if (!emulator || !surface.anatomy) return { soundings, leads: [] };
  const scales = looseOf(surface.anatomy.scales, stiff);
  let leads = [...old, ...leadsIn(emulator, latest)];
  const wanted = EFFORT * latest.length;
  // A step that leaves the prior costs nothing, but from a corner of it nearly all do.
  for (let tries = 0; leads.length && soundings.length < wanted && tries < 10 * wanted; tries++) {
    const chosen = random.choose(leads.map(({ worth }) => worth));
    const { at, worth } = leads[chosen];
    const to = stepFrom(emulator, at, random);
    if (!scales.every(({ low, high }, i) => to[i] > low && to[i] < high)) continue;
    const { sounding } = settle(
      surface.anatomy,
      terrain,
      to.map((y, i) => scales[i].toX(y)),
    );
    soundings.push(sounding);
    leads = [...leads.with(chosen, { at, worth: FADING * worth }), ...leadsIn(emulator, [sounding])].filter(
      (lead) => lead.worth > worthOf(DEEPEST),
    );
  }
  return { soundings, leads };
}
