// What a run has to tell, although its result is right.
import t from 'tap';
import { callCases } from '../support/in-process.mjs';
import { cases } from '../support/sandbox.mjs';

const FIFTY = Object.fromEntries(Array.from({ length: 50 }, (_, index) => [`f${index}`, 'a\r\nb']));
callCases(t, {
  'names that no pattern would have given': {
    files: { A: 'a', B: 'a', C: 'a' },
    calls: ['replall -qS A B / a / b'],
    err: '',
  },
  'a warning for fifty files': {
    files: FIFTY,
    calls: ['replall -q --before x * / a / x'],
    err: /^(replall: \.\/f\d+: warning: --before[^\n]*\n){3}replall: warning: and 47 more files: --before[^\n]*\n$/,
  },
  'one name that may have been a pattern': {
    files: { 'a.md': 'x', 'd/b.md': 'x' },
    calls: ['replall -qS a.md / x / y'],
    err: /warning: .*'\*\.md' would select more/,
  },
  'a preview whose NEW may be missing': {
    files: { 'src/a': 'x' },
    calls: ['mulch -rq x src'],
    out: /^\+src/m,
    err: /warning: src looks like a PATH/,
  },
  'a control file with a word after an @': {
    files: { ctl: '/x/@latest/\n', f: 'x' },
    calls: ['mulch -f ctl f'],
    out: '\natest',
    err: /warning: ctl:1: .*\n {4}\/x\/@@latest\/\n$/,
  },
  'and rxmulch': {
    files: { f: 'x' },
    calls: ['rxmulch f - /C.x.1@c2.'],
    out: '1\r2',
    err: /warning: .*\n {4}rxmulch f - \/C.x.1@@c2.\n/,
  },
  'a name that a directory below has too': {
    files: { 'g.properties': 'x', 'd/e/g.properties': 'x' },
    calls: ['replall -qS g.properties / x / y'],
    err: '',
  },
  'matches that change nothing': {
    files: { f: 'a a b' },
    calls: ['mulch -iE [ab] a f'],
    err: /^mulch: 3 replacements \(2 changed nothing\), 1 file changed/,
  },
  'also plain ones': {
    files: { f: 'a A' },
    calls: ['mulch -iI a a f'],
    err: /^mulch: 2 replacements \(1 changed nothing\)/,
  },
  'a line of blanks in a list with CRLF': {
    files: { list: 'a\r\n \t\r\n', a: 'x' },
    calls: ['lines --files-from list'],
    err: '',
  },
});

cases(t, {
  'Ctrl-C says what has been done': {
    files: { a: 'a' },
    script: `mkfifo ../list; set -m; mulch -0 a b < ../list & exec 3> ../list; printf 'a\\0' >&3
      until [[ $(< a) == b ]]; do sleep 0.05; done; kill -INT $!; wait $! || echo $?`,
    out: '130\n',
    err: /^mulch: interrupted: 1 file changed; undo with restbak\n/,
  },
});
