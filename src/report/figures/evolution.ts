import { extent } from '../../numerics/lists.js';
import { quietTime } from '../fitted/curves.js';
import type { Axis, Figure, Line, Panel } from '../plot/figure.js';
import { plain, typeset, unitLabel } from '../plot/label.js';
import { FREQUENCY_AXIS, fluxAxis, logGrid } from './axes.js';
import { quietLine } from './components.js';
import type { Flare } from './flare.js';

const GAMMA_AXIS: Axis = { name: typeset('Lorentz factor *{γ}'), log: true };
const ZONE_TITLES = { accelerator: 'Accelerator', radiator: 'Radiator' };

function snapshotLines(x: number[], curves: number[][], times: number[]): Line[] {
  return curves.map((y, i) => {
    const color = { ramp: i / (times.length - 1) };
    return { kind: 'line', name: `t = ${times[i].toPrecision(4)} s`, color, thin: true, x, y };
  });
}

/** The part of a logarithmic x axis over which some line is within `decades` of the highest. */
export function occupied(lines: { x: number[]; y: number[] }[], decades: number): [number, number] | undefined {
  const floor = extent(lines.map(({ y }) => extent(y)[1]))[1] / 10 ** decades;
  const [min, max] = extent(lines.flatMap(({ x, y }) => extent(x.filter((_, i) => y[i] > floor))));
  return min < max ? [min, max * 2] : undefined;
}

export function driversFigure(flare: Flare): Figure {
  const { brief, rise, quiet } = flare;
  const before = quiet ? [-0.08 * flare.duration, -1e-9 * flare.duration] : [];
  const times = brief ? flare.probes().filter((time) => time > rise / 10) : [...before, ...flare.probes()];
  const history = flare.simulation.history(times, flare.name);
  const panel = (name: string, y: number[], axis: string, unit: string, color: number): Panel => ({
    name,
    title: plain(name),
    y: { name: typeset(axis), unit: unitLabel(unit), range: [-0.08 * extent(y)[1], 1.45 * extent(y)[1]] },
    height: 8,
    marks: [{ kind: 'line', name, color, x: history.time, y }],
  });
  const x = { name: plain('Comoving time'), unit: plain('s'), log: brief };
  const acceleration = flare.zones.length > 1 ? [panel('Acceleration', history.acceleration, 'Factor', '', 1)] : [];
  return {
    ...flare.heading('drivers', 'What drives the flare'),
    caption: 'Injected power, the factor on the acceleration rates, and the radiator’s radius and magnetic field.',
    stacks: [
      { x, panels: [panel('Injection', history.injection, '*{L}_{inj}', 'erg s-1', 0), ...acceleration] },
      { x, panels: [panel('Radius', history.R, '*{R}', 'cm', 2), panel('Magnetic field', history.B, '*{B}', 'G', 3)] },
    ],
  };
}

export function timescalesFigure(flare: Flare): Figure {
  const { gamma, times } = flare.simulation.timescales(flare.name);
  const lines = Object.entries(times).map(
    ([name, y], i): Line => ({ kind: 'line', name, color: i, dash: i, listed: true, x: gamma, y }),
  );
  const [shortest, longest] = extent(lines.flatMap(({ y }) => extent(y)));
  const range: [number, number] = [
    Math.max(shortest / 2, flare.duration / 1e5),
    Math.min(longest * 2, flare.duration * 1e3),
  ];
  const y: Axis = { name: plain('Comoving time scale'), unit: plain('s'), log: true, range };
  return {
    ...flare.heading('timescales', 'Time scales'),
    caption: `At the start of the simulation${Object.keys(times).some((name) => name.includes('self-Compton')) ? ', but self-Compton cooling at the peak' : ''}. The shortest time scale rules.${flare.parameter('t_D0') ? ' As in JetSeT, the line D marks where cooling takes γ²/D, twice the time of stochastic acceleration.' : ''}`,
    stacks: [
      { x: GAMMA_AXIS, panels: [{ name: 'time scales', y, height: 19, marks: [...lines, ...flare.equilibria()] }] },
    ],
  };
}

export function electronsFigure(flare: Flare): Figure {
  const { quiet, steady } = flare;
  const [times, rules, decades] = [steady ? [] : flare.snapshots(), flare.equilibria(), 16];
  const y: Axis = { name: typeset('*{n}(*{γ})'), unit: unitLabel('cm-3'), log: true, decades };
  const stacks = flare.zones.map((zone) => {
    const { gamma, density } = flare.simulation.electrons(zone, quiet ? [...times, 0] : times, flare.name);
    // The solver's grid is far finer than a plot needs, and would make most of the page's size.
    const stride = Math.max(1, Math.round(0.1 / Math.log(gamma[1] / gamma[0])));
    const thinned = (values: number[]) => values.filter((_, i) => i % stride === 0);
    const [nodes, spectra] = [thinned(gamma), density.map(thinned)];
    const lines = [
      ...snapshotLines(nodes, spectra.slice(0, times.length), times),
      ...spectra.slice(times.length).map((spectrum) => quietLine(nodes, spectrum)),
    ];
    const marks = [...lines, ...rules];
    const last = extent([occupied(lines, decades)?.[1] ?? 10, ...rules.map((rule) => 3 * rule.at)])[1];
    const x: Axis = { ...GAMMA_AXIS, range: [1, last] };
    return { x, panels: [{ name: zone, title: plain(ZONE_TITLES[zone]), y, height: 20, marks }] };
  });
  return {
    ...flare.heading('electrons', 'Electron spectra'),
    caption: `Electrons per unit volume and Lorentz factor.${rules.length ? ' Dashed lines mark where cooling balances diffusion (D) and first-order acceleration (A).' : ''}`,
    stacks,
    ramp: steady ? undefined : { name: plain('Comoving time'), unit: plain('s'), log: true, range: extent(times) },
  };
}

export function spectraFigure(flare: Flare): Figure {
  const elapsed = flare.snapshots().map((time) => time * flare.dilation);
  const times = elapsed.map((time) => flare.start + time);
  const [nu, decades] = [logGrid(1e8, 1e29, 127), 6];
  const y: Axis = { ...fluxAxis('sed'), log: true, decades };
  const stacks = flare.zones.map((zone) => {
    const spectra = (at: number[]) =>
      flare.simulation.seds(nu, at, 0, { zone, component: flare.name, crossing: 'none' }).map((sed) => sed.nuFnu);
    const marks = snapshotLines(nu, spectra(times), elapsed);
    if (flare.quiet) marks.push(quietLine(nu, spectra([quietTime(flare.simulation)])[0]));
    const x = { ...FREQUENCY_AXIS, range: occupied(marks, decades) };
    return { x, panels: [{ name: zone, title: plain(ZONE_TITLES[zone]), y, height: 20, marks }] };
  });
  return {
    ...flare.heading('spectra', 'Spectra through time'),
    caption: 'Each zone’s light in the observer’s frame, before light crossing, at the times of the electron spectra.',
    stacks,
    ramp: { name: plain('Observer time since the flare began'), unit: plain('s'), log: true, range: extent(elapsed) },
  };
}
