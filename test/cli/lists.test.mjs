import t from 'tap';
import { cases } from '../support/sandbox.mjs';

const files = { 'a.html': 'a', 'd/b c.html': 'aa', 'e.txt': 'a' };
const edited = { ...files, 'a.html': 'b', 'd/b c.html': 'bb' };
const EDIT = "mulch --no-backup -C '$a$b$'";
const BOTH_CHOICES = /--files.* - /;

const listings = ['', '-T', '-L', '-H', '-0L', '--relative'].map((flags) => [
  `a listing with '${flags}'`,
  { script: `filetree -S ${flags} '*.html' | ${EDIT}`, after: edited },
]);
const saved = {
  LF: 'a.html\n\nd\nd/b c.html\n',
  CRLF: 'a.html\r\n\r\nd/b c.html',
  'a BOM': '\xef\xbb\xbfa.html\r\nd/b c.html\r\n',
  'UTF-16LE': Buffer.from('\ufeffa.html\r\nd/b c.html\r\n', 'utf16le').toString('latin1'),
  'UTF-16BE': Buffer.from('\ufeffa.html\r\nd/b c.html', 'utf16le').swap16().toString('latin1'),
  CR: 'a.html\rd/b c.html\r',
  NUL: 'a.html\0d/b c.html\0',
};
const lists = Object.entries(saved).map(([name, input]) => [
  `a list with ${name}`,
  { script: `${EDIT} --files`, input, after: edited },
]);

cases(
  t,
  {
    'the main job': {
      script: "filetree -S '*.html' | mulch -C '$a$b$'",
      out: '',
      err: 'mulch: 3 replacements, 2 files changed; undo with restbak\n',
      after: edited,
    },
    ...Object.fromEntries([...listings, ...lists]),
    'grep and sort may stand between': {
      script: `filetree -S | grep -v txt | sort -r | ${EDIT} -i`,
      after: edited,
    },
    'a directory may come first': {
      script: `filetree -S d a.html | tac | tail -2 | ${EDIT}`,
      after: edited,
    },
    'a record that comes twice': {
      script:
        'list=$(filetree e.txt); { echo "$list"; seq 99999 | tr -cd "\\n"; sleep 0.4; echo "$list"; } | mulch -q a aa; cat e.txt',
      out: 'aa',
      err: '',
    },
    'ls is data': {
      script: `ls | ${EDIT}`,
      out: 'b.html\nd\ne.txt\n',
      err: '',
      after: 'unchanged',
    },
    'filetree -O is data': {
      script: 'filetree -O e.txt | mulch e.txt x',
      out: './x\n',
      after: 'unchanged',
    },
    'a redirected listing is data': {
      script: 'filetree e.txt > ../l; mulch e.txt x < ../l',
      out: /\.\/x\n$/,
      after: 'unchanged',
    },
    'a dash means data': {
      script: 'filetree e.txt | mulch e.txt x -',
      out: /\.\/x\n$/,
      after: 'unchanged',
    },
    'the start of a record is data': {
      script: 'mulch 5 6',
      input: ' 5/24/95   4:59p  ',
      out: ' 6/24/96   4:69p  ',
    },
    'an empty listing is no error': {
      script: `filetree '*.none' | ${EDIT} -i --total`,
      out: '0\n',
      after: 'unchanged',
    },
    ...Object.fromEntries(
      [
        'touch -d 2001-01-01 a.html',
        'chmod 600 a.html',
        'cp -p a.html ../t; echo >> a.html; touch -r ../t a.html',
        'rm a.html',
      ].map((change) => [
        `a stale first record edits nothing: ${change}`,
        {
          script: `list=$(filetree); ${change}; echo "$list" | ${EDIT}; echo $?; cat e.txt`,
          out: '2\na',
          err: BOTH_CHOICES,
        },
      ]),
    ),
    'a later stale record or stray line is reported': {
      script: `list=$(filetree -S); chmod 600 d/*; printf '%s\\nnoise\\n' "$list" | ${EDIT}`,
      code: 2,
      err: /b c\.html: left alone.*\n.*not a listing record: noise/,
      after: { ...files, 'a.html': 'b', 'e.txt': 'b' },
    },
    '--files checks nothing': {
      script: `list=$(filetree -S '*.html'); chmod 600 a.html; echo "$list" | ${EDIT} --files`,
      after: edited,
    },
    'a listing with -o is unclear': {
      script: 'filetree | mulch a b -o out',
      code: 2,
      err: BOTH_CHOICES,
      after: 'unchanged',
    },
    'a listing with -L is unclear': {
      script: 'filetree | mulch -L1',
      code: 2,
      err: BOTH_CHOICES,
      after: 'unchanged',
    },
    '--files-from with -0': {
      script: `filetree -S0 '*.html' > ../l; ${EDIT} -0l --files-from ../l`,
      out: './a.html\0./d/b c.html\0',
      after: edited,
    },
    'a list with operands': {
      script: 'mulch --files a b e.txt',
      code: 2,
      err: /cannot be combined/,
    },
    'a list with -o': { script: 'mulch -0 a b -o out', code: 2, err: /-o cannot be used/ },
    'a missing entry': {
      script: `${EDIT} --files`,
      input: 'gone\na.html\nd/b c.html',
      code: 2,
      after: edited,
    },
    'an entry over 64 KiB': {
      script: `${EDIT} --files`,
      input: `${'x'.repeat(65_537)}\n`,
      code: 2,
      err: /entry of the list is over the limit of 64 KiB/,
    },
    'an entry without end': {
      script: `tr '\\0' x < /dev/zero | ${EDIT} --files`,
      code: 2,
      err: /64 KiB/,
    },
    'a path that is too long': {
      script: `${EDIT} --files`,
      input: 'x/'.repeat(3000),
      code: 2,
      err: /name too long/,
    },
    'a name that ends in CR, and one that is a dash': {
      files: { 'Icon\r': 'a', '-': 'aa' },
      script: 'mulch -c a --files',
      input: 'Icon\r\n-\n',
      out: '1\tIcon\r\n2\t-\n',
    },
    'a record whose name ends in CR': {
      files: { 'Icon\r': 'a', Icon: 'a' },
      script: `filetree 'Icon?' | ${EDIT}`,
      after: { 'Icon\r': 'b', Icon: 'a' },
    },
    'counting skips no regular file': {
      files: { '.git/x': 'a', bin: 'a\0', 'f.bak': 'a' },
      script: 'mkfifo p; ln -s gone l; filetree -S | mulch -c a --total',
      out: '3\n',
    },
  },
  { files },
);
