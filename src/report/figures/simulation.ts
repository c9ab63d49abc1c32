import { parseBand } from '../../data/units/frequency.js';
import { createSimulation } from '../../model/simulation.js';
import type { LightCurve, Simulation, View } from '../../model/simulation-types.js';
import type { Channel, Crossing } from '../../model/source.js';
import { extent } from '../../numerics/lists.js';
import type { Project } from '../../project/project.js';
import type { Figure, Line, Panel, Stack } from '../plot/figure.js';
import { labelText, plain } from '../plot/label.js';
import { channelTitle, fluxAxis, linearGrid, logGrid } from './axes.js';
import { hasMoreLight, noticeableLines } from './components.js';
import { driversFigure, electronsFigure, spectraFigure, timescalesFigure } from './evolution.js';
import { type Flare, flaresOf } from './flare.js';
import { jetFigure } from './jet.js';
import { componentsFigure, outputSedFigure, steadySedFigure } from './simulated-seds.js';

type Wanted = Pick<Project, 'outputs' | 'datasets'>;

const CROSSINGS: [Crossing, string, number][] = [
  ['none', 'No light crossing', 1],
  ['jetset', 'JetSeT’s kernel', 2],
  ['sphere', 'Sphere', 0],
];
const MOST_CURVES = 8;

/** The project's light curves, or else the bands of its data, or else an X-ray and a gamma-ray band. */
function channels({ outputs, datasets }: Wanted): { name: string; channel: Channel; view?: View }[] {
  const observed = datasets.flatMap((set) =>
    set.kind === 'lightcurve' ? [{ name: set.name, channel: set.measure }] : [],
  );
  const usual = [parseBand(['2 keV', '10 keV']), parseBand(['0.1 GeV', '300 GeV'])].map((band) => ({
    name: '',
    channel: { quantity: 'energy_flux' as const, band },
  }));
  const wanted: ReturnType<typeof channels> = outputs.lightcurves.length
    ? outputs.lightcurves
    : observed.length
      ? observed
      : usual;
  // Outputs that differ only in their crossing or frame would give the same panel.
  const key = ({ channel, view }: (typeof wanted)[number]) => JSON.stringify([channel, view?.zone, view?.component]);
  return wanted.filter((each, i) => wanted.findIndex((other) => key(other) === key(each)) === i).slice(0, MOST_CURVES);
}

/** Observer times from the first flare's start, or a little of the quiet state before it, to the last one's end, and a simulation that lasts through them. */
export function timeline(simulation: Simulation, count: number): { time: number[]; log: boolean; lasting: Simulation } {
  const flares = flaresOf(simulation);
  const [first] = extent(flares.map(({ start }) => start));
  const [earliest, last] = extent(
    flares.map(({ start, duration, dilation }) => start + duration * dilation * (1 - 1e-9)),
  );
  const covered = last - earliest < 1e-6 * (last - first);
  const lasting = covered
    ? simulation
    : createSimulation(simulation.source, { accuracy: simulation.accuracy, until: last + 1 });
  const end = covered ? earliest : last;
  const log = flares.length === 1 && flares[0].brief && first === 0;
  const lead = flares.some(({ quiet }) => quiet) ? 0.08 * (end - first) : 0;
  return {
    time: log ? logGrid((flares[0].rise * flares[0].dilation) / 3, end, count) : linearGrid(first - lead, end, count),
    log,
    lasting,
  };
}

/** A panel for each channel. `lines` is given the channel's light curve at any crossing, by default the model's. */
function curveStack(
  project: Wanted,
  simulation: Simulation,
  lines: (time: number[], light: (crossing?: Crossing) => LightCurve) => Line[],
): Stack {
  const { time, log, lasting } = timeline(simulation, 200 * simulation.source.flares.length);
  const panels = channels(project).map(({ name, channel, view }): Panel => {
    const marks = lines(time, (crossing) =>
      lasting.lightcurve(channel, time, 0, { ...view, crossing, frame: 'observer' }),
    );
    const title = channelTitle(name, channel);
    return { name: name || labelText(title), title, y: fluxAxis(channel.quantity), height: 11, marks };
  });
  return { x: { name: plain('Observer time'), unit: plain('s'), log }, panels };
}

export function crossingFigure(project: Wanted, simulation: Simulation): Figure {
  const stack = curveStack(project, simulation, (x, light) =>
    CROSSINGS.map(([crossing, name, color]) => {
      return { kind: 'line', name, color, dash: color, listed: true, x, y: light(crossing).flux };
    }),
  );
  const used = CROSSINGS.find(([crossing]) => crossing === simulation.source.model.crossing)?.[1];
  const caption = `With and without the delay of light crossing the source. The model’s setting: ${used}.`;
  return { name: 'lightcurves', title: 'Light curves', caption, stacks: [stack] };
}

/** None in a self-Compton model, where the band alone tells which light it is. */
export function componentCurvesFigure(project: Wanted, simulation: Simulation): Figure[] {
  const { model } = simulation.source;
  if (!hasMoreLight(model)) return [];
  const stack = curveStack(project, simulation, (x, light) => {
    const curve = light();
    const total: Line = { kind: 'line', name: 'Total', color: 0, listed: true, x, y: curve.flux };
    return [total, ...noticeableLines(model, x, curve)];
  });
  const caption = 'Each kind of light that matters to the band.';
  return [{ name: 'component-lightcurves', title: 'Components of the light curves', caption, stacks: [stack] }];
}

/** Makes one part of a report. A caller that can do without the part catches its failure, and gives nothing. */
export type Attempt = <T>(what: string, make: () => T[]) => T[];

const PER_FLARE = {
  spectra: spectraFigure,
  'electron spectra': electronsFigure,
  'time scales': timescalesFigure,
  drivers: driversFigure,
};

/** Light curves and SEDs, then each flare's drivers, time scales, electrons and spectra. */
export function simulationFigures(
  project: Wanted,
  simulation: Simulation,
  attempt: Attempt = (_, make) => make(),
): Figure[] {
  const flares = flaresOf(simulation);
  const steady = flares.every((flare) => flare.steady);
  const each = (flare: Flare) =>
    Object.entries(PER_FLARE)
      .filter(([, figure]) => !flare.steady || figure === electronsFigure || figure === timescalesFigure)
      .flatMap(([what, figure]) => attempt(flare.name ? `${what} of ${flare.name}` : what, () => [figure(flare)]));
  const jet = attempt('fields along the jet', () => jetFigure(simulation));
  if (steady) return [...attempt('SED', () => [steadySedFigure(simulation)]), ...jet, ...flares.flatMap(each)];
  return [
    ...attempt('light curves', () => [crossingFigure(project, simulation)]),
    ...attempt('components of the light curves', () => componentCurvesFigure(project, simulation)),
    ...attempt('components of the SED', () =>
      componentsFigure(project.outputs, simulation, () => timeline(simulation, 2).lasting),
    ),
    ...jet,
    ...flares.flatMap(each),
    ...attempt('SEDs', () => outputSedFigure(project.outputs, simulation)),
  ];
}
