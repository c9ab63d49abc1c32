// The ranking of causes, in sentences.
import { total } from '../../numerics/lists.js';
import { timeUnitFor } from '../time-unit.js';
import { PRECISION } from './forecast.js';
import { type Entrant, rank } from './rank.js';
import type { Cause, CauseComparison, MissedFeature } from './types.js';

type Ranked = ReturnType<typeof rank>[number];

const listed = (names: string[]) => new Intl.ListFormat('en-GB').format(names);
const namesOf = (causes: { name: string }[]) => listed(causes.map(({ name }) => name));
const some = (names: string[]) => listed(names.length > 4 ? [...names.slice(0, 3), `${names.length - 3} more`] : names);
const short = (value: number, digits = 2) => String(Number(value.toPrecision(digits)));
export const gapText = (gap: number): string => gap.toFixed(Math.abs(gap) < 99.95 ? 1 : 0);

function featureName({ name, band, against, mjd }: MissedFeature): string {
  const names: Partial<Record<MissedFeature['name'], string>> = {
    peak: `the date of the peak in ${band}`,
    rise: `the rise time in ${band}`,
    decay: `the decay time in ${band}`,
    variability: `the fractional variability of ${band}`,
    lag: `the lag of ${band} behind ${against}`,
    slope: `the flux-flux slope of ${band} against ${against}`,
    trend: `the hardening of ${band} against ${against}`,
    loop: `the hardness loop of ${band} against ${against}`,
  };
  return names[name] ?? `the synchrotron peak's ${name.split('_')[1]} at MJD ${mjd?.toFixed(3)}`;
}

function featureText(feature: MissedFeature): string {
  const { observed, predicted, deviation } = feature;
  const longest = Math.max(Math.abs(observed), Math.abs(predicted));
  const { unit, size } = feature.unit === 's' ? timeUnitFor(longest) : { unit: feature.unit, size: 1 };
  const figure = (value: number) =>
    unit === 'MJD' ? `MJD ${value.toFixed(3)}` : `${(value / size).toPrecision(3)} ${unit}`.trim();
  return `It gives ${figure(predicted)} for ${featureName(feature)}, where the data have ${figure(observed)} (${Math.abs(deviation).toFixed(0)}σ).`;
}

/** The one or two datasets that tell most against a cause. A smaller Δχ² than 4 is noise. */
function bandsText({ datasets }: Ranked): string[] {
  const worst = datasets.filter(({ excess }) => excess > 4).sort((a, b) => b.excess - a.excess);
  const named = worst.slice(0, 2).map(({ name, excess }) => `${name} (Δχ² = ${excess.toFixed(0)})`);
  return named.length ? [`It fits worst in ${listed(named)}.`] : [];
}

/** A fitted systematic lets a wrong cause pass the checks. One that is this many times the best cause's is told. */
const WIDENED = 2;

function wideningText({ datasets }: Ranked, best: Ranked): string[] {
  const percent = (share: number) => `${short(100 * share)}%`;
  const shares = datasets.map(({ name, systematic = 0 }) => {
    const least = best.datasets.find((one) => one.name === name)?.systematic ?? 0;
    return { name, systematic, least };
  });
  const widened = shares.filter(({ systematic, least }) => systematic > WIDENED * least);
  if (widened.length === 0) return [];
  const [{ systematic, least }] = widened;
  const names = widened.filter((one) => one.systematic === systematic).map(({ name }) => name);
  return [`It adds ${percent(systematic)} to the errors of ${some(names)}, where ${best.name} adds ${percent(least)}.`];
}

/** Odds of under 20 to 1, or a gap that the search's luck could have made. */
const isLevel = ({ behind }: Ranked, best: Ranked) => (behind ?? 0) < 3 + best.stuck;

function reasonOf(cause: Ranked, best: Ranked): string {
  const { status, behind, behindWider, margin, doubts, feature, datasets } = cause;
  if (behind === null) return 'Its model could not be evaluated.';
  if (status === 'best') return 'It has the highest evidence.';
  if (status === 'undecided')
    return `It may yet catch up: ${listed(doubts.length ? doubts : [`the fit of ${best.name} has not ended`])}.`;
  const misfit = total(datasets.map(({ excess }) => excess));
  const why =
    behind > 2 && misfit < behind
      ? [`It fits about as well as ${best.name}, but needs more freedom or less likely values to do so.`]
      : [...bandsText(cause), ...wideningText(cause, best), ...(feature ? [featureText(feature)] : [])];
  if (status === 'ruled out') return why.join(' ') || 'It fits a little worse in every dataset.';
  const wider = behind > (margin ?? 0) ? [`Under wider priors it is only ${gapText(behindWider ?? 0)} behind.`] : [];
  const close = isLevel(cause, best)
    ? 'The data do not choose between it and the best.'
    : 'It is disfavoured, but within the margin.';
  return [wider[0] ?? close, ...why].join(' ');
}

function separationText({ name, separation }: Ranked, best: Ranked): string[] {
  if (!separation) return [];
  const { band, mjd, phase, ratio, significance } = separation;
  const where = `${band} ${phase}, as at MJD ${mjd.toFixed(3)}`;
  const change =
    ratio > 2 ? `${short(ratio)} times as much` : `${short(100 * Math.abs(ratio - 1))}% ${ratio > 1 ? 'more' : 'less'}`;
  const point = `one point good to ${100 * PRECISION}%`;
  return [
    significance >= 2
      ? `To separate ${name} from ${best.name}, observe ${where}: ${name} predicts ${change} flux there, which is ${short(significance)}σ for ${point}.`
      : `No single measurement separates ${name} from ${best.name}. They differ most in ${where}, by ${short(significance, 1)}σ for ${point}.`,
  ];
}

