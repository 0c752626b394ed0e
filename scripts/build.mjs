// Builds dist/: the kernels, then the library with its declarations, then one bundle a command.
// With --unbundled, the commands load dist/lib instead, so that coverage can be traced to lib/.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import asc from 'assemblyscript/asc';
import { bundleCommands, SHEBANG, writeForBundlers } from './bundle.mjs';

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

function compileLibrary(...flags) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, ...flags], { stdio: ['ignore', 2, 2] });
}

fs.rmSync('dist', { recursive: true, force: true });
await compileKernels();
await writeForBundlers();
if (process.argv.includes('--unbundled')) {
  compileLibrary('--sourceMap');
  for (const file of Object.values(manifest.bin)) {
    fs.writeFileSync(file, SHEBANG + fs.readFileSync(file, 'utf8'));
    fs.chmodSync(file, 0o755);
  }
} else {
  compileLibrary();
  fs.rmSync('dist/bin', { recursive: true });
  await bundleCommands(manifest);
}
