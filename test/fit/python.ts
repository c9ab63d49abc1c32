import { execFileSync, spawnSync } from 'node:child_process';

const PYTHON = '/usr/bin/python3';

/** Runs code that reads `given` and sets `result`. Without the module the test is skipped, or fails if CI is set. */
export function python(context, module, code, given) {
  if (process.env.CI !== 'true' && spawnSync(PYTHON, ['-c', `import ${module}`]).status !== 0) {
    context.skip(`needs Debian's python3-${module}`);
  }
  const script = `import json, sys\ngiven = json.load(sys.stdin)\n${code}\nprint(json.dumps(result))`;
  return JSON.parse(
    execFileSync(PYTHON, ['-c', script], { input: JSON.stringify(given), encoding: 'utf8', maxBuffer: 2 ** 26 }),
  );
}
