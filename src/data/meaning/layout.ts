import { InputError } from '../../numerics/input-error.js';
import { FAMILIES, type Family, type FluxName, fluxName, plainRole } from '../names.js';
import { isMissing, parseFlag } from '../numbers.js';
import { ROLES, type Role } from '../options.js';
import { type Column, listed, quoted } from '../table.js';
import { type Context, metaText, need, yamlText } from './context.js';
import { requireColumn } from './select.js';

export type Roles = Partial<Record<Role, Column>>;

/** One flux column with its errors and limits. A table has one for each band that it lays side by side. */
export interface Series {
  label: string;
  family?: Family;
  roles: Roles;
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
    const role = plainRole(column.name);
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

/** Gives each error and limit column to the flux of its name, and a bare `error` to the flux before it. */
function findSeries(columns: Column[]): Series[] {
  const named = columns.flatMap((column) => {
    const marksLimits =
      /^flags?$/i.test(column.name) && column.cells.some((cell) => /^(ul|<|upper.?limit)$/i.test(String(cell)));
    const name: FluxName | undefined = marksLimits ? { role: 'is_ul', label: '' } : fluxName(column.name);
    if (!name || plainRole(column.name)) return [];
    return { ...name, column, role: name.role === 'flux_ul' && holdsFlags(column) ? 'is_ul' : name.role };
  });
  const fluxes = named.filter(({ role }) => role === 'flux');
  // A table may hold limits alone.
  const heads = fluxes.length > 0 ? fluxes : named.filter(({ role, family }) => role === 'flux_ul' && family);
  const series = heads.map(({ label, family, column, role }): Series => ({ label, family, roles: { [role]: column } }));
  for (const [position, { role, family, label, column }] of named.entries()) {
    if (role === 'flux') continue;
    const fits = heads.flatMap((head, k) => ((family ?? head.family) === head.family ? [{ head, k }] : []));
    const same = fits.filter(
      ({ head }) => head.label.toLowerCase() === label.toLowerCase() && (head.label === label || label.length > 1),
    );
    const owners = same.length > 0 || label ? same : fits;
    const before = owners.findLast(({ head }) => named.indexOf(head) < position) ?? owners[0];
    for (const { k } of role === 'is_ul' && !family ? owners : before ? [before] : []) series[k].roles[role] ??= column;
  }
  return series;
}

/** Of several measures of the same flux, the one the header names, or else the one nearest to what is fitted. */
function chooseSeries(context: Context, all: Series[]): Series[] {
  const withErrors = all.filter(({ roles }) => Object.keys(roles).length > 1);
  const candidates = withErrors.length > 0 ? withErrors : all;
  const plain = candidates.filter(({ label }) => !label);
  const pool = plain.length > 0 ? plain : candidates;
  const order = [metaText(context.table, 'sed_type').replace('e2dnde', 'sed'), ...Object.keys(FAMILIES)];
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
  const position = context.table.columns.indexOf(twice) + 1;
  need(context, `column ${position}, ${quoted(twice.name)}, is not the only flux`, `columns: { flux: ${position} }`);
  return chosen.slice(0, 1);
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
  let series = flux ? all.filter((one) => one.roles.flux === flux) : chooseSeries(context, all);
  if (flux && series.length === 0)
    series = findSeries([{ ...flux, name: 'flux' }, ...free.filter(({ name }) => !fluxName(name)?.family)]);
  if (given.some(({ role, column }) => role === 'time' && column)) roles.time_min = roles.time_max = undefined;
  for (const { role, column } of given) {
    if (!isFluxRole(role)) roles[role] = column;
    for (const one of isFluxRole(role) ? series : []) {
      if (role === 'flux_err' && column) one.roles.flux_errn = one.roles.flux_errp = undefined;
      one.roles[role] = column;
    }
  }
  return { roles, series: series.filter(({ roles }) => roles.flux ?? roles.flux_ul) };
}
