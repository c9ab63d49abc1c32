import type { AlongJet, Simulation } from '../../model/simulation-types.js';
import { extent } from '../../numerics/lists.js';
import type { Figure, Line, Mark, Panel, Stack } from '../plot/figure.js';
import { labelText, plain, typeset, unitLabel } from '../plot/label.js';
import { channelTitle } from './axes.js';
import { Flare } from './flare.js';

type Span = [number, number];

const MOST_BLOBS = 6;
const THINNEST = 3e-3;

/** Where a blob stands, or the stretch that it travels and the part of that in which it is driven. */
function pathMarks({ path }: AlongJet, driven: Span | undefined, [bottom, top]: Span): Mark[] {
  if (path[1] <= path[0] * 1.02)
    return [{ kind: 'rule', name: 'Blob', color: 'ink', listed: true, axis: 'x', at: path[0] }];
  const stretch = (name: string, x: Span, opacity: number): Mark => {
    return { kind: 'band', name, color: 'muted', listed: true, opacity, x, low: [bottom, bottom], high: [top, top] };
  };
  return [stretch('Blob’s path', path, 0.14), ...(driven ? [stretch('While it is driven', driven, 0.3)] : [])];
}

function densityLines({ r, energyDensity }: AlongJet): Line[] {
  return Object.entries(energyDensity).map(([name, y], i) => {
    return { kind: 'line', name: name[0].toUpperCase() + name.slice(1), color: i, dash: i, listed: true, x: r, y };
  });
}

function depthLines({ r, depth }: AlongJet): Line[] {
  return depth.map(({ nu, tau }, i) => {
    const name = `τ at ${labelText(channelTitle('', { quantity: 'sed', nu }))}`;
    return {
      kind: 'line',
      name,
      color: { ramp: i / Math.max(depth.length - 1, 1) },
      thin: true,
      listed: true,
      x: r,
      y: tau,
    };
  });
}

function blobStack(simulation: Simulation, name: string, jet: AlongJet, named: boolean): Stack {
  const flare = simulation.source.flares.includes(name) ? new Flare(simulation, name) : undefined;
  const place = (time: number) => jet.path[0] + ((jet.path[1] - jet.path[0]) * time) / (flare?.duration ?? 1);
  const driven: Span | undefined = flare?.driven && [place(flare.driven[0]), place(flare.driven[1])];
  const panel = (title: string, y: Panel['y'], range: Span, lines: Mark[], height: number): Panel => {
    const heading = named ? `${name}: ${title.toLowerCase()}` : title;
    const marks = [...pathMarks(jet, driven, range), ...lines];
    return { name: heading, title: plain(heading), y: { ...y, log: true, range }, height, marks };
  };

  const densities = densityLines(jet);
  const [faintest, top] = extent(densities.map(({ y }) => extent(y)[1]).filter((peak) => peak > 0));
  const bottom = Math.max(faintest / 1e3, top / 1e12);
  const y = { name: typeset('*{u}′'), unit: unitLabel('erg cm-3') };
  const panels = [panel('Comoving energy density', y, [bottom, top * (top / bottom) ** 0.2], densities, 15)];
  if (jet.depth.length) {
    const depths = depthLines(jet).filter(({ y: tau }) => extent(tau)[1] > THINNEST);
    const deepest = extent([1, ...depths.map(({ y: tau }) => extent(tau)[1])])[1];
    const unity: Mark = { kind: 'rule', name: 'τ = 1', color: 'muted', axis: 'y', at: 1 };
    const range: Span = [THINNEST, deepest * (300 * deepest) ** 0.28];
    panels.push(panel('Optical depth outward', { name: typeset('*{τ}_{γγ}') }, range, [unity, ...depths], 12));
  }
  return {
    x: { name: plain('Distance from the black hole'), unit: plain('cm'), log: true, range: extent(jet.r) },
    panels,
  };
}

/** The fields that each blob meets along the jet. None without external fields. */
export function jetFigure(simulation: Simulation): Figure[] {
  const { flares, steady } = simulation.source;
  const blobs = [...flares, ...steady.flatMap((one) => ('sed' in one ? [] : one.name))];
  const stacks = blobs.slice(0, MOST_BLOBS).flatMap((name) => {
    const jet = simulation.alongJet(name);
    return jet ? [blobStack(simulation, name, jet, blobs.length > 1)] : [];
  });
  const caption = [
    'The energy densities that the blob would meet at each place, beside that of its own starting field.',
    stacks[0]?.panels.length > 1
      ? 'The depth is that to pair production from there outward, at observed energies.'
      : '',
    blobs.length > MOST_BLOBS ? `The first ${MOST_BLOBS} blobs are shown.` : '',
  ]
    .filter(Boolean)
    .join(' ');
  return stacks.length ? [{ name: 'jet', title: 'Along the jet', caption, stacks }] : [];
}
