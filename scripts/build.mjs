// Builds dist/: the kernels, then the library with its declarations, then one bundle a command.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import asc from 'assemblyscript/asc';
import esbuild from 'esbuild';

process.chdir(path.join(import.meta.dirname, '..'));
const manifest = JSON.parse(fs.readFileSync('package.json', 'utf8'));

// Every call needs these or nearly so, and loading them unbundled costs 10 to 25 ms each.
const BUNDLED = ['minimatch'];

async function compileKernels() {
  let binary;
  const flags = '-O3 --enable simd --runtime stub --importMemory --noExportMemory --noAssert';
  const { error, stderr } = await asc.main(
    ['lib/engine/simd/kernels/index.ts', '--outFile', 'kernels.wasm', ...flags.split(' ')],
    { writeFile: (_name, content) => (binary = content) },
  );
  if (error) throw new Error(stderr.toString());
  const source = `export const KERNELS_BASE64: string =\n  '${Buffer.from(binary).toString('base64')}';\n`;
  fs.writeFileSync('lib/engine/simd/binary.generated.ts', source);
}

function compileLibrary() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc], { stdio: ['ignore', 2, 2] });
  for (const unbundled of ['dist/bin', 'dist/package.json'])
    fs.rmSync(unbundled, { recursive: true });
}

async function bundleCommands() {
  const { metafile } = await esbuild.build({
    entryPoints: Object.keys(manifest.bin).map((name) => `bin/${name}.ts`),
    outdir: 'dist/bin',
    bundle: true,
    platform: 'node',
    target: 'node20',
    external: Object.keys(manifest.dependencies).filter((name) => !BUNDLED.includes(name)),
    // yargs-parser is an ES module, and asks for its own location.
    define: { 'import.meta.url': '__filename' },
    minifyWhitespace: true,
    minifySyntax: true,
    metafile: true,
    logLevel: 'warning',
  });
  for (const file of Object.values(manifest.bin)) fs.chmodSync(file, 0o755);
  return Object.keys(metafile.inputs);
}

function writeLicences(bundledFiles) {
  const folders = new Set(
    bundledFiles.flatMap((file) => /^.*node_modules\/[^/]+/.exec(file) ?? []),
  );
  const notices = [...folders].sort().map((folder) => {
    const licence = fs.readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${path.basename(folder)}\n\n${fs.readFileSync(path.join(folder, licence), 'utf8')}`;
  });
  const heading = 'The commands in this folder include code from these packages.';
  fs.writeFileSync('dist/bin/LICENSES.txt', [heading, ...notices].join('\n\n----\n\n'));
}

fs.rmSync('dist', { recursive: true, force: true });
await compileKernels();
compileLibrary();
writeLicences(await bundleCommands());
