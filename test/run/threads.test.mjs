// A large input on several threads must give what it gives on one.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { toRules } from '../../dist/lib/api/rules.js';
import { Yielder } from '../../dist/lib/base/scheduling.js';
import { disk } from '../../dist/lib/disk/calls.js';
import { Engine } from '../../dist/lib/engine/engine.js';
import { plainRule } from '../../dist/lib/rules/rule.js';
import { blockSearch } from '../../dist/lib/run/threads/block-search.js';
import { BlockQueue } from '../../dist/lib/run/threads/blocks.js';
import { parallelPump } from '../../dist/lib/run/threads/parallel-pump.js';
import { usableCores } from '../../dist/lib/run/threads/limits.js';
import { TASKS_IN_HAND } from '../../dist/lib/run/threads/threads.js';
import { pump } from '../../dist/lib/stream/pump.js';
import { drawCall, DRAWN } from '../support/awkward-tree.mjs';
import { madeOf, property, seeded } from '../support/drive.mjs';

/** Threads that work in this one. They are often full, and some tasks fail. */
function pretendedThreads(random, stats) {
  let search;
  return {
    ready: 2,
    collect: () => undefined,
    offer({ setup }, task, onReply) {
      if (random(4) === 0) return false;
      search ??= blockSearch(structuredClone(setup));
      stats.sent++;
      setImmediate(() => onReply(random(8) === 0 ? undefined : structuredClone(search(task))));
      return true;
    },
  };
}

async function outcome(engine, input, { random, blockBytes, stats, failsAt = Infinity }) {
  let at = 0;
  const source = {
    read(into) {
      if (at >= failsAt) throw new Error('read failed');
      const size = input.copy(into, 0, at, Math.min(failsAt, at + 1 + random(40)));
      at += size;
      return size;
    },
    mayWait: () => random(6) === 0,
  };
  const pieces = [];
  const sink = (piece) => void pieces.push(piece.toString('latin1'));
  const inBlocks = async () => {
    if (!engine.mayCut) return 'read on';
    await new BlockQueue(source, engine, pretendedThreads(random, stats), blockBytes).run(
      sink,
      new Yielder(),
    );
    return 'end';
  };
  const error = await pump(source, engine, sink, undefined, blockBytes && inBlocks).catch(String);
  if (error) return { error, lines: pieces.join('').split('\n').slice(0, -2) };
  const { count, countsByRule, idle, spellings } = engine;
  const byOld = spellings.map((each) => JSON.stringify(each)).sort();
  return { output: pieces.join(''), count, countsByRule, idle, byOld, warnings: engine.warnings() };
}

const WORDS = [
  'old',
  'id',
  'old id',
  'OldId',
  'end',
  'one',
  'é',
  ' ',
  'x'.repeat(70),
  '\n\ufeffold',
  'old\nid',
];
const input = madeOf([...WORDS, '\n', '\n', '\n', '\r\n', '\r', [0xe9]], 0, 200);
const SPECIAL = [
  [['/@c@l/@l/', '/old/new/'], {}],
  [['/@l//', '/oldid/joined/'], {}],
  [['/@l/<>/', '/o/00/', '/d/D/', '/i/1/'], {}],
  [['/old@l/x/'], { word: true }],
  [['/old/old/', `/id/${'long '.repeat(90)}/`], { expect: '0..' }],
  [['/\\w*/<$0>/', '/^./#/'], { regex: true }],
  [['/old/x/'], { onlyLines: '^\\W' }],
  [[], { eol: 'lf', stripBom: true }],
];

const stats = { sent: 0 };
property(
  t,
  'tiny blocks change nothing',
  { input, seed: fc.nat(), blockBytes: fc.integer({ min: 4, max: 90 }), fails: fc.nat(9) },
  async ({ input, seed, blockBytes, fails }) => {
    const random = seeded(seed);
    const drawn = drawCall([DRAWN[random(DRAWN.length)], ...DRAWN], 2, seed);
    const [rules, options] =
      seed % 2 ? SPECIAL[random(SPECIAL.length)] : [drawn.rules, drawn.options];
    let engine;
    try {
      engine = new Engine(toRules(rules), options);
    } catch (error) {
      fc.pre(error.code !== 'BAD_OPTION');
      throw error;
    }
    fc.pre(options.eol !== 'auto');
    engine.tracksIdle = true;
    const common = { random, stats, failsAt: fails === 0 ? input.length >> 1 : undefined };
    const plain = await outcome(engine, input, common);
    assert.deepEqual(await outcome(engine, input, { ...common, blockBytes }), plain);
  },
  3200,
);
t.test('many of those blocks went to a thread', async (t) => t.ok(stats.sent > 250));

