// Metropolis steps that propose the loose coordinates alone and solve for the stiff ones. They follow a ridge far
// thinner than any fitted map can, for the price of a few partial Jacobians.

import { total } from '../../numerics/lists.js';
import { logNormalPdf } from '../../numerics/special.js';
import { survey } from '../atlas/atlas.js';
import { looseOf } from '../atlas/geography.js';
import { stepFrom, withEmulator } from '../emulator/emulator.js';
import { decide, type Outcome, propose, type Terrain, type Walker } from './moves.js';
import { settle } from './settle.js';

/** New loose coordinates, from a kernel that is reversible for some density, and that density's logarithmic rise. */
type Proposer = (loose: number[]) => { loose: number[]; rise: number };

/** Steps on the emulator for each loose coordinate. All of them together cost about as much as one value of the model. */
const EMULATED_STEPS = 40;
/** Powers of the emulator's likelihood. The low ones reach the places that it underrates, from which it then learns. */
const TRUSTS = [1, 1, 1, 1, 0.8, 0.8, 0.6, 0.6, 0.4, 0.25];

function settledMove(terrain: Terrain, from: Walker, proposer: Proposer): Outcome {
  const { surface, stiff, random } = terrain;
  const { anatomy } = surface;
  if (!anatomy) throw new Error('Only a posterior has ridges.');
  const here = looseOf(from.x, stiff);
  const onRidge = from.onRidge ?? settle(anatomy, terrain, here).ridge?.logDensity(from.x) ?? Number.NaN;
  if (!Number.isFinite(onRidge)) return { walker: from, acceptance: 0 };
  const walker = { ...from, onRidge };

  const { loose, rise } = proposer(here);
  const { ridge, sounding } = settle(anatomy, terrain, loose);
  const x = ridge?.draw(random);
  if (!ridge || !x?.every(Number.isFinite)) return { walker, acceptance: 0, sounding };
  const proposal = { x, logDensity: surface.value(x), onRidge: ridge.logDensity(x) };
  const logRatio = proposal.logDensity - proposal.onRidge - (walker.logDensity - onRidge) - rise;
  const outcome = decide(random, walker, proposal, Number.isFinite(logRatio) ? logRatio : -Infinity);
  return { ...outcome, sounding, ridge: outcome.walker === proposal ? ridge : undefined };
}

/** Proposes from the loose atlas. */
export function settledHop(terrain: Terrain, walker: Walker, stride: number): Outcome {
  const { looseAtlas, random } = terrain;
  return settledMove(terrain, walker, (here) => {
    const loose = propose(looseAtlas, here, stride, random);
    return { loose, rise: survey(looseAtlas, loose).logDensity - survey(looseAtlas, here).logDensity };
  });
}

/** Proposes the end of a random walk on the prior × the emulator's likelihood: Liu's (2001) surrogate transition. */
export function guidedHop(terrain: Terrain, walker: Walker): Outcome {
  const { surface, stiff, emulator, random } = terrain;
  if (!emulator || !surface.anatomy) throw new Error('A guided move needs an emulator.');
  const scales = looseOf(surface.anatomy.scales, stiff);
  const trust = TRUSTS[random.integer(TRUSTS.length)];
  const logPrior = (y: number[]) =>
    total(scales.map(({ low, high, logDensity }, i) => (y[i] > low && y[i] < high ? logDensity(y[i]) : -Infinity)));

  return settledMove(terrain, walker, (here) =>
    withEmulator(emulator, (logMass) => {
      const placed = (y: number[]) => {
        const prior = logPrior(y);
        return { y, prior, height: prior > -Infinity ? trust * logMass(y) : 0 };
      };
      const start = placed(here.map((x, i) => scales[i].toY(x)));
      let now = start;
      for (let step = 0; step < EMULATED_STEPS * here.length; step++) {
        const next = placed(stepFrom(emulator, now.y, random));
        if (Math.log(random.uniform()) < next.height + next.prior - now.height - now.prior) now = next;
      }
      const loose = now === start ? here : now.y.map((y, i) => scales[i].toX(y));
      const priorRise = total(loose.map((x, i) => logNormalPdf(x) - logNormalPdf(here[i])));
      return { loose, rise: now.height - start.height + priorRise };
    }),
  );
}
