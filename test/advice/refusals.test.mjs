// Calls that cannot be carried out. Each names its cause, and changes nothing.
import t from 'tap';
import { callCases } from '../support/in-process.mjs';
import { cases } from '../support/sandbox.mjs';

const files = { f: 'a', utf32: '\xff\xfe\0\0a\0\0\0', pairs: 'a,b\n' };
const REFUSALS = {
  'mulch -i --pairs utf32 f': /utf32: the file is UTF-32; save it as UTF-8/,
  'mulch -i -f utf32 f': /utf32: the file is UTF-32; save it as UTF-8/,
  'replall --pairs pairs': /no FILESPEC; the form is replall --pairs FILE FILESPEC/,
  'mulch --completion fish': /takes bash or zsh, not 'fish'/,
  'mulch -i --confirm --confirm-each a b f': /--confirm asks for each file.*give one of them/,
  'mulch -i --rename --rename-only a b f': /--rename-only just names; give one of them/,
  'mulch --files-from nope a b': /nope: no such file/,
  'mulch -i --rename-only a b nope': /nope: no such file/,
  'mulch a b f -o nope/out': /nope\/out: no such file/,
  'filetree --max-depth 0': /the maximum depth must be 1 or more/,
};

callCases(
  t,
  Object.fromEntries(Object.entries(REFUSALS).map(([line, err]) => [line, { calls: [line], err }])),
  { files, code: 2, after: 'unchanged' },
);

const manyA = (count) => `head -c ${count} /dev/zero | tr '\\0' a > ../long`;
cases(
  t,
  {
    'a NUL in a list of lines': {
      script:
        "{ printf './f\\n%.0s' {1..20000}; printf 'g\\0h\\n'; } > ../list; mulch -c --files a < ../list",
      err: /holds a NUL; if NULs end its entries, use -0/,
    },
    'a line too long to be selected': {
      script: `${manyA(70e6)}; mulch --only-lines a a b ../long`,
      err: /a line, which --only-lines and --skip-lines hold whole, is over the limit of 64 MiB/,
    },
    'a match too long to backtrack in': {
      script: `${manyA(30e6)}; mulch -E '(?:(a)|b)*\\1' b ../long`,
      err: /runs out of stack on so long a match; bound its repeats/,
    },
  },
  { files, code: 2, after: 'unchanged' },
);
