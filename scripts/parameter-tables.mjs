// Rewrites the parameter tables of docs/project-file.md from the source. With --check, only says if they are stale.
import { readFileSync, writeFileSync } from 'node:fs';
import { PARAMETERS, SHAPES } from '../dist/model/parameters.js';
import { describeRange, namesOf } from '../dist/project/file/names.js';

const PAGE = 'docs/project-file.md';
const BLOCK = /(<!-- generated: ([\w ]+) -->\n)[\s\S]*?(<!-- end -->)/g;

const code = (name) => `\`${name}\``;
const table = (header, rows) =>
  [header, header.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |\n`).join('');
const written = (value) => (value < 1e5 ? value : value.toExponential().replace('+', ''));

function parameterTable(parts) {
  const rows = namesOf(...parts).map((name) => {
    const info = PARAMETERS[name];
    const leftOut = info.default === undefined ? (info.absent ?? 'required') : written(info.default);
    return [code(name), info.meaning, info.unit, describeRange(info), leftOut];
  });
  return table(['name', 'meaning', 'unit', 'range', 'if left out'], rows);
}

const shapeTable = () =>
  table(
    ['shape', 'parameters beside `gmin` and `gmax`'],
    Object.entries(SHAPES).map(([shape, names]) => [code(shape), names.map(code).join(', ')]),
  );

const old = readFileSync(PAGE, 'utf8');
const text = old.replace(
  BLOCK,
  (_, start, parts, end) => start + (parts === 'shapes' ? shapeTable() : parameterTable(parts.split(' '))) + end,
);
const missing = Object.keys(PARAMETERS).filter((name) => !text.includes(`| ${code(name)} |`));
if (missing.length) throw new Error(`${PAGE} has no table for ${missing.join(', ')}`);

if (!process.argv.includes('--check')) writeFileSync(PAGE, text);
else if (text !== old) {
  console.error(`${PAGE} is out of date: run node scripts/parameter-tables.mjs`);
  process.exitCode = 1;
}
