import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.{ts,js,mjs}'],
    // The default leaves a core free, which on two cores runs the files one by one.
    maxWorkers: availableParallelism(),
    // Time limits only catch hangs: they must hold on a loaded machine.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
