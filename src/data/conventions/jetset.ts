import { MEGAPARSEC, SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { InputError } from '../../numerics/input-error.js';
import { gaussLegendre } from '../../numerics/polynomial.js';
import { type Context, metaNumber, metaText, numbersOf } from '../meaning/context.js';
import { type Column, findColumn } from '../table.js';
import { toHertz } from '../units/frequency.js';
import { hasPowers, parseUnit } from '../units/parse.js';

/**
 * In cm, in JetSeT's default cosmology, Planck 2013. It undoes how the file was made, and so does not follow the
 * project's. The one massive neutrino counts as matter, which is good to 10⁻⁴ for any blazar.
 */
function jetsetDistance(z: number): number {
  const [matter, radiation] = [0.30712 + 0.00139, 7.87e-5];
  const { nodes, weights } = gaussLegendre(8);
  const span = Math.log1p(z);
  let sum = 0;
  for (const [k, node] of nodes.entries()) {
    const stretch = Math.exp(span * node);
    sum += (weights[k] * stretch) / Math.sqrt(1 + matter * (stretch ** 3 - 1) + radiation * (stretch ** 4 - 1));
  }
  return (SPEED_OF_LIGHT / 67.77e5) * MEGAPARSEC * (1 + z) * span * sum;
}

/** Restates the units of source-frame frequencies and luminosities as those of what is observed. */
function toObserver({ table, notes }: Context, x: Column, luminosities: Column[]): void {
  const z = metaNumber(table, 'z') ?? 0;
  const frequency = parseUnit(x.unit ?? '');
  const hertz = frequency && !hasPowers(frequency, { length: 1 }) ? toHertz(frequency)?.(1) : undefined;
  const [power] = luminosities.map(({ unit }) => parseUnit(unit ?? ''));
  if (z <= 0 || !hertz || !power || !hasPowers(power, { energy: 1, time: -1 })) {
    const remedy = 'A file with "restframe: src" needs its redshift as "z" in its header, x in Hz and y in erg/s.';
    throw new InputError('the luminosities cannot be turned into fluxes', remedy, { file: table.file });
  }
  x.unit = `${hertz / (1 + z)} Hz`;
  const area = 4 * Math.PI * jetsetDistance(z) ** 2;
  for (const column of luminosities) column.unit &&= `${1 / area} ${column.unit} / cm2`;
  notes.add(`source-frame luminosities are turned into fluxes at the file's z = ${z}, in the Planck 2013 cosmology`);
}

/** JetSeT's SEDs: `x y dy`, which may be logarithms and in the source's frame, and a negative error for a limit. */
export function jetset(context: Context): void {
  const { table, notes } = context;
  const [x, y, dy, start, stop] = ['x', 'y', 'dy', 'T_start', 'T_stop'].map((name) => findColumn(table, name));
  if (!x || !y || !(table.meta.has('data_scale') || x.unit?.toLowerCase() === 'hz')) return;
  table.meta.set('data_type', 'sed');
  if (dy && !findColumn(table, 'UL')) {
    const cells = Array.from(numbersOf(context, dy), (error) => error < 0);
    table.columns.push({ name: 'is_ul', cells });
    if (cells.includes(true)) notes.add('a negative error marks an upper limit, as in JetSeT');
  }
  [x.name, y.name] = ['nu', 'nufnu'];
  if (dy) dy.name = 'nufnu_err';
  for (const date of [start, stop]) if (date) date.unit ??= 'MJD';
  const fluxes = dy ? [y, dy] : [y];
  if (metaText(table, 'restframe') === 'src') toObserver(context, x, fluxes);
  if (metaText(table, 'data_scale') === 'log-log')
    for (const column of [x, ...fluxes]) column.unit &&= `log(${column.unit})`;
}
