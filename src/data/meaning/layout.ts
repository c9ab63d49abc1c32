import { InputError } from '../../numerics/input-error.js';
import { FAMILIES, type Family, type FluxName, fluxName, plainRole } from '../names.js';
import { isMissing, isNumeric, parseFlag } from '../numbers.js';
import { ROLES, type Role } from '../options.js';
import { type Column, listed, meaningOf, quoted } from '../table.js';
import { yamlText } from '../yaml-text.js';
import { type Context, metaText, need } from './context.js';
import { requireColumn } from './select.js';

export type Roles = Partial<Record<Role, Column>>;

/** One flux column with its errors and limits. A table has one for each band that it lays side by side. */
export interface Series {
  label: string;
  family?: Family;
  roles: Roles;
  /** Its own time columns, such as JD_B beside Bmag. */
  times?: Roles;
}

export interface Layout {
  roles: Roles;
  series: Series[];
}

const isFluxRole = (role: string) => role.startsWith('flux') || role === 'is_ul';
const holdsFlags = ({ cells }: Column) =>
  cells.every((cell) => parseFlag(cell) !== undefined) && !cells.every(isMissing);

/** Of several time columns, the one that needs no correction or assumption comes first. */
function timeRank({ name, unit }: Column): number {
  const rank = [/mjd/i, /^_?t(ime)?$/i, /(?<![hb])jd|julian/i, /met/i, /date|ut|time/i].findIndex(
    (p) => p.test(`${name} ${unit ?? ''}`.trim()) || p.test(name),
  );
  return /[hb]jd/i.test(name) ? 3.5 : rank >>> 0;
}

function findPlainRoles({ table }: Context, columns: Column[]): Roles {
  const roles: Roles = {};
  for (const column of columns) {
    const role =
      plainRole(meaningOf(column)) ??
      (/^epoch$/i.test(column.name) && /jd/i.test(column.unit ?? '') ? 'time' : undefined);
    if (!role) continue;
    const other = roles[role];
    if (other?.name === column.name && other.unit === column.unit) {
      throw new InputError(`two columns are called ${quoted(column.name)}`, 'Rename one of them.', {
        file: table.file,
      });
    }
    if (!other || (role.startsWith('time') && timeRank(column) < timeRank(other))) roles[role] = column;
  }
  return roles;
}

type Named = FluxName & { column: Column };

/** Words that make a column something else than the source's flux, as in `flux_ratio` or `bkg_rate`. */
const NOT_THE_FLUX =
  /\b(bkg|back(ground)?|sky|model|ref|sensitivity|ln|ratio|hardness|hr|index|slope|colou?r|scan|frac(tion)?|var|snr|pol(ari[sz]ed)?|zp|flag)\b/i;

function nameOf(column: Column): Named | undefined {
  const [name, { cells }] = [meaningOf(column), column];
  const marksLimits = /^flags?$/i.test(name)
    ? cells.some((cell) => /^(ul|<|upper.?limit)$/i.test(String(cell)))
    : /^lim(it)?$/i.test(name) && holdsFlags(column);
  if (marksLimits) return { role: 'is_ul', label: '', column };
  const found = plainRole(name) ? undefined : fluxName(name);
  if (!found || NOT_THE_FLUX.test(found.label.replaceAll('_', ' '))) return undefined;
  // Among gaps, a flux_ul of 1 is a limit and not a flag.
  const isFlag =
    found.role === 'flux_ul' &&
    holdsFlags(column) &&
    !(found.family && cells.every((cell) => isMissing(cell) || Number(cell) === 1));
  return { ...found, column, role: isFlag ? 'is_ul' : found.role };
}

/** Whether a bare error can only be the flux's: by their shared unit, or because no other column holds measurements. */
function hasNoOtherOwner(error: Column, flux: Column, columns: Column[]): boolean {
  if (columns.some((other) => other !== error && other.name === error.name)) return false;
  if (error.unit !== undefined) return error.unit === flux.unit;
  const isMeasured = (other: Column) =>
    other.cells.some((cell) => typeof cell !== 'boolean' && isNumeric(String(cell))) && !holdsFlags(other);
  const previous = columns[columns.indexOf(error) - 1];
  const others = columns.filter(
    (other) => other !== error && other !== flux && (other === previous || !plainRole(meaningOf(other))),
  );
  return !others.some(isMeasured);
}

/** Gives each error and limit column to the flux of its name, and a bare `error` to the flux that it follows. */
function findSeries(columns: Column[]): Series[] {
  const names = columns.map(nameOf);
  const named = names.filter((name) => name !== undefined);
  const fluxes = named.filter(({ role }) => role === 'flux');
  // A table may hold limits alone.
  const heads = fluxes.length > 0 ? fluxes : named.filter(({ role, family }) => role === 'flux_ul' && family);
  const series = heads.map(({ label, family, column, role }): Series => ({ label, family, roles: { [role]: column } }));
  const companions = named.filter(({ role }) => role !== 'flux');
  // Those that name their flux go first.
  for (const companion of companions.toSorted((a, b) => Number(!a.family) - Number(!b.family))) {
    const { role, family, label, column } = companion;
    const position = names.indexOf(companion);
    const fits = heads.filter((head) => (family ?? head.family) === head.family);
    const same = fits.filter((head) =>
      label.length > 1 ? head.label.toLowerCase() === label.toLowerCase() : head.label === label,
    );
    const owners = label || (family && same.length > 0) ? same : fits;
    const before = owners.findLast((head) => names.indexOf(head) < position);
    let chosen = [before ?? owners[0]];
    if (!family && role === 'is_ul') chosen = owners;
    // After another column, such as an index, a bare error may be that column's.
    else if (
      !family &&
      !label &&
      role !== 'flux_ul' &&
      !(heads.length === 1 && !series[0].roles[role] && hasNoOtherOwner(column, heads[0].column, columns)) &&
      (!before || names.slice(names.indexOf(before), position).includes(undefined))
    )
      continue;
    for (const head of chosen) if (head) series[heads.indexOf(head)].roles[role] ??= column;
  }
  return series;
}

