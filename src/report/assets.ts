import { readFile } from 'node:fs/promises';

/** Reads what scripts/build-pages.mjs made. The path leads to dist/ from src/ too, for the tests. */
export const readAsset = (name: string): Promise<Buffer> =>
  readFile(new URL(`../../dist/report/assets/${name}`, import.meta.url));