function headline([best, ...rivals]: Ranked[], finished: boolean): string {
  if (best.lnZ === null) return 'No cause could be evaluated.';
  if (!finished) return `Provisional: ${best.name} leads, but not every fit has ended.`;
  const alive = rivals.filter(({ status }) => status !== 'ruled out');
  if (best.passed === false)
    return `Even the best cause fails the model checks. ${alive.length ? `Nearest are ${namesOf([best, ...alive])}` : `The nearest is ${best.name}`}.`;
  if (rivals.length === 0) return `Only ${best.name} was tried.`;
  if (alive.length === 0) return `Of the causes tried, the data allow only ${best.name}.`;
  const close = alive.filter((cause) => cause.status === 'allowed' && isLevel(cause, best));
  return close.length
    ? `The data cannot choose between ${namesOf([best, ...close])}.`
    : `The data favour ${best.name}, but do not rule out ${namesOf(alive)}.`;
}

function adequacy(best: Ranked, points: number): string[] {
  if (best.passed === null) return [];
  const fit = `χ² = ${best.chi2.toFixed(0)} for ${points} points`;
  return [
    best.passed
      ? `The best cause, ${best.name}, describes the data: it passes every model check, with ${fit}.`
      : `Even ${best.name} fails the checks in ${some(best.failed)}, with ${fit}. The gaps then say only which cause is least wrong: two may act together, or the blob or the noise may differ from the model's.`,
  ];
}

/** Under this, in ln Z, the starts have all but agreed. */
const RUGGED = 3;

function searchText({ name, stuck }: Ranked): string[] {
  if (stuck < RUGGED) return [];
  return [
    `The fits have several minima: half the starts of ${name} ended ${gapText(stuck)} or more behind its best. A rival may be as far from its own, so the margin is that much wider.`,
  ];
}

function methodText(causes: Ranked[], astray: Entrant[], complete: boolean): string {
  const sampled = causes.filter(({ method }) => method === 'sampled');
  const begun = causes.filter(
    ({ name, sample, method }) => sample && method === 'laplace' && !astray.some((one) => one.name === name),
  );
  return [
    sampled.length
      ? `ln Z comes from the posterior for ${namesOf(sampled)}${sampled.length < causes.length ? ", and from Laplace's approximation for the rest" : ''}.`
      : "Each ln Z is Laplace's approximation, from the fits.",
    ...(begun.length ? [`Sampling has not converged for ${namesOf(begun)}.`] : []),
    ...(astray.length ? [`The posterior of ${namesOf(astray)} has missed the best fit, and is not used.`] : []),
    ...(complete ? [] : ['With more time, the work goes on from here.']),
  ].join(' ');
}

/** `finished` and `complete` are the comparison's. */
export function conclusions(
  entrants: Entrant[],
  { finished, complete }: Pick<CauseComparison, 'finished' | 'complete'>,
): Pick<CauseComparison, 'verdict' | 'findings' | 'described' | 'robust' | 'points' | 'causes'> {
  const ranked = rank(entrants);
  const [best, ...rivals] = ranked;
  const { points } = entrants[0].result;
  const withStatus = (wanted: Cause['status']) => rivals.filter(({ status }) => status === wanted);
  const sentence = (causes: Ranked[], text: (names: string) => string) =>
    causes.length ? [text(namesOf(causes))] : [];
  const overtaking = rivals.filter(({ behindWider }) => (behindWider ?? 0) < 0);
  const wider = rivals.flatMap(({ behindWider }) => behindWider ?? []);
  const order = wider.every((gap, k) => k === 0 || gap >= wider[k - 1])
    ? 'the order is the same'
    : `${best.name} still leads`;
  const findings = [
    ...sentence(
      withStatus('ruled out'),
      (names) => `Ruled out${best.passed === false ? ` against ${best.name}` : ''}: ${names}.`,
    ),
    ...sentence(withStatus('allowed'), (names) => `Not ruled out: ${names}.`),
    ...sentence(withStatus('undecided'), (names) => `Undecided, for want of a fit that can be trusted: ${names}.`),
    ...adequacy(best, points),
    ...sentence(
      wider.length ? [best] : [],
      () =>
        `With priors three times as wide, ${overtaking.length ? `${namesOf(overtaking)} would overtake ${best.name}, so the order rests on the priors` : order}.`,
    ),
    ...(rivals.length ? searchText(best) : []),
    // A model that does not describe the data is no guide to new ones.
    ...(best.passed === false ? [] : withStatus('allowed')).flatMap((cause) => separationText(cause, best)),
    methodText(
      ranked,
      entrants.filter(({ sample }) => sample?.missed),
      complete,
    ),
  ];
  return {
    verdict: headline(ranked, finished),
    findings,
    described: best.passed,
    robust: overtaking.length === 0,
    points,
    causes: ranked.map((cause): Cause => {
      const { name, status, doubts: _, stuck: __, ...rest } = cause;
      return { name, status, reason: reasonOf(cause, best), ...rest };
    }),
  };
}
