import t from 'tap';
import { cases, utf8 } from '../support/sandbox.mjs';

const files = {
  '.hid': '',
  'A.HTML': '',
  'a.html': '12345',
  'd/b.html': '',
  'd/e/c.txt': '',
  'd-x': '',
  'd1/b.txt': '',
  'd[1]/a.txt': '',
  '[id].tsx': '',
  'i.tsx': '',
  '!n': '',
  '#h': '',
};
const paths = (names) =>
  names
    .split(' ')
    .filter(Boolean)
    .map((name) => `./${name}\n`)
    .join('');
const selections = (table) =>
  Object.fromEntries(
    table.map(([args, names]) => [
      args,
      { script: `filetree -O ${args}`, out: paths(names), err: '' },
    ]),
  );
const AT = (time) => `chmod 644 a.html; touch -d '${time}' a.html; filetree a.html`;

cases(
  t,
  {
    ...selections([
      ['-SF', '!n #h .hid A.HTML [id].tsx a.html d/b.html d/e/c.txt d-x d1/b.txt d[1]/a.txt i.tsx'],
      ['-SD', 'd d/e d1 d[1]'],
      ["-S '*.html'", 'a.html d/b.html'],
      ["-I '*.html'", 'A.HTML a.html'],
      ["'*d' '*.[h]tml'", '.hid a.html d'],
      ['-I a.html', 'A.HTML a.html'],
      ['d', 'd/b.html d/e'],
      ['-S d/', 'd/b.html d/e d/e/c.txt'],
      ['-S c.txt', 'd/e/c.txt'],
      ["'d[1]/*.txt'", 'd[1]/a.txt'],
      ["'d[0-9]/*.txt'", 'd1/b.txt'],
      ["'[id].tsx' '!n' '#*'", '!n #h [id].tsx'],
      ["'**/*.txt'", 'd/e/c.txt d1/b.txt d[1]/a.txt'],
      ["'d/**'", 'd/b.html d/e d/e/c.txt'],
      ["'*/?/'", 'd/e/c.txt'],
      ["'{d1,d/e,none}/*.{txt,md}'", 'd/e/c.txt d1/b.txt'],
      ["'d/e/../*.html' 'd/e/../../a.*'", 'a.html d/b.html'],
      ["'~/work/a.*'", 'a.html'],
      ["-S d-x 'd/e/*' d/ '*.html' a.html", 'a.html d/b.html d/e d/e/c.txt d-x'],
      ["'*.none' none", ''],
      ["-SF 'd*/*' -X e -X 'd1/*'", 'd/b.html d[1]/a.txt'],
      ["-S d -X 'e/*.{txt,md}' -X 'b.html/'", 'd/b.html d/e'],
      ['-S --max-depth 1 d', 'd/b.html d/e'],
      ["--attrib '+-+*-'", '.hid'],
      ["--attrib '*+***'", 'd d1 d[1]'],
    ]),
    'the default record': {
      script: AT('1995-05-24 16:59:07'),
      out: ' 5/24/95   4:59p           5  -rw-r--r--  ./a.html\n',
    },
    'just after midnight': { script: AT('2001-12-01 00:05'), out: /^12\/01\/01 {2}12:05a / },
    '-T': {
      script: `${AT('1995-05-24 16:59:07')} -T`,
      out: '95/05/24/16/59           5  -rw-r--r--  ./a.html\n',
    },
    '-L wins, -H widens, -0 ends': {
      script: `${AT('1995-05-24 16:59:07')} -LTH0`,
      out: '1995-05-24 16:59:07                     5  -rw-r--r--  ./a.html\0',
    },
    'local time': {
      script: `${AT('1995-05-24 16:59:07')} > /dev/null; TZ=Asia/Tokyo filetree -L a.html`,
      out: /^1995-05-25 01:59:07/,
    },
    'a large size and special modes': {
      script: 'truncate -s 20G a.html; chmod 7654 a.html; filetree a.html',
      out: /[ap] {2}21474836480 {2}-rwSr-sr-T /,
    },
    '--relative': {
      script: 'cd d; filetree -O --relative e ../a.html \'../[d]\' "$PWD/b.html"',
      out: '../a.html\n./\n./b.html\n./e/c.txt\n',
    },
    '--json': {
      script: `${AT('1995-05-24 16:59:07')} --json`,
      out: '{"path":"./a.html","type":"file","size":5,"mode":"-rw-r--r--","mtime":"1995-05-24T16:59:07.000Z"}\n',
    },
    '--set-attrib': {
      script:
        "chmod 666 a.html; ln -s i.tsx l; filetree --set-attrib '***+*' a.html l | cut -c31-40; filetree -O --attrib '***+*'; filetree --set-attrib '+++-+' a.html | cut -c31-40",
      out: '-r--r--r--\nlrwxrwxrwx\n./a.html\n-rw-r--r--\n',
    },
    'never behind a symlink': {
      files: { 'in/': '', 'out/d/x': '' },
      script: `cd in; ln -s ../out l; filetree -SF --set-attrib '***+*' l | cut -c31-33
        filetree -S --follow --set-attrib '***+*' x | cut -c31-33`,
      out: '-rw\n-rw\n',
    },
    'a filespec that is not UTF-8': {
      files: { '\xff': '', a: '' },
      script: 'filetree -O *',
      code: 2,
      out: './a\n',
      err: /not UTF-8.*quote a pattern/,
    },
    '-X also holds for a directory that the shell or braces name': {
      files: { 'src/a': '', 'src/gen/g': '', 'out/p/n': '' },
      script: `filetree -SFO -X out -X src/gen *; filetree -SFO -X out -X src/gen '{src,out/p}/*'
        filetree -SFO -X out 'out/*'`,
      out: './src/a\n./src/a\n./out/p/n\n',
    },
    "--gitignore reads git's settings as git does": {
      files: {
        '.git/config': '[core]\n excludesFile = none\n[include]\n path = more\n',
        '.git/more': '[core]\nexcludesfile = "my list" ; remark\n',
        'my list': '*.log',
        'a.log': '',
      },
      script: 'filetree -O --gitignore',
      out: './my list\n',
    },
    'and works outside a repository': {
      files: { '.gitignore': '*.log', 'd/a.log': '', 'd/b': '' },
      script: 'filetree -O --gitignore d',
      out: './d/b\n',
    },
    'a link cycle': {
      files: { 'd/f': '' },
      script: 'ln -s .. d/up; ln -s gone d/x; filetree -S --follow | cut -c31,43-',
      out: 'd./d\n-./d/f\nl./d/up\nl./d/x\n',
    },
    '--follow': {
      files: { 'd/f': '' },
      script: 'ln -s d e; filetree -SO f; filetree -SO --follow f',
      out: paths('d/f d/f e/f'),
    },
    '.. after a symlink': {
      files: { 'd/e/': '', 'd/f': '' },
      script: 'ln -s d/e l; filetree -O l/../f',
      out: paths('d/f'),
    },
    'names are bytes, in byte order': {
      files: { '\xe9': '', [utf8('😀')]: '', [utf8('ａ')]: '', 'c\nd': '' },
      script: 'filetree -0; filetree -0 "?"',
      out: `./c\nd\0./\xe9\0${utf8('./ａ\0./😀\0')}./\xe9\0${utf8('./ａ\0./😀\0')}`,
    },
    'a newline in a name': {
      files: { 'c\nd': '', e: '' },
      script: 'filetree -O',
      code: 2,
      out: './e\n',
      err: /c\\nd: not listed.*-0/,
    },
    '--require-match': { script: "filetree --require-match '*.none'", code: 1 },
    'a missing directory': {
      script: "filetree -O 'gone/*' a.html/ d-x",
      code: 2,
      out: './d-x\n',
      err: /^(.*(gone: no such file or|a\.html: not a) directory\n){2}$/,
    },
    'an unreadable directory': {
      unprivileged: true,
      script: "chmod 0 d; filetree -SO '*.txt'",
      code: 2,
      out: paths('d1/b.txt d[1]/a.txt'),
      err: 'filetree: ./d: permission denied\n',
    },
    'an empty filespec': { script: "filetree a.html ''", code: 2, out: '', err: /empty/ },
    'a bad mask': { script: "filetree --attrib '+'", code: 2, err: /five of/ },
    'too many braces': {
      script: "filetree '{1..999}{1..999}'",
      code: 2,
      err: /over the limit of 10,000/,
    },
    'a pattern that invites backtracking': {
      files: { ['a'.repeat(250)]: '' },
      script: `filetree '${'*a'.repeat(30)}*b*'`,
      out: '',
    },
    'a tree deeper than a path may be': {
      files: { z: '' },
      script: '(n=$(printf %0200d 0); for i in {1..25}; do mkdir $n; cd $n; done); filetree -SOF',
      code: 2,
      out: './z\n',
      err: /name too long/,
    },
    'a file system that gives no types': {
      files: { '\xe9/f': '' },
      script: `echo 'const fs = require("fs"), real = fs.readdirSync; fs.readdirSync = (p, o) => { if (o.withFileTypes) fs.lstatSync("vanished"); return [...real(p, o), "vanished"]; }' > ../p.cjs; NODE_OPTIONS='-r ../p.cjs' filetree -SO`,
      out: paths('\xe9 \xe9/f'),
    },
  },
  { files },
);
