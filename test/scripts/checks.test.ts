import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, ROOT } from '../support/command.js';

const script = (name, ...args) =>
  spawnSync(process.execPath, [`scripts/${name}.mjs`, ...args], { cwd: ROOT, encoding: 'utf8' });

test('the check of imports names each that runs the wrong way, and no other', () => {
  const folder = folderWith({
    'model/a.ts': "import type { A } from '../fit/a.js';\nimport { B } from '../numerics/b.js';\nimport 'node:fs';",
    'data/deep/a.ts': "export * from '../../model/a.js';",
    'report/a.ts': "await import('../cli/a.js');\nimport { join } from 'node:path';",
    'index.ts': "export * from './cli/a.js';",
  });
  const { status, stderr } = script('check-imports', folder);
  expect(status).toBe(1);
  expect(stderr.match(/(?<=imports )[^,]+/g).sort()).toEqual([
    '../../model/a.js',
    '../cli/a.js',
    '../fit/a.js',
    'node:fs',
  ]);
});

test('the check of the manual fails on a broken snippet, flag, key or link', () => {
  const blocks = [
    'sh run\nexit 4',
    'sh\nflarefit show a.yaml --loud',
    'yaml\nmodel: { zone: 1 }',
    "js\nimport { lost } from 'flarefit';",
  ];
  const page = `${blocks.map((block) => `\`\`\`${block}\n\`\`\`\n`).join('')}[a](gone.md)`;
  const { status, stdout } = script('check-docs', join(folderWith({ 'page.md': page }), 'page.md'));
  expect(status).toBe(1);
  expect(stdout).toMatch(/exit 4.*no --loud.*model.zone: unknown key.*does not export lost.*gone.md leads nowhere/s);
});

test('the JSON Schema describes each parameter and shuts out others', () => {
  const { definitions, additionalProperties } = JSON.parse(
    readFileSync(join(ROOT, 'dist/project.schema.json'), 'utf8'),
  );
  expect([additionalProperties, definitions.parameters.additionalProperties]).toEqual([false, false]);
  expect(definitions.parameters.properties.B.description).toMatch(/magnetic field.*\(G\): above 0/);
});
