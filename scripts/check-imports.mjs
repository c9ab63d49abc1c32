// Checks that imports run one way, that no code imports itself in a circle, and that the folders which also run in a browser use no Node API.
// usage: node scripts/check-imports.mjs [SOURCE FOLDER]
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, sep } from 'node:path';

/** A folder may import from those before it. Files directly in src/ come last. */
const ORDER = ['numerics', 'model', 'data', 'fit', 'project', 'report', 'cli', 'server'];
const IN_BROWSER = ['numerics', 'model'];
const IMPORT = /(?:\bfrom|\bimport)\s*\(?\s*['"`]([^'"`\n]+)['"`]/g;

const root = process.argv[2] ?? 'src';
const folderOf = (path) => (path.includes(sep) ? path.split(sep)[0] : '');
const rank = (folder) => (folder ? ORDER.indexOf(folder) : ORDER.length);

function faultOf(file, target) {
  const from = folderOf(file);
  if (!target.startsWith('.')) return IN_BROWSER.includes(from) && isBuiltin(target) && `${from} must run in a browser`;
  const to = folderOf(join(dirname(file), target));
  if (from === 'data' && to === 'model') return 'data knows nothing of the model';
  return rank(to) > rank(from) && `${from} comes before ${to || 'the entry points'}`;
}

const faults = [];
/** The files whose code each file needs when it loads. */
const needs = new Map();
for (const file of readdirSync(root, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'))) {
  if (rank(folderOf(file)) < 0) faults.push(`${file}: its folder has no place in the order`);
  const text = readFileSync(join(root, file), 'utf8');
  for (const [, target] of text.matchAll(IMPORT)) {
    const fault = faultOf(file, target);
    if (fault) faults.push(`${file} imports ${target}, but ${fault}`);
  }
  const loaded = [...text.matchAll(/^(?:import|export) (?!type )[^;]*? from '(\.[^']+)\.js'/gm)];
  needs.set(
    file,
    loaded.map(([, target]) => join(dirname(file), `${target}.ts`)),
  );
  if (IN_BROWSER.includes(folderOf(file)) && /\b(process\.(?!js\b)[a-z]|Buffer\.[a-z])/.test(text)) {
    faults.push(`${file} uses a Node global, but must run in a browser`);
  }
}

const cleared = new Set();
function follow(file, path) {
  if (path.includes(file))
    faults.push(`imports go round in a circle: ${[...path.slice(path.indexOf(file)), file].join(' → ')}`);
  else if (!cleared.has(file)) for (const next of needs.get(file) ?? []) follow(next, [...path, file]);
  cleared.add(file);
}
for (const file of needs.keys()) follow(file, []);

for (const fault of faults) console.error(fault);
process.exitCode = faults.length ? 1 : 0;