t.test('the main thread does not wait for a thread that is as quick as itself', async (t) => {
  const engine = new Engine([plainRule('a', 'b')]);
  const inHand = [];
  const seen = { sent: 0, waits: 0 };
  // The thread does one block for each that the main thread does, and one whenever that waits.
  const push = engine.push.bind(engine);
  let done = 0;
  engine.push = (chunk) => ((done = Math.min(done + 1, inHand.length)), push(chunk));
  const threads = {
    ready: 1,
    collect() {
      for (; done > 0; done--) inHand.shift()();
    },
    offer({ setup }, task, onReply) {
      if (inHand.length === TASKS_IN_HAND) return false;
      const reply = () => onReply(blockSearch(setup)(task));
      seen.sent++;
      inHand.push(reply);
      setImmediate(() => inHand[0] === reply && (seen.waits++, inHand.shift()()));
      return true;
    },
  };
  let blocks = 0;
  const source = { read: (into) => (++blocks > 200 ? 0 : into.fill('a\n').length) };
  const neverDue = new Yielder(undefined, Infinity);
  engine.reset();
  await new BlockQueue(source, engine, threads, 64).run(() => true, neverDue);
  t.ok(seen.sent > 90, 'the thread gets about half');
  t.equal(seen.waits, 0);
});

t.test("the default respects a container's limit on CPU time", async (t) => {
  const { readFile } = disk;
  t.teardown(() => (disk.readFile = readFile));
  const coresWith = (files) => {
    disk.readFile = (path) => files[path.replace('//', '/')] ?? '';
    return usableCores();
  };
  const free = coresWith({});
  const version2 = { '/proc/self/cgroup': '0::/a/b\n' };
  t.equal(coresWith({ ...version2, '/sys/fs/cgroup/a/b/cpu.max': 'max 100000\n' }), free);
  t.equal(coresWith({ ...version2, '/sys/fs/cgroup/a/cpu.max': '50000 100000\n' }), 1);
  const version1 = {
    '/proc/self/cgroup': '3:cpuset:/\n2:cpu,cpuacct:/docker/1\n',
    '/sys/fs/cgroup/cpu/cpu.cfs_quota_us': '100000\n',
    '/sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000\n',
  };
  t.equal(coresWith(version1), 1);
});

t.test('a thread starts only where it pays', async (t) => {
  const { uptime } = process;
  t.teardown(() => (process.uptime = uptime));
  /** Each chunk takes `readMs` to read, and as long to search as `searchMs` says. */
  const startsThread = async (searchMs, { readMs = 1, byte = '\n', length = 2000 } = {}) => {
    let [now, chunks, hasStarted] = [0, 0, false];
    process.uptime = () => now / 1000;
    const engine = new Engine([plainRule('a', 'b')]);
    const push = engine.push.bind(engine);
    engine.push = (chunk) => ((now += searchMs(chunks)), push(chunk));
    const read = (into) => ((now += readMs), ++chunks > length ? 0 : into.fill(byte).length);
    const threads = { ready: 0, start: () => (hasStarted = true) };
    await parallelPump(engine, threads)({ read }, () => true);
    return hasStarted;
  };
  t.equal(await startsThread((chunk) => (chunk === 800 ? 100 : 1)), false, 'held up once');
  t.equal(await startsThread(() => 3), true);
  t.equal(await startsThread(() => 3, { length: 60 }), true, 'a fifth of a second');
  t.equal(await startsThread(() => 3, { length: 20 }), false, 'a short input');
  t.equal(await startsThread(() => 3, { byte: '-' }), false, 'no line ends');
  t.equal(await startsThread(() => 0.25, { readMs: 0.05 }), true, 'a gigabyte a second');
  t.equal(await startsThread(() => 0.1, { readMs: 0.02 }), false, 'a quicker search');
  t.equal(await startsThread(() => 0.1, { readMs: 0.01 }), true, 'that on a fast processor');
});
