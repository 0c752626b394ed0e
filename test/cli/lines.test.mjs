import t from 'tap';
import { cases } from '../support/sandbox.mjs';

const counted = [
  ['', 'a\r\nb\nc', '3'],
  ['', '', '0'],
  ['', 'a\r\n\x1a', '1'],
  ['', 'a\rb\rc\r', '3'],
  ['-c --cr -w --lf -z --crlf -l --eol', 'a b\r\nc\n\r\0', '3\t1\t1\t1\t1\t4\t9\tmixed'],
  ['-w', 'x \xfe y\n', '3'],
  ['-w', '\xc3\xa0b', '1'],
  ['-lc --eol', '\xff\xfe\x0d\x0a\r\0\n\0', '1\t8\tcrlf'],
  ['--encoding utf-16be --eol', '\0a\0\r\0\n', 'crlf'],
];

cases(
  t,
  {
    ...Object.fromEntries(
      counted.map(([flags, input, out]) => [
        `${flags} ${JSON.stringify(input)}`,
        { script: `lines ${flags}`, input, out: `${out}\n`, err: '' },
      ]),
    ),
    'one file, several, and their total': {
      script: 'lines f; lines -lw f g; lines -lw --total f g',
      out: '2\n2\t2\tf\n1\t2\tg\n3\t4\n',
    },
    'a listing is a list': { script: 'filetree | lines --crlf', out: '2\t./f\n0\t./g\n' },
    'bare paths are data': { script: 'filetree -O | lines', out: '2\n' },
    'both kinds of list': {
      script: 'echo g | lines --files; filetree -0 g | lines -0',
      out: '1\tg\n1\t./g\0',
    },
    '--json': { script: 'lines --json -l --eol f', out: '{"path":"f","lines":2,"eol":"crlf"}\n' },
    'UTF-16 without a BOM is not misread in silence': {
      script: 'lines --crlf',
      input: 'a\0\r\0\n\0',
      err: /--encoding utf-16le/,
    },
    'a missing file': {
      script: 'lines gone g',
      code: 2,
      out: '1\tg\n',
      err: 'lines: gone: no such file or directory\n',
    },
    '--eol has no total': { script: 'lines --eol --total f', code: 2, out: '' },
  },
  { files: { f: 'a\r\nb\r\n', g: 'c d' } },
);
