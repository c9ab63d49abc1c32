// Copies the built package and all that it depends on into a folder, from which it runs with nothing but Node.
// The Python wheel carries that folder. usage: node scripts/pack-javascript.mjs FOLDER
//
// Packages are copied and not bundled, since workers, fonts and some of the packages are found by path at run time.
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join, relative, sep } from 'node:path';

const LICENCE = /^(licen[cs]e|copying|notice)/i;
/** What Node never loads: types, sources of other languages, documents, tests and builds for browsers. */
const UNUSED =
  /(\.([cm]?ts|map|md|html?|pdf|png|cc|h)|\.(standalone|browser|min)\.m?js)$|^(node_modules|tests?|examples?|docs?|\..*)(\/|$)/;
/** h5wasm has three builds of 5 MB, and `import 'h5wasm'` takes the first. */
const OTHER_BUILDS = /^node_modules\/h5wasm\/dist\/(iife|node)/;

const [target] = process.argv.slice(2);
if (!target) throw new Error('Name the folder to write.');
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const slashed = (path) => path.replaceAll(sep, '/');

function copy(folder) {
  const wanted = (path) =>
    LICENCE.test(basename(path)) || !(UNUSED.test(slashed(relative(folder, path))) || OTHER_BUILDS.test(slashed(path)));
  cpSync(folder, join(target, folder), { recursive: true, dereference: true, filter: wanted });
}

/** A few packages have no licence file, and say what theirs is only in their manifest and their README. */
function noticeOf(folder) {
  const { name, version, license, author } = readJson(join(folder, 'package.json'));
  const files = readdirSync(folder);
  const licences = files.filter((file) => LICENCE.test(file));
  const kept = licences.length ? licences : files.filter((file) => /^readme/i.test(file));
  if (!license && licences.length === 0) throw new Error(`${folder} states no licence.`);
  for (const file of kept) cpSync(join(folder, file), join(target, folder, file));
  const by = author ? `, by ${author.name ?? author}` : '';
  return `${name} ${version}${by}: ${license ?? 'its own licence'}\n  ${['package.json', ...kept].map((file) => `${folder}/${file}`).join(', ')}\n`;
}

const packages = Object.entries(readJson('package-lock.json').packages)
  .filter(([folder, { dev, devOptional, optional }]) => folder && !dev && !devOptional && !optional)
  .map(([folder]) => folder);

mkdirSync(target, { recursive: true });
for (const folder of ['dist', ...packages]) copy(folder);
for (const file of ['package.json', 'LICENSE']) cpSync(file, join(target, file));
const heading = 'flarefit carries these packages, and the font of dist/report/assets/font-licence.txt.\n';
writeFileSync(join(target, 'THIRD-PARTY.txt'), [heading, ...packages.map(noticeOf)].join('\n'));
