// A process is one file and a line in the list. The mock below is that line.
import { expect, test, vi } from 'vitest';
import { createPosterior, defineProject, minimize, mock, simulate } from '../../src/index.js';
import { observeOutputs } from '../../src/project/observe-outputs.js';
import { outputTables } from '../../src/project/output-tables.js';

vi.mock('../../src/model/processes/list.js', async (original) => ({
  PROCESSES: [...(await original()).PROCESSES, (await import('../support/toy-process.js')).drag],
}));

const times = { from: 500, to: 2e4, step: 1000 };
const define = (t_drag, model = { drag: true }) =>
  defineProject({
    model: { zones: 1, sync_cooling: false, ...model },
    parameters: {
      z_cosm: 0.05,
      beam_obj: 20,
      B_rad: 0.1,
      R_rad_start: 1e15,
      L_inj: 1e39,
      TStop_Inj: 1e5,
      gmin: 1e3,
      gmax: 1e4,
      p: 2,
      t0: 6e4,
      t_drag,
    },
    outputs: {
      lightcurves: [
        { name: 'optical', at: '1e14 Hz', times },
        { name: 'line', band: ['1e19 Hz', '1e22 Hz'], times },
      ],
    },
  });

test('its switch, parameter, time scale, column and warning follow from the list', async () => {
  const project = await define(5e4);
  const run = simulate(project);
  expect(run.timescales().times['radiator drag'].at(-1)).toBeCloseTo(5e4, 2);
  expect(outputTables(project.outputs, run.outputs())[0].columns.map(({ name }) => name)).toContain('line');
  expect(simulate(await define(10)).warnings()).toEqual(['the drag is absurd.']);
  await expect(define(-1)).rejects.toThrow(/t_drag: -1 is out of range/);
  await expect(define(undefined)).rejects.toThrow(/needs t_drag/);
  expect((await define(5e4, {})).notes).toEqual([expect.stringMatching(/t_drag \(drag is off\)/)]);
});

test('its steps follow its rate, so that all the injected energy comes out in the line', async () => {
  const run = simulate(await define(300));
  const whole = { band: ['1e17 Hz', '1e21 Hz'], frame: 'blob', crossing: 'none' };
  const { line } = run.lightcurve({ ...whole, times: [150, 600, 5e4] }).components;
  for (const [i, time] of [150, 600, 5e4].entries())
    expect(line[i] / 1e39 / -Math.expm1(-time / 300)).toBeCloseTo(1, 2);
});

test('it is fitted, with exact gradients', async () => {
  const free = { value: 2e5, prior: 'log-uniform', min: 1e3, max: 1e7 };
  const datasets = mock(observeOutputs(await define(5e4), 0.03));
  const posterior = createPosterior({ ...(await define(free)), datasets });
  const [x] = posterior.start;
  const slope = (posterior.logDensity([x + 1e-6]) - posterior.logDensity([x - 1e-6])) / 2e-6;
  expect(posterior.gradient([x]).gradient[0] / slope).toBeCloseTo(1, 5);
  const { value, error } = (await minimize(posterior, { workers: 1, starts: 3 })).parameters.t_drag;
  expect(error).toBeLessThan(2e3);
  expect(Math.abs(value - 5e4)).toBeLessThan(3 * error);
});
