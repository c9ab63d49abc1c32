import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.{ts,js,mjs}'],
    // Time limits only catch hangs: they must hold on a loaded machine.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
