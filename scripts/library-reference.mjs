// Writes docs/api.md from the declarations of a build. With --check, only says if it is stale.
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const PAGE = 'docs/api.md';
const NAMED_IMPORTS = /^(?:import|export) (?:type )?\{([^}]*)\} from '(\.[^']*)\.js';$/gm;
/** The compiler starts each declaration at the margin, after its comment, and indents all that is inside. */
const DECLARATION =
  /^(?:\/\*\*((?:(?!\*\/)[\s\S])*)\*\/\n)?(?:export )?(?:declare )?((function|class|interface|type|const) (\w+).*\n(?:(?: {4}|[}\])]).*\n)*)/gm;

function moduleAt(path) {
  const text = readFileSync(path, 'utf8');
  const links = [...text.matchAll(NAMED_IMPORTS)].flatMap(([, names, from]) =>
    names.split(',').map((entry) => {
      const [own, alias = own] = entry.trim().replace('type ', '').split(' as ');
      return [alias, { own, path: join(dirname(path), `${from}.d.ts`) }];
    }),
  );
  const declared = [...text.matchAll(DECLARATION)].map(([, comment = '', code, kind, name]) => [
    name,
    { path, kind, name, code, comment: comment.replace(/^ *\* ?/gm, '').trim() },
  ]);
  return { links: new Map(links.filter(([alias]) => alias)), declared: new Map(declared) };
}

function find(path, name) {
  const { links, declared } = moduleAt(path);
  const link = links.get(name);
  return declared.get(name) ?? (link && find(link.path, link.own));
}

const exported = [...moduleAt('dist/index.d.ts').links.keys()].map((alias) => ({
  ...find('dist/index.d.ts', alias),
  alias,
}));
exported.push({ ...find('dist/tfjs.d.ts', 'logDensityOp'), alias: 'logDensityOp' });
const bare = exported.filter(({ comment }) => !comment).map(({ alias }) => alias);
if (bare.length) throw new Error(`These exports have no comment: ${bare.join(', ')}`);

// The types that those name, and so on. A project's and a figure's insides are left out.
const all = [...exported];
const entryOf = (found) => all.find(({ name, code }) => name === found?.name && code === found.code);
const TYPE_NAME = /\/\*\*[\s\S]*?\*\/|\b[A-Z]\w+/g;
for (const { path, code } of all) {
  for (const [name] of code.matchAll(TYPE_NAME)) {
    const found = find(path, name);
    const wanted = ['interface', 'type'].includes(found?.kind) && !/(problem|project|figure)\.d\.ts$/.test(found.path);
    if (wanted && !entryOf(found)) all.push({ ...found, alias: name });
  }
}

/** A declaration with each type under the name that this page gives it. Every `Problem` that a user has is a `Project`. */
const shown = ({ path, code }) =>
  code
    .replace(TYPE_NAME, (name) => entryOf(find(path, name))?.alias ?? name)
    .replaceAll(': Problem', ': Project')
    .replace(' extends Problem', '');

function section(title, entries) {
  const parts = entries
    .toSorted((a, b) => a.alias.localeCompare(b.alias, 'en'))
    .map((entry) => {
      const block = entry.code.includes('z.input<') ? '' : `\`\`\`ts\n${shown(entry)}\`\`\`\n\n`;
      return `### ${entry.alias}\n\n${entry.comment && `${entry.comment}\n\n`}${block}`;
    });
  return `## ${title}\n\n${parts.join('')}`;
}

const isCode = ({ kind }) => kind === 'function' || kind === 'class';
const text = `# Library reference

Every export of \`flarefit\`, and \`logDensityOp\` of \`flarefit/tfjs\`. [The library](library.md) shows them in use.
\`node scripts/library-reference.mjs\` writes this page from the source.

${section('Functions and classes', exported.filter(isCode))}${section(
  'Types',
  exported.filter((entry) => !isCode(entry)),
)}${section('Types that those refer to', all.slice(exported.length))}`.replace(/\n+$/, '\n');

if (!process.argv.includes('--check')) writeFileSync(PAGE, text);
else if (text !== readFileSync(PAGE, 'utf8')) {
  console.error(`${PAGE} is out of date: run node scripts/library-reference.mjs`);
  process.exitCode = 1;
}
