// The commands on real threads, also where one of those, the disk or the reader fails.
import t from 'tap';
import { cases, ROOT, Sandbox, until, without, WITHOUT_BUNDLES } from '../../support/sandbox.mjs';

const LINE = 'one two, three\r\n';
const files = { big: `\xef\xbb\xbf${LINE.repeat(500_000)}${'long '.repeat(120_000)}` };
const WATCHED = `export THREAD_LOG=$HOME/log NODE_OPTIONS='--require ${ROOT}/test/support/threads.cjs'; : > ~/log`;
const RULE = String.raw`-E '\w+' '<$&>'`;
const box = new Sandbox(files, { inMemory: true });
const SUM = box.setUp(`mulch --threads 1 ${RULE} big | cksum`);
const CALL = `mulch --threads 2 ${RULE}`;
// On a busy machine a pipe is often empty, so that the thread starts late and the queue of blocks fills slowly.
// One copy of the file can be over by then.
const FEED = 'cat big big big big';
const SUM_OF_FEED = box.setUp(`${FEED} | mulch --threads 1 ${RULE} | cksum`);
// This writes as much to its pipe, and then prints the size of the pipe.
const WRITER = `import fcntl, sys
sys.stdout.buffer.write(open("big", "rb").read() * 4)
print(fcntl.fcntl(1, 1032), file=sys.stderr)`;
// This is preloaded, and prints which compiled code is stored at the moment when V8's flags change.
const FLAGS_SPY = `const [fs, v8] = [require("node:fs"), require("node:v8")];
  const set = v8.setFlagsFromString;
  v8.setFlagsFromString = (flag) => {
    const entries = fs.readdirSync(process.env.XDG_CACHE_HOME + "/mulch");
    fs.writeSync(2, entries.map((entry) => entry.split(".")[0]).sort() + "\\n");
    (v8.setFlagsFromString = set)(flag);
  };`;
const shared = (script, out = SUM, more = {}) => ({
  script: `${WATCHED}; ${script}; cat ~/log`,
  out: `${out}start\nblock\n`,
  ...more,
});

cases(
  t,
  {
    'to stdout': shared(`${CALL} big | cksum`),
    'from a pipe': shared(`${FEED} | ${CALL} | cksum`, SUM_OF_FEED),
    'that pipe is widened, and one that a single thread reads is not': shared(
      `for threads in 2 1; do python3 -c '${WRITER}' | mulch --threads $threads ${RULE} > /dev/null; done 2>&1`,
      '1048576\n65536\n',
      { skip: process.platform === 'linux' ? without('python3') : 'needs Linux' },
    ),
    'in place, and back': shared(`cp big f; ${CALL} -iq f; cksum < f; restbak -q; cmp f big`),
    'a count': shared(`${CALL.replace("'<$&>'", '-c')} big`, '1620000\n'),
    "both threads store their code before V8's flags change": shared(
      `echo '${FLAGS_SPY}' > spy.cjs; NODE_OPTIONS+=" --require $PWD/spy.cjs"
       XDG_CACHE_HOME=~/cache ${CALL} big 2>&1 > /dev/null`,
      'mulch,mulch-worker\n',
      { skip: WITHOUT_BUNDLES },
    ),
    'the flags change even if one thread does no work': {
      script: `${WATCHED}; echo '${FLAGS_SPY}' > spy.cjs; NODE_OPTIONS+=" --require $PWD/spy.cjs"
        THREAD_FAULT=second XDG_CACHE_HOME=~/cache mulch --threads 3 ${RULE} big 2>&1 > /dev/null; grep -c start ~/log`,
      out: 'mulch,mulch-worker\n2\n',
      skip: WITHOUT_BUNDLES,
    },
    'a thread that dies': shared(`THREAD_FAULT=die ${CALL} -o out big; cksum < out`),
    'a reader that leaves': shared(`${CALL} big | head -c 11000000 | wc -c`, '11000000\n'),
    'a full disk': shared(`(ulimit -f 11000; refused ${CALL} -o out big); ls -A`, 'big\n', {
      err: /out: file too large/,
    }),
    'a signal': shared(`THREAD_FAULT=signal ${CALL} -i big; echo $?; ls -A`, '143\nbig\n'),
    'a thread that cannot start': {
      script: `${WATCHED}; for fault in refuse missing; do THREAD_FAULT=$fault ${CALL} big | cksum; done`,
      out: SUM + SUM,
      err: '',
    },
    'no thread for a small input, with --threads 1, or under a limit on address space': {
      script: `${WATCHED}; head -c 2000000 big | ${CALL} >/dev/null; mulch --threads 1 -cE '\\w+' big
        ulimit -v 12000000; ${CALL} big | cksum; cat ~/log`,
      out: `1620000\n${SUM}`,
    },
    '--threads takes no 0': { script: 'mulch --threads 0 a b big', code: 2, err: /1 or more/ },
  },
  { files, inMemory: true },
);

t.test('a pipe that pauses is not held up', async (t) => {
  const child = box.start(['mulch', '--threads', '2', '-E', '\\w', 'x']);
  let size = 0;
  child.stdout.on('data', ({ length }) => (size += length));
  const text = `${LINE.repeat(600_000)}no end, `;
  child.stdin.write(text);
  await until(() => size === text.length);
  child.stdin.end('end');
  t.match((await child.done).out, /\nxx xxx, xxx$/);
});

const PAGES = Object.fromEntries(
  // Threads only rule files out, so they start only if some have no match.
  Array.from({ length: 6000 }, (_, index) => [
    `d${index % 7}/${index}`,
    `${index % 2 ? 'one' : 'six'} ${index}\n`,
  ]),
);
const EDIT = 'mulch --threads 2 -riq one two';
const SUM_OF_TREE = 'find . -type f | sort | xargs tail -n +1 | cksum';
const [UNEDITED, EDITED] = new Sandbox(PAGES, { inMemory: true })
  .setUp(`${SUM_OF_TREE}; mulch --threads 1 -riq one two; ${SUM_OF_TREE}`)
  .split(/^/m);
const undone = (script, out) => ({
  script: `${WATCHED}; ${script}; cat ~/log; restbak -q; ${SUM_OF_TREE}`,
  out: `${out}start\nscan\n${UNEDITED}`,
});

cases(
  t,
  {
    'an edit of many files': undone(`${EDIT}; ${SUM_OF_TREE}`, EDITED),
    'with a thread that dies': undone(`THREAD_FAULT=die ${EDIT}; ${SUM_OF_TREE}`, EDITED),
    'with a signal': undone(`THREAD_FAULT=signal ${EDIT}; echo $?`, '143\n'),
  },
  { files: PAGES, inMemory: true },
);
