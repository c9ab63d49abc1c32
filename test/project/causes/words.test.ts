import { expect, test } from 'vitest';
import { conclusions } from '../../../src/project/causes/words.js';

const DONE = { finished: true, complete: true };

function entrant(
  name,
  logZ,
  {
    wider = 0,
    ended = 2,
    searched = true,
    stuck = 0,
    systematic = 0.01,
    converged = true,
    passed = true,
    sampled = null,
  } = {},
) {
  const checks = { passed, datasets: [{ name: 'xray', passed }] };
  return {
    name,
    file: `${name}.yaml`,
    fit: `${name}-fit`,
    result: { chi2: 100, points: 100, converged, checks, rangeWarnings: [] },
    ended,
    searched,
    stuck,
    evidence: { logZ, error: 2, logZWider: logZ + wider, modes: 1 },
    datasets: [{ name: 'xray', deviance: -2 * logZ, systematic }],
    measures: [],
    forecast: null,
    sample: sampled === null ? undefined : { folder: 's', evidence: { logZ: sampled, error: 0.1 } },
  };
}

const against = (rival, best = entrant('best', 0)) => conclusions([rival, best], DONE);

test.for([
  ['within the errors of the approximation', -10, {}, 'allowed'],
  ['beyond them', -12, {}, 'ruled out'],
  ['behind only for a prior that it strains', -30, { wider: 25 }, 'allowed'],
  ['behind on a fit that has not converged', -50, { converged: false }, 'undecided'],
  ['behind while more of its fits are due', -50, { searched: false }, 'undecided'],
  ['hopelessly behind while more of its fits are due', -500, { searched: false }, 'ruled out'],
  ['hopelessly behind after one start', -500, { ended: 1 }, 'undecided'],
  ['hopelessly behind on a fit that has not converged', -500, { converged: false }, 'ruled out'],
  ['anywhere in a fit that has not ended', -1e5, { converged: false, ended: 0 }, 'undecided'],
])('a cause that is %s', ([, logZ, options, status]) => {
  expect(against(entrant('rival', logZ, options)).causes.map((cause) => cause.status)).toEqual(['best', status]);
});

test("a posterior's evidence replaces the approximation, narrows the margin and can turn the order", () => {
  const { causes, findings } = against(entrant('rival', -1, { sampled: 1 }), entrant('other', 0, { sampled: -5 }));
  expect(causes).toMatchObject([
    { name: 'rival', lnZ: 1, method: 'sampled' },
    { name: 'other', behind: 6, status: 'ruled out' },
  ]);
  expect(findings.at(-1)).toMatch(/from the posterior for rival and other/);
});

test('no cause is named where the best fails the checks, the race is close, or a fit has not ended', () => {
  const far = entrant('rival', -200);
  expect(against(far).verdict).toBe('Of the causes tried, the data allow only best.');
  expect(against(far, entrant('best', 0, { passed: false })).verdict).toMatch(/^Even the best cause fails/);
  expect(against(entrant('rival', -2)).verdict).toBe('The data cannot choose between best and rival.');
  expect(conclusions([far, entrant('best', 0)], { finished: false, complete: false }).verdict).toMatch(/^Provisional/);
});

test('a cause that passes the checks by widening the errors is said to', () => {
  const reason = (systematic) => against(entrant('rival', -200, { systematic })).causes[1].reason;
  expect(reason(0.098)).toContain('It adds 9.8% to the errors of xray, where best adds 1%.');
  expect(reason(0.015)).not.toContain('adds');
});

test('a rival is not ruled out by less than most starts of the best cause stuck', () => {
  const best = entrant('best', 0, { stuck: 30 });
  expect([-38, -45].map((logZ) => against(entrant('rival', logZ), best).causes[1].status)).toEqual([
    'allowed',
    'ruled out',
  ]);
  expect(against(entrant('rival', -25), best).verdict).toMatch(/^The data cannot choose/);
  expect(against(entrant('rival', -38), best).findings.join(' ')).toContain(
    'half the starts of best ended 30.0 or more',
  );
});

test('a posterior that has missed the best fit is named, and not used', () => {
  const astray = { ...entrant('rival', -1), sample: { folder: 's', evidence: null, missed: true } };
  expect(against(astray).findings.at(-1)).toBe(
    "Each ln Z is Laplace's approximation, from the fits. The posterior of rival has missed the best fit, and is not used.",
  );
});

test('behind a cause that fails the checks, no gap is hopeless while fits are due', () => {
  const { causes } = against(entrant('rival', -500, { searched: false }), entrant('best', 0, { passed: false }));
  expect(causes[1].status).toBe('undecided');
});

test('an order that wider priors would turn is said to rest on them', () => {
  const { robust, findings } = against(entrant('rival', -4, { wider: 6 }));
  expect(robust).toBe(false);
  expect(findings.join(' ')).toMatch(/rival would overtake best/);
});
