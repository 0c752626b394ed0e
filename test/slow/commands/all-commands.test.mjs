import t from 'tap';
import { cases, COMMANDS, without } from '../../support/sandbox.mjs';

const MANY = Object.fromEntries(
  Array.from({ length: 1000 }, (_, i) => [`d/${String(i).padStart(200, 'n')}`, 'a']),
);
const files = { ...MANY, big: 'a'.repeat(200_000) };
// Each prints at least 200,000 bytes.
const TALKERS = {
  mulch: 'mulch a b big',
  rxmulch: 'rxmulch /c.a.b. < big',
  charout: 'charout < big',
  filetree: 'filetree -S',
  lines: 'lines d/*',
  replall: "replall -qnl 'd/*' / a / b",
  restbak: 'restbak -qn',
};
// Opening process.stdin or process.stdout makes a pipe non-blocking.
const nonBlocking = (stream) => `NODE_OPTIONS="--import data:text/javascript,process.${stream}"`;

for (const command of COMMANDS) {
  const talk = TALKERS[command];
  const prepare = command === 'restbak' ? 'mulch -iq a b d/*;' : '';
  const slowly = (prefix) =>
    `${prepare} ${talk} > ../want; ${prefix} ${talk} | { sleep 0.5; cat; } > ../got; cmp ../want ../got && (( $(wc -c < ../got) >= 200000 ))`;
  t.test(command, async (t) =>
    cases(t, {
      '--help starts with examples, and fits two screens': {
        script: `${command} -h > ../h; head -1 ../h; (( $(wc -l < ../h) <= 60 && $(wc -L < ../h) <= 80 ))`,
        out: 'Examples:\n',
      },
      '--version': {
        script: `${command} -V`,
        out: new RegExp(`^${command} \\d+\\.\\d+\\.\\d+\\n$`),
      },
      'an unknown option': {
        script: `${command} --verison`,
        code: 2,
        err: /did you mean --version/,
      },
      'bash completes': {
        script: `eval "$(${command} --completion bash)"; COMP_WORDS=(${command} --vers); COMP_CWORD=1; _${command}_complete; echo $COMPREPLY`,
        out: '--version\n',
      },
      'also after an equals sign': {
        script: `eval "$(${command} --completion bash)"; COMP_WORDS=(${command} --completion = z); COMP_CWORD=3; _${command}_complete; echo $COMPREPLY`,
        out: 'zsh\n',
      },
      'zsh takes its script': {
        skip: without('zsh'),
        script: `${command} --completion zsh > ../z; zsh -fc 'compdef() { echo $@; }; . ../z'`,
        out: `_${command} ${command}\n`,
      },
      'a slow reader gets all': { files, inMemory: true, script: slowly('') },
      'also through a non-blocking pipe': {
        files,
        inMemory: true,
        script: slowly(nonBlocking('stdout')),
      },
      'a full stdout': {
        files,
        inMemory: true,
        script: `${prepare} ${talk} > /dev/full`,
        code: 2,
        err: new RegExp(`^${command}: stdout: .*no space left on device`),
      },
      'a closed stdout': {
        files,
        inMemory: true,
        script: `${prepare} ${talk} | head -c1 > /dev/null`,
        err: '',
      },
    }),
  );
}

cases(t, {
  'an endless input ends with its reader': {
    script: 'yes a | mulch a b | head -1; echo "${PIPESTATUS[1]}"',
    out: 'b\n0\n',
    err: '',
  },
  ...Object.fromEntries(
    Object.entries({
      'mulch a b': 'b',
      'mulch a b -o /dev/stdout': 'b',
      'mulch -c a --files': '1\ta\n',
      lines: '1\n',
      charout: 'a',
    }).map(([script, out]) => [
      `a non-blocking stdin: ${script}`,
      {
        files: { a: 'a' },
        script: `{ sleep 0.5; printf a; } | ${nonBlocking('stdin')} ${script}`,
        out,
        err: '',
      },
    ]),
  ),
  'too little address space for WebAssembly': {
    skip: process.platform !== 'linux' && 'needs Linux',
    script: 'ulimit -v 4000000; mulch ab c; echo a b | lines -w',
    input: 'aab',
    out: 'ac2\n',
    err: '',
  },
  'no operand after --, and no value after =, is taken for a flag of Node': {
    files: { '--env-file': 'a' },
    script: `mulch -c -- --env-file=x /dev/null | lines; mulch --with-file=--env-file x; charout --start=--env-file=x`,
    input: 'x',
    code: 2,
    out: '1\na',
    err: /^charout: --start takes a whole number/,
  },
});
