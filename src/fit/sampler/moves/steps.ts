// The moves that take one value of the target, and no gradient.
import { along } from '../../../numerics/lists.js';
import { chooseFrom, drawFrom, drawOffset, logDensityOf } from '../kernel/mixture.js';
import { type Move, type Setting, stepTo } from './move.js';

/** To a draw from the mixture, which crosses between modes. */
export const independence: Move = (setting, from) => {
  const { mixture } = setting.kernel;
  const [v, density] = [drawFrom(mixture, setting.random), logDensityOf(mixture)];
  return stepTo(setting, from, v, density(from.v) - density(v));
};

/** A normal step with the shape of one of the mixture's components. */
export const randomWalk: Move = (setting, from, scale) => {
  const { kernel, random } = setting;
  const offset = drawOffset(chooseFrom(kernel.mixture, random), random);
  return stepTo(setting, from, along(from.v, scale * 3 ** random.normal(), offset));
};

/** Partners come from the last round of warm-up (ter Braak & Vrugt 2008), so that no walker waits for another. */
const partnerIn = ({ kernel: { partners }, random }: Setting) => partners[random.integer(partners.length)];

/** Goodman & Weare (2010), with a = 2. */
export const stretch: Move = (setting, from) => {
  const [partner, factor] = [partnerIn(setting), (1 + setting.random.uniform()) ** 2 / 2];
  return stepTo(
    setting,
    from,
    along(partner, factor, along(from.v, -1, partner)),
    (partner.length - 1) * Math.log(factor),
  );
};

/** Ter Braak (2006). One step in ten is the whole difference, which crosses between modes. */
export const differentialEvolution: Move = (setting, from, scale) => {
  const { random } = setting;
  const length = random.uniform() < 0.1 ? 1 : scale * 2 ** random.normal();
  return stepTo(setting, from, along(from.v, length, along(partnerIn(setting), -1, partnerIn(setting))));
};
