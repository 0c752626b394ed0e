import t from 'tap';
import { cases } from '../../support/sandbox.mjs';

// This limit counts buffers too, which a limit on V8's heap does not.
const CAPPED = 'ulimit -d 400000;';

cases(t, {
  'the cap stops a program that keeps its input': {
    script: `${CAPPED} node -e 'const kept = []; while (kept.length < 1024) kept.push(Buffer.alloc(2 ** 20, 1))' 2> /dev/null || echo stopped`,
    out: 'stopped\n',
  },
  'one line of 1 GiB, in little memory': {
    script: `${CAPPED} head -c 1G /dev/zero | mulch -C .@x00@x00@x00@x00.abc. | lines -lc`,
    out: `1\t${0.75 * 2 ** 30}\n`,
  },
  'a regular expression on such a line': {
    script: `${CAPPED} head -c 1050000000 <(yes 'INSERT (12,34);' | tr -d '\\n' || true) | mulch -E '(\\d+),(\\d+)' '$2' | lines -c`,
    out: '840000000\n',
  },
  'a match that could grow past the limit leaves the file whole': {
    script:
      "head -c 70M /dev/zero | tr '\\0' a > f; mulch -iE 'a+b|x' c f; echo $?; ls -A; lines -c f",
    out: `2\nf\n${70 * 2 ** 20}\n`,
    err: /could still become one match.*64 MiB/,
  },
  'a file and a position past 4 GiB': {
    script:
      'truncate -s 4100M f; charout f needle 4299161000; mulch -c needle f; lines -c f; tail -c 601 f | head -c 6',
    out: '1\n4299161600\nneedle',
  },
});
