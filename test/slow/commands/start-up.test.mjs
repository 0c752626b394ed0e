// The code cache that the launcher keeps.
import fs from 'node:fs';
import t from 'tap';
import { cases, IS_ROOT, ROOT, Sandbox, WITHOUT_BUNDLES } from '../../support/sandbox.mjs';

// This is preloaded, and prints whether V8 was given cached code, and took it.
const SPY = `const vm = require('node:vm');
  vm.Script = class extends vm.Script {
    constructor(source, options) {
      super(source, options);
      require('node:fs').writeSync(1, this.cachedDataRejected === false ? 'cached ' : 'compiled ');
    }
  };`;
const PRELUDE = `unset XDG_CACHE_HOME; export NODE_OPTIONS="--require $PWD/spy.cjs"
  call() { echo a | \${MULCH:-mulch} a b "$@"; }; entries=~/.cache/mulch;`;
const OWN_COPY = `mkdir -p dist/{bin,commands}; cp ${ROOT}/dist/bin/mulch.js dist/bin
  cp ${ROOT}/dist/commands/mulch.js dist/commands; MULCH=dist/bin/mulch.js;`;
const calls = (script, words, more) => ({
  script: `${PRELUDE} ${script}`,
  out: words.replace(/(\w+) ?/g, '$1 b\n'),
  ...more,
});
const asRoot = { skip: WITHOUT_BUNDLES || (!IS_ROOT && 'needs root') };

cases(
  t,
  {
    'the first call stores a private entry, and the second leaves it as it is': calls(
      `umask 0; call; before=$(ls -i $entries); call; [[ $(ls -i $entries) == "$before" ]]
       [[ $(stat -c %a $entries $entries/*) == $'700\\n600' ]]`,
      'compiled cached',
    ),
    'another kind of call adds to the entry, once': calls(
      `call; small=$(cat $entries/* | wc -c); call -; (($(cat $entries/* | wc -c) > small))
       before=$(ls -i $entries); call -; call; [[ $(ls -i $entries) == "$before" ]]`,
      'compiled cached cached cached',
    ),
    'other flags get an entry of their own, and leave this one small': calls(
      `call; entry=$(echo $entries/*); before=$(cksum $entry); call -E -I; call -I -E; call
       [[ $(cksum $entry) == "$before" ]]`,
      'compiled compiled cached cached',
    ),
    'no argument is stored': calls(
      'echo a | mulch -C.a.b. -C.hunter3.x.; ! grep -r hunter3 $entries',
      'compiled',
    ),
    'a damaged entry is replaced': calls(
      `call; entry=$(echo $entries/*)
       printf damage | dd of=$entry bs=1 seek=9000 conv=notrunc status=none; call
       truncate -s -2 $entry; call; : > $entry; call; rm $entry; mkfifo -m 600 $entry; call; call`,
      'compiled compiled compiled compiled compiled cached',
    ),
    'so is one for another source of the same length': calls(
      `${OWN_COPY} call; sed -i s/UV_THREADPOOL_SIZE/UV_THREADPOOL_SIZF/ dist/commands/mulch.js; call; call`,
      'compiled compiled cached',
    ),
    'what others can write is not trusted': calls(
      'call; chmod g+w $entries/*; call; chmod 770 $entries; call; chmod 700 $entries; chmod o+w ~/.cache; call',
      'compiled compiled compiled compiled',
    ),
    "nor is another user's entry": calls(
      'call; chown 65534 $entries/*; call',
      'compiled compiled',
      asRoot,
    ),
    "under sudo, nothing is made or read in the user's home": calls(
      'chown 65534 ~; call; test ! -e ~/.cache; chown 0 ~; call; chown 65534 ~; call',
      'compiled compiled compiled',
      asRoot,
    ),
    'without a usable home, nothing is made': calls(
      `(unset HOME; call); HOME=~/none call; XDG_CACHE_HOME=$PWD/spy.cjs call; HOME=. XDG_CACHE_HOME=here call
       [[ $(ls -A) == spy.cjs && ! -e ~/none ]]`,
      'compiled compiled compiled compiled',
    ),
    'a write that fails leaves nothing': calls('(ulimit -f 8; call); rmdir $entries', 'compiled'),
    'old entries do not pile up': calls(
      `mkdir -pm 700 $entries; touch -d 2020-01-01 $entries/mulch.{1..20}; call; call
       (($(ls $entries | wc -l) == 16))`,
      'compiled cached',
    ),
    "a run over many files stores its entry before it changes V8's flags": calls(
      'mkdir many few; touch many/{1..5000} few/1; mulch -rc a many > /dev/null; mulch -rc a few; echo b',
      'cached',
      { inMemory: true },
    ),
    "a run that changes V8's flags does not spoil the entry": calls(
      `echo "process.env.TUNE && setImmediate(() => require('node:v8').setFlagsFromString('--max-lazy'))" >> spy.cjs
       call; TUNE=1 call -; call`,
      'compiled cached cached',
    ),
  },
  { files: { 'spy.cjs': SPY }, err: '', skip: WITHOUT_BUNDLES },
);

t.test('a thread stores its code after its first task', { skip: WITHOUT_BUNDLES }, async (t) => {
  const box = new Sandbox({
    'bin/mulch-worker.js': fs.readFileSync(`${ROOT}/dist/bin/mulch-worker.js`, 'latin1'),
    'commands/mulch-worker.js': `(function (require) {
      const port = require('node:worker_threads').workerData;
      port.on('message', (task) => port.postMessage(task));
    })`,
    'main.cjs': `const { port1, port2 } = new MessageChannel();
      const options = { workerData: port2, transferList: [port2] };
      const worker = new (require('node:worker_threads').Worker)('./bin/mulch-worker.js', options);
      port1.on('message', (task) => (task === 1 ? port1.postMessage(2) : worker.terminate()));
      port1.postMessage(1);`,
  });
  t.match(
    box.setUp('XDG_CACHE_HOME=~/cache node main.cjs; ls ~/cache/mulch'),
    /^mulch-worker\.\w+\n$/,
  );
});
