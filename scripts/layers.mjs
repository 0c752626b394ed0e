// A lint rule that keeps imports pointing one way: down the layers, and never in a circle.
import fs from 'node:fs';
import path from 'node:path';

// Each folder of lib/ may import itself and those named here.
const BYTES = ['base', 'disk', 'rules', 'options', 'engine', 'stream', 'tree'];
const FILES = [...BYTES, 'backup', 'journal', 'edit', 'undo', 'run'];
const MAY_IMPORT = {
  base: [],
  messages: ['base'],
  disk: ['base'],
  rules: ['base'],
  options: ['base'],
  engine: ['base', 'rules', 'options'],
  stream: ['base', 'disk', 'rules', 'options', 'engine'],
  tree: ['base', 'disk'],
  backup: ['base', 'disk', 'tree'],
  journal: ['base', 'disk', 'stream', 'tree', 'backup'],
  edit: [...BYTES, 'backup', 'journal'],
  undo: [...BYTES, 'backup', 'journal', 'edit'],
  run: FILES,
  api: [...FILES, 'messages'],
  rexx: [...BYTES, 'api'],
  cli: [...FILES, 'messages'],
};

// Within these, a part may import only those before it. All other files come last.
const ORDER_WITHIN = {
  engine: [
    'held-bytes',
    'conversions',
    'match-counts',
    'stage',
    'kernels',
    'changes',
    'span-writer',
    'text-copy',
    'leeway',
    'eol',
    'casing',
    'encodings',
    'finder',
    'literal',
    'regex',
    'lines',
    'built-in',
  ],
  edit: ['target', 'outcome', 'edit-options', 'select', 'draft', 'commit', 'rename', 'review'],
  cli: [
    'command-line',
    'v8-tuning',
    'terminal',
    'output',
    'guesses',
    'input',
    'jobs',
    'flags',
    'commands',
  ],
};

const LIB = path.join(import.meta.dirname, '../lib');

function placeOf(file) {
  const [folder, part = ''] = path.relative(LIB, file).split(path.sep);
  const rank = ORDER_WITHIN[folder]?.indexOf(path.parse(part).name) ?? -1;
  return { folder, rank: rank < 0 ? Infinity : rank };
}

function objection(importer, imported) {
  const [from, to] = [placeOf(importer), placeOf(imported)];
  const allowed = MAY_IMPORT[from.folder];
  if (!allowed || !MAY_IMPORT[to.folder]) return undefined;
  if (from.folder !== to.folder)
    return allowed.includes(to.folder)
      ? undefined
      : `${from.folder} may import only: ${allowed.join(', ')}`;
  if (to.rank <= from.rank) return undefined;
  return `in ${from.folder}, imports point to the left: ${ORDER_WITHIN[from.folder].join(', ')}, the rest`;
}

const importsByFile = new Map();

/** Imports of types count too: they make a circle just as hard to read. */
function importsOf(file) {
  if (!importsByFile.has(file)) {
    const text = fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '';
    const imports = Array.from(text.matchAll(/ from '(\.[^']*)\.js';$/gm), ([, name]) =>
      path.resolve(path.dirname(file), `${name}.ts`),
    );
    importsByFile.set(file, imports);
  }
  return importsByFile.get(file);
}

function circleThrough(importer, imported) {
  const ways = new Map([[imported, [imported]]]);
  for (const [file, way] of ways)
    for (const next of importsOf(file)) if (!ways.has(next)) ways.set(next, [...way, next]);
  const circle = ways.get(importer)?.map((file) => path.relative(LIB, file));
  return circle && `this import closes a circle: ${circle.join(' -> ')}`;
}

export const layers = {
  create(context) {
    const check = ({ source }) => {
      if (!source?.value.startsWith('.')) return;
      const imported = path.resolve(path.dirname(context.filename), source.value);
      const message =
        objection(context.filename, imported) ??
        circleThrough(context.filename, imported.replace(/\.js$/, '.ts'));
      if (message) context.report({ node: source, message });
    };
    return { ImportDeclaration: check, ExportNamedDeclaration: check };
  },
};
