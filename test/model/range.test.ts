// What a run says of itself: derived quantities, warnings, and spectra with no ringing.
import { describe, expect, test } from 'vitest';
import { createSimulation } from '../../src/model/simulation.js';
import { heap } from '../../src/numerics/arena.js';
import { geometric, linear, runWith, sourceWith } from '../support/sources.js';

const dominanceOf = (run) => run.energetics().find(({ name }) => name === 'compton_dominance').value;

test.each([
  ['a short flare', {}, {}],
  ['electrons that leave the accelerator long after it stops', {}, { T_esc_acc: 300, B_acc: 1e-3, B_rad: 0.01 }],
  [
    'a shaped pulse',
    { injectionProfile: { shape: 'gaussian' } },
    { 'injection_profile.t_peak': 5e4, 'injection_profile.t_width': 1e4 },
  ],
])('what is derived for %s does not depend on how long it is run', (_, model, changes) => {
  const source = sourceWith(model, { L_inj: 2e41, duration: undefined, ...changes });
  const [first, ...others] = [0, 3000, 3e4, 3e6].map((until) => {
    const run = createSimulation(source, { until });
    return { derived: run.energetics(1e26).map(({ value }) => value.toPrecision(7)), warnings: run.warnings(1e26) };
  });
  expect(first.warnings.length).toBeGreaterThan(0);
  for (const other of others) expect(other).toEqual(first);
});

// The cases of docs/physics.md, where a code that follows every order and the pairs says what leaving them out does.
describe('in a blob of 1e16 cm', () => {
  const BLOB = { R_rad_start: 1e16, T_esc_rad: 1, TStop_Inj: 3e6, duration: undefined, p: 2, T_ext: 1000 };

  /** Raises one parameter until the Compton dominance is as wanted. */
  function withDominance(wanted, model, changes, name) {
    const source = sourceWith({ zones: 1, comptonCooling: true, ...model }, { ...BLOB, ...changes });
    let [run, value] = [undefined, changes[name]];
    for (let i = 0; i < 12; i++) {
      run = createSimulation(source, { parameters: { [name]: value }, accuracy: 'fast' });
      if (Math.abs(Math.log(wanted / dominanceOf(run))) < 0.1) return run;
      value *= wanted / dominanceOf(run);
    }
    throw new Error(`the dominance stays at ${dominanceOf(run)}`);
  }
  const [soft, hard] = [
    { gmin: 200, gmax: 450, B_rad: 1 },
    { gmin: 7e4, gmax: 1.5e5, B_rad: 0.1 },
  ];
  const VALLEY = geometric(1e18, 1e22, 9).map((nu) => ({ quantity: 'sed', nu }));

  test('second-order scattering is warned of at γ ≈ 300 and a dominance of 10, and not at 0.01', () => {
    expect(withDominance(10, {}, { ...soft, L_inj: 1e44 }, 'L_inj').warnings()).toEqual([
      expect.stringMatching(/second-order scattering would make \d\d% of the radiating electrons' losses/),
    ]);
    expect(withDominance(0.01, {}, { ...soft, L_inj: 1e40 }, 'L_inj').warnings()).toEqual([]);
  });

  test('a weak second order is warned of only where a band in use would see it', () => {
    const run = withDominance(0.03, {}, { ...soft, L_inj: 1e40 }, 'L_inj');
    expect(run.warnings([{ quantity: 'sed', nu: 1e18 }])).toEqual([]);
    expect(run.warnings([{ quantity: 'sed', nu: 1e23 }])).toEqual([
      expect.stringMatching(/second-order.*raise the flux near 410 MeV/),
    ]);
  });

  test('an external field may dominate 64 times with no warning', () => {
    expect(
      withDominance(64, { external: ['uniform'] }, { ...soft, L_inj: 1e42, u_ext: 1e-3 }, 'u_ext').warnings(),
    ).toEqual([]);
  });

  test('pairs are warned of where they fill the valley, at γ ≈ 1e5 and a dominance of 10, and not at 0.1', () => {
    const warningsAt = (dominance) =>
      withDominance(dominance, { internalAbsorption: true }, { ...hard, L_inj: 1e42 }, 'L_inj').warnings(VALLEY);
    expect(warningsAt(10)).toEqual([expect.stringMatching(/pairs that absorption makes would raise the flux/)]);
    expect(warningsAt(0.1)).toEqual([]);
  });
});

/** How often a spectrum turns upward after its peak. */
const bumps = (values) =>
  values.filter((value, i) => i > values.indexOf(Math.max(...values)) && value > values[i - 1]).length;

describe("the tutorial's cooled radiator", () => {
  const run = runWith();

  test('scatters a spectrum that only falls past its peak', () => {
    const seds = run.seds(geometric(1e22, 1e28, 140), linear(1e4, 3.4e4, 25));
    expect(seds.map(({ compton }) => bumps(compton))).toEqual(seds.map(() => 0));
  });

  test('has a cutoff in its electrons that only steepens', () => {
    for (const density of run.electrons('radiator', linear(3e5, 1e6, 15)).density) {
      const tail = density.slice(0, density.findLastIndex((value) => value > 0) + 1).slice(-14);
      const falls = tail.slice(1).map((value, i) => Math.log(tail[i] / value));
      expect(falls.filter((fall, i) => fall < 0.85 * falls[i - 1])).toEqual([]);
    }
  });
});

test('electron spectra with Compton cooling at high accuracy fit in a few hundred megabytes', () => {
  const changes = {
    B_rad: 0.05,
    R_rad_start: 1.3e15,
    t_A0: 1.1e4,
    TStop_Inj: 4e4,
    TStop_Acc: 5e4,
    L_inj: 6e40,
    duration: 5e5,
  };
  const { density } = runWith({ comptonCooling: true }, changes, 'high').electrons('radiator', [1e5]);
  expect(Math.max(...density[0])).toBeGreaterThan(0);
  expect(heap.byteLength).toBeLessThan(3e8);
});
