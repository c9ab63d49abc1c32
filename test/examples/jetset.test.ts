import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadProject } from '../../src/project/load.js';
import { simulate } from '../../src/project/simulate.js';
import { ROOT } from '../support/command.js';

// JetSeT 1.3.0's make_lc on its tutorial, with 5,946 energies, 160,000 steps and 400 seed points.
const jetset = JSON.parse(readFileSync(join(ROOT, 'test/fixtures/project/jetset-1.3.0-refined.json'), 'utf8'));

// The edges are the outermost points of JetSeT's frequency grid inside each band, between which it integrates.
test.each([
  ['gamma', ['2.6112e22 Hz', '7.1732e25 Hz'], 0.03],
  ['xray', ['1.0916e17 Hz', '9.2030e17 Hz'], 0.05],
])(
  "in JetSeT's conventions the tutorial's %s curve is that of JetSeT on refined grids",
  async (name, band, tolerance) => {
    const project = await loadProject(join(ROOT, 'examples/two-zone/two-zone.yaml'));
    const { time, flux } = jetset.lightcurves[name];
    const floor = Math.max(...flux) / 10;
    const worst = (compton, crossing) => {
      const run = simulate({ ...project, model: { ...project.model, compton } }, { accuracy: 'high' });
      const ours = run.lightcurve({ band, times: time, crossing }).flux;
      return Math.max(...ours.map((value, i) => Math.abs(value - flux[i]) / (value + floor)));
    };
    expect(worst('jetset', 'jetset')).toBeLessThan(tolerance);
    expect(worst('standard', 'sphere')).toBeGreaterThan(0.3);
  },
);
