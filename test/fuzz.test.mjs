// Whatever bytes a parser gets, it gives a result or the project's own error.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import t from 'tap';
import { mulchTable } from '../dist/lib/cli/commands/mulch/flags.js';
import { splitOperands } from '../dist/lib/cli/commands/replall/operands.js';
import { parseArguments } from '../dist/lib/cli/flags/parse.js';
import { RunRecord } from '../dist/lib/journal/runs.js';
import { MulchError, mulchString, parseControlFile, parseRule } from '../dist/lib/index.js';
import { parseSwitch } from '../dist/lib/rules/switch.js';
import { readFileList } from '../dist/lib/stream/list-entries.js';
import { StreamSource } from '../dist/lib/stream/source.js';
import { formatMode, formatRecord, mayBeRecord, parseRecord } from '../dist/lib/tree/record.js';
import { madeOf, property } from './support/drive.mjs';
import { ROOT, Sandbox } from './support/sandbox.mjs';

const MARKS = [
  [0xff, 0xfe],
  [0xfe, 0xff],
  [0xef, 0xbb, 0xbf],
  [0],
  [0xd8],
  [0xc3],
  '\r',
  '\n',
  '\x1a',
];
const soup = (pieces) =>
  fc.oneof(
    madeOf([...pieces, ...MARKS], 0, 14),
    fc.uint8Array().map((array) => Buffer.from(array)),
  );
const RULE_PIECES = [...'../@@xXdDhcl019aé;  ', '@example.com'];

function survives(name, arbitrary, parse) {
  const check = async ({ input }) => {
    try {
      await parse(input);
    } catch (error) {
      if (!(error instanceof MulchError) || ['INTERNAL', 'IO'].includes(error.code)) throw error;
    }
  };
  property(t, name, { input: arbitrary }, check, 2000);
}

survives('rule', soup(RULE_PIECES), (input) => assert.ok(parseRule(input).search.length > 0));
survives('control file', soup(RULE_PIECES), parseControlFile);
survives('switch', soup([...RULE_PIECES, ...'-CFLH256']), (input) =>
  parseSwitch(`/${input}`, () => {}),
);
survives('regex', soup([...'\\()[]{}|*+?^$<>a1,-', '(?<n>', '\\p']), (input) =>
  mulchString('a1', { search: input, replacement: input }, { regex: true, word: true }),
);
survives(
  'command line',
  fc.array(madeOf([...'--=CFL0a. ', 'change', '__proto__'], 0, 4).map(String)),
  (argv) => parseArguments(mulchTable, argv),
);
survives('replall operands', fc.array(madeOf([...'$/a'], 0, 3).map(String)), splitOperands);

const box = new Sandbox({}, { inMemory: true });
survives('list', fc.tuple(soup(['a', '/', ' ']), fc.boolean()), async ([input, byNul]) => {
  fs.writeFileSync(box.path('list'), input);
  const fd = fs.openSync(box.path('list'));
  try {
    for await (const entries of readFileList(new StreamSource(fd), byNul, () => false)) {
      for (const entry of entries) assert.match(entry, /^[^\0\u0100-\uffff]+$/);
    }
  } finally {
    fs.closeSync(fd);
  }
});

const damaged = (text) =>
  fc
    .tuple(fc.nat(text.length), fc.nat(12), soup([...'{}[]":,1/ ', 'null']))
    .map(
      ([at, cut, insert]) => text.slice(0, at) + insert.toString('latin1') + text.slice(at + cut),
    );

box.setUp('echo a > f; echo a > g; mulch -i a b f g; mulch -i --backup store b c f');
for (const [index, file] of [
  `${ROOT}/test/undo/version-1/sample.jsonl`,
  ...box.journals(),
].entries()) {
  survives(`journal ${index}`, damaged(fs.readFileSync(file, 'utf8')), (text) => {
    box.write('1.jsonl', text);
    for (const { path, backup } of new RunRecord(box.dir, 1).read().edits())
      assert.ok(path.startsWith('/') && backup.startsWith('/'));
  });
}
survives(
  'listing record',
  damaged(' 5/24/95   4:59p        1532  -rw-r--r--  /site/index.html'),
  (line) => {
    const record = parseRecord(line);
    assert.ok(!record || (mayBeRecord(line) && line.endsWith(record.path)));
  },
);

property(
  t,
  'a record that is written reads back, and each start of it may be one',
  {
    stats: fc.record({
      mtimeMs: fc.double({ noNaN: true }),
      size: fc.maxSafeNat(),
      mode: fc.nat(0xffff),
    }),
    path: fc
      .tuple(fc.constantFrom('/', './', '../'), soup([' ', 'a']))
      .map(([start, rest]) => start + rest.toString('latin1')),
    time: fc.constantFrom('default', 'terse', 'long'),
    wideSize: fc.boolean(),
  },
  ({ stats, path, ...style }) => {
    const line = formatRecord(stats, path, style);
    const record = parseRecord(line);
    assert.deepEqual(
      [record.path, record.size, record.mode, record.timeStyle],
      [path, stats.size, formatMode(stats.mode), style.time],
    );
    for (let end = 0; end <= line.length; end++) assert.ok(mayBeRecord(line.slice(0, end)));
  },
  2000,
);
