// Builds dist/: the kernels, then the library with its declarations, then one bundle a command.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import asc from 'assemblyscript/asc';
import { bundleCommands } from './bundle.mjs';

process.chdir(path.join(import.meta.dirname, '..'));
const manifest = JSON.parse(fs.readFileSync('package.json', 'utf8'));

async function compileKernels() {
  let binary;
  const flags = '-O3 --enable simd --runtime stub --importMemory --noExportMemory --noAssert';
  const { error, stderr } = await asc.main(
    ['lib/engine/kernels/assembly/index.ts', '--outFile', 'kernels.wasm', ...flags.split(' ')],
    { writeFile: (_name, content) => (binary = content) },
  );
  if (error) throw new Error(stderr.toString());
  const source = `export const KERNELS_BASE64: string =\n  '${Buffer.from(binary).toString('base64')}';\n`;
  fs.writeFileSync('lib/engine/kernels/binary.generated.ts', source);
}

function compileLibrary() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc], { stdio: ['ignore', 2, 2] });
  for (const unbundled of ['dist/bin', 'dist/package.json'])
    fs.rmSync(unbundled, { recursive: true });
}

fs.rmSync('dist', { recursive: true, force: true });
await compileKernels();
compileLibrary();
await bundleCommands(manifest);
