import { parseBand } from '../../data/units/frequency.js';
import { createSimulation } from '../../model/simulation.js';
import type { Simulation, View } from '../../model/simulation-types.js';
import type { Channel, Crossing } from '../../model/source.js';
import { extent } from '../../numerics/lists.js';
import type { Project } from '../../project/project.js';
import type { Axis, Figure, Line, Panel } from '../plot/figure.js';
import { labelText, plain, typeset, unitLabel } from '../plot/label.js';
import { channelTitle, FREQUENCY_AXIS, fluxAxis, linearGrid, logGrid } from './axes.js';
import { driversFigure, electronsFigure, occupied, spectraFigure, timescalesFigure } from './evolution.js';
import { Flare } from './flare.js';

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

const flaresOf = (simulation: Simulation) => simulation.source.flares.map((name) => new Flare(simulation, name));

/** Observer times from the first flare's start to the last one's end, and a simulation that lasts through them. */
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
  return {
    time: log ? logGrid((flares[0].rise * flares[0].dilation) / 3, end, count) : linearGrid(first, end, count),
    log,
    lasting,
  };
}

export function crossingFigure(project: Wanted, simulation: Simulation): Figure {
  const { time, log, lasting } = timeline(simulation, 200 * simulation.source.flares.length);
  const panels = channels(project).map(({ name, channel, view }): Panel => {
    const marks = CROSSINGS.map(([crossing, label, color]): Line => {
      const { flux } = lasting.lightcurve(channel, time, 0, { ...view, crossing, frame: 'observer' });
      return { kind: 'line', name: label, color, dash: color, listed: true, x: time, y: flux };
    });
    const title = channelTitle(name, channel);
    return { name: name || labelText(title), title, y: fluxAxis(channel.quantity), height: 11, marks };
  });
  const used = CROSSINGS.find(([crossing]) => crossing === simulation.source.model.crossing)?.[1];
  return {
    name: 'lightcurves',
    title: 'Light curves',
    caption: `With and without the delay of light crossing the source. The model’s setting: ${used}.`,
    stacks: [{ x: { name: plain('Observer time'), unit: plain('s'), log }, panels }],
  };
}

/** The whole source's SED at the project's output times, or that of a source that is steady. */
function outputSedFigure({ outputs }: Wanted, simulation: Simulation): Figure[] {
  const steady = simulation.source.flares.length === 0;
  const wanted = steady ? [{ name: 'Total', time: 0, exposure: 0, view: {} as View }] : outputs.seds;
  const nu = logGrid(1e8, 1e29, 127);
  const frames = [...new Set(wanted.map(({ view }) => view.frame ?? 'observer'))];
  const stacks = frames.map((frame) => {
    const marks = wanted
      .filter(({ view }) => (view.frame ?? 'observer') === frame)
      .slice(0, MOST_CURVES)
      .map(({ name, time, exposure, view }, i): Line => {
        const y = simulation.seds(nu, [time], exposure, view)[0].nuFnu;
        return { kind: 'line', name: steady ? name : `${name} (${time} s)`, color: i, dash: i, listed: true, x: nu, y };
      });
    const y: Axis = frame === 'observer' ? fluxAxis('sed') : { name: typeset('*{νL}_{ν}'), unit: unitLabel('erg s-1') };
    const title = frame === 'observer' ? undefined : plain(`Frame of the ${frame}`);
    const panel = { name: frame, title, y: { ...y, log: true, decades: 6 }, height: 19, marks };
    return { x: { ...FREQUENCY_AXIS, range: occupied(marks, 6) }, panels: [panel] };
  });
  const caption = steady ? 'The steady source.' : 'The SEDs that the project asks for, drawn over all frequencies.';
  return stacks.length ? [{ name: 'sed', title: 'Spectral energy distribution', caption, stacks }] : [];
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
  return [
    ...attempt('light curves', () => (flares.length ? [crossingFigure(project, simulation)] : [])),
    ...flares.flatMap((flare) =>
      Object.entries(PER_FLARE).flatMap(([what, figure]) =>
        attempt(flare.name ? `${what} of ${flare.name}` : what, () => [figure(flare)]),
      ),
    ),
    ...attempt('SEDs', () => outputSedFigure(project, simulation)),
  ];
}
