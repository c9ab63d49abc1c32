// Compiles the kernels and writes them as a TypeScript module, so that they load wherever the library does.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';

const numerics = new URL('../src/numerics/', import.meta.url);
const flags = '--outFile kernels.wasm -O3 --enable simd --runtime stub --noAssert --initialMemory 64'.split(' ');

let binary;
const { error, stderr } = await asc.main(['assembly/index.ts', '--baseDir', fileURLToPath(numerics), ...flags], {
  writeFile: (_name, contents) => {
    binary = contents;
  },
});
if (error) {
  console.error(`${error.message}\n${stderr.join('')}`);
  process.exit(1);
}
writeFileSync(
  new URL('wasm-binary.ts', numerics),
  `// Written by scripts/build-wasm.mjs.\nexport const WASM_BINARY: string = '${Buffer.from(binary).toString('base64')}';\n`,
);
