// usage: node bare-search.cjs walk|list|records TEXT [NEW [word]]
// The floor for a search in a tree: two threads that make the system calls of Mulch, and do nothing
// else. `walk` reads the directories below here. `list` takes NUL-ended paths from stdin, and `records`
// a listing; those must look at each entry before they open it. With NEW, the files that hold TEXT
// are then edited by bare-edit.cjs. With `word`, they must hold it as a whole word.
const fs = require('node:fs');
const { isMainThread, parentPort, Worker } = require('node:worker_threads');

const ENTRIES_PER_TURN = 64;
// A read to the very start of the block would be slow, as lib/disk/read-buffer.ts explains.
const buffer = Buffer.allocUnsafeSlow(48 + (1 << 18)).subarray(48);
const found = [];
const [mode, text, replacement, word] = process.argv.slice(2);
const wholeWord = word && new RegExp(`\\b${text}\\b`);

function search(path, bytes, size = Infinity) {
  const fd = fs.openSync(path, 'r');
  let [length, isFound] = [0, false];
  for (let more = 1; more > 0 && length < size; length += more) {
    more = fs.readSync(fd, buffer, 0, buffer.length, length);
    isFound ||=
      buffer.subarray(0, more).includes(bytes) &&
      (!wholeWord || wholeWord.test(buffer.toString('latin1', 0, more)));
  }
  fs.closeSync(fd);
  if (isFound) found.push(path);
}

const entriesOf = (directory) =>
  fs
    .readdirSync(directory, { withFileTypes: true })
    .filter((entry) => entry.name !== '.git' && !entry.isSymbolicLink())
    .map((entry) => ({ path: `${directory}/${entry.name}`, isDirectory: entry.isDirectory() }));

function walk({ path, isDirectory }, bytes) {
  if (!isDirectory) return search(path, bytes);
  for (const entry of entriesOf(path)) walk(entry, bytes);
}

function look(path, bytes) {
  const stats = fs.lstatSync(path);
  if (stats.isFile()) search(path, bytes, stats.size);
}

function work({ items, next }) {
  const [visit, step, bytes] = [
    mode === 'walk' ? walk : look,
    mode === 'walk' ? 1 : ENTRIES_PER_TURN,
    Buffer.from(text),
  ];
  for (let at; (at = Atomics.add(next, 0, step)) < items.length;)
    for (const item of items.slice(at, at + step)) visit(item, bytes);
}

const deeper = (entry) => (entry.isDirectory ? entriesOf(entry.path) : entry);

const ITEMS = {
  walk: () => entriesOf('.').flatMap(deeper),
  list: () => fs.readFileSync(0, 'latin1').split('\0').slice(0, -1),
  records: () => fs.readFileSync(0, 'latin1').match(/(?<= {2})\/.*/g),
};

if (isMainThread) {
  const worker = new Worker(__filename, { argv: process.argv.slice(2) });
  const share = {
    items: ITEMS[mode](),
    next: new Int32Array(new SharedArrayBuffer(4)),
  };
  worker.postMessage(share);
  work(share);
  worker.once('message', (more) => {
    if (replacement) void require('./bare-edit.cjs').edit([...found, ...more], text, replacement);
  });
} else {
  parentPort.once('message', (share) => {
    work(share);
    parentPort.postMessage(found);
  });
}
