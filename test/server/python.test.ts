// The Python client's quicker tests, from the checkout. .ci/python.sh runs them all, from the installed wheel.
import { execFile, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { test } from 'vitest';
import { ROOT } from '../support/command.js';

const NEEDS = 'import sys, numpy, pytest; assert sys.version_info >= (3, 9)';
const QUICK = ['simulation', 'posterior', 'astropy'].map((name) => `tests/test_${name}.py`);

test('the Python client simulates, reads tables and evaluates posteriors', async (context) => {
  const python = ['/usr/bin/python3', 'python3', 'python'].find((name) => spawnSync(name, ['-c', NEEDS]).status === 0);
  if (!python && process.env.CI !== 'true') context.skip('needs Python 3.9 or later, with NumPy and pytest');
  const env = { ...process.env, PYTHONPATH: join(ROOT, 'python/src'), PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1' };
  await promisify(execFile)(python ?? 'python3', ['-m', 'pytest', '-q', '--tb=short', ...QUICK], {
    cwd: join(ROOT, 'python'),
    env,
  }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
});