/** Of several measures of the same flux, the one the header names, or else the one nearest to what is fitted. */
function chooseSeries(context: Context, all: Series[], { time, time_min, nu, e_min }: Roles): Series[] {
  const { band, at } = context.options;
  const withErrors = all.filter(({ roles }) => Object.keys(roles).length > 1);
  const candidates = withErrors.length > 0 ? withErrors : all;
  const plain = candidates.filter(({ label }) => !label);
  const pool = plain.length > 0 ? plain : candidates;
  // A light curve that gives no energy measures a band, which a density at some pivot energy does not.
  const inBand = band !== undefined || ((time ?? time_min) && !nu && !e_min && !at);
  const stated = metaText(context.table, 'sed_type').replace('e2dnde', 'sed');
  const integrals = inBand ? [stated, 'flux', 'eflux'].filter((name) => name.endsWith('flux')) : [];
  const order = [...integrals, stated, ...Object.keys(FAMILIES)];
  const family = order.find((name) => pool.some((series) => series.family === name));
  const chosen = pool.filter((series) => series.family === family);
  const others = withErrors.filter((series) => !chosen.includes(series)).flatMap(({ roles }) => roles.flux?.name ?? []);
  if (others.length > 0) {
    context.notes.add(
      `${listed(others)} not used; to fit another flux, add a line such as columns: { flux: ${yamlText(others[0])} }`,
    );
  }
  const keys = chosen.map(({ label, roles }) => JSON.stringify([label, roles.flux?.band, roles.flux?.at]));
  const twice = chosen.find((_, k) => keys.indexOf(keys[k]) !== k)?.roles.flux;
  if (!twice) return chosen;
  const rivals = chosen.flatMap(({ roles: { flux } }) =>
    flux ? `${context.table.columns.indexOf(flux) + 1} (${quoted(flux.name)})` : [],
  );
  need(context, `the flux may be in any of columns ${listed(rivals)}`, 'columns: { flux: NUMBER }');
  return chosen.slice(0, 1);
}

/** The time columns that bear a flux's label, before or after their own name. */
function ownTimes({ label }: Series, columns: Column[]): Roles | undefined {
  const roles: Roles = {};
  for (const column of label ? columns : []) {
    const name = meaningOf(column);
    const rest = name.endsWith(label)
      ? name.slice(0, -label.length)
      : name.startsWith(label)
        ? name.slice(label.length)
        : '';
    const role = plainRole(rest);
    // The t of "date" or the d of "mjd" is no label, but the B of SMARTS's Bjd is.
    if (role && /^(time|exposure)/.test(role) && (!plainRole(name) || /^[BH]jd$/.test(name)))
      roles[role] ??= { ...column, meaning: rest };
  }
  return roles.time || roles.time_min ? roles : undefined;
}

/** Which column means what: by the `columns` option, and else by the columns' names. */
export function findLayout(context: Context): Layout {
  const { table, options } = context;
  const given = ROLES.flatMap((role) => {
    const key = options.columns?.[role];
    return key === undefined
      ? []
      : { role, column: key === null ? undefined : requireColumn(table, key, `columns.${role}`) };
  });
  for (const key of Object.keys(options.units ?? {}))
    if (!ROLES.some((role) => role === key)) requireColumn(table, key, 'units');
  const flux = given.find(({ role }) => role === 'flux')?.column;
  const free = table.columns.filter((column) => !given.some((entry) => entry.column === column));
  const roles = findPlainRoles(context, free);
  const all = findSeries(table.columns.filter((column) => column === flux || free.includes(column)));
  let series = flux ? all.filter((one) => one.roles.flux === flux) : chooseSeries(context, all, roles);
  if (flux && series.length === 0) {
    // A flux whose name says nothing can still have a bare error or limit beside it.
    const bare = table.columns.filter(
      (column) => column === flux || (free.includes(column) && !fluxName(meaningOf(column))?.family),
    );
    series = findSeries(bare.map((column) => (column === flux ? { ...flux, meaning: 'flux' } : column)));
  }
  if (given.some(({ role, column }) => role === 'time' && column)) roles.time_min = roles.time_max = undefined;
  for (const { role, column } of given) {
    if (!isFluxRole(role)) roles[role] = column;
    for (const one of isFluxRole(role) ? series : []) {
      if (role === 'flux_err' && column) one.roles.flux_errn = one.roles.flux_errp = undefined;
      one.roles[role] = column;
    }
  }
  if (!options.columns?.time && !options.columns?.time_min) for (const one of series) one.times = ownTimes(one, free);
  return { roles, series: series.filter(({ roles }) => roles.flux ?? roles.flux_ul) };
}
