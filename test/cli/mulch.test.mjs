import t from 'tap';
import { cases, Sandbox, until, utf8 } from '../support/sandbox.mjs';

const filters = (table) =>
  Object.fromEntries(
    table.map(([script, input, out]) => [script, { script, input, out, err: '' }]),
  );
const refusals = (table) =>
  Object.fromEntries(
    table.map(([script, err]) => [script, { script, err, out: '', code: 2, after: 'unchanged' }]),
  );

cases(
  t,
  filters([
    ["mulch -C '$a$b$'", 'abc\n', 'bbc\n'],
    ['mulch -C .a.aa.', 'cat', 'caat'],
    ['mulch -C .a.b. -C .b.c.', 'ab', 'cc'],
    ['mulch -sC .a.b. -C .b.a.', 'ab', 'ba'],
    ['mulch --reverse -C .a.b. -C .b.c.', 'c', 'a'],
    ['mulch a b', '\xff\0a\xc3(', '\xff\0b\xc3('],
    ['mulch a c', '\xef\xbb\xbfa a', '\xef\xbb\xbfc c'],
    ['mulch a d', 'a\r\na\na', 'd\r\nd\nd'],
    ['mulch -C .@xE9.@xFE.', '\xe9\xc3\xa9', '\xfe\xc3\xa9'],
    ['mulch hi yo', '\xff\xfeh\0i\0', '\xff\xfey\0o\0'],
    ['mulch --encoding cp850 ä ö', '\x84', '\x94'],
    ["mulch X '$&$1$$@l'", '1X2', '1$&$1$$@l2'],
    ['mulch -- -x --help', 'a-xb', 'a--helpb'],
    ['mulch _ -', 'a_b', 'a-b'],
    [`mulch true '"a"'`, 'true', '"a"'],
    ["mulch a '' -", 'bab', 'bb'],
    ['mulch -C=a=b= -C-b-c- -C -c-d- --change==d=e= -IC.E.f.', 'a', 'f'],
    ['mulch -H2 -L2', '\n\xe4', '<@x0A><@xE4>'],
    ['mulch -L5 -H1 | mulch --reverse -L5 -H1', ' \0\xff', ' \0\xff'],
    ['mulch -F.@c@l', 'a\r\nb\r\n', '2\n'],
    ['mulch -F .a -F .aa. -F .a.b.', 'aaa', '3\t1\t3\n'],
    ['mulch -c -C .a.bb. -C .b.c.', 'a', '3\n'],
    ['mulch -cIw -m2 é', utf8('É éé é é'), '2\n'],
    ['mulch --preserve-case ab cd', 'ab Ab AB', 'cd Cd CD'],
    [`mulch -E '(\\d+)[.](\\d+)$' '$2.$1'`, '1.23\r\n', '23.1\r\n'],
    ["mulch -Ez '^a' b", 'a\na\0a', 'b\na\0b'],
    ["mulch -Es -C '/a+/b/' -C '/b|aac/a/'", 'aacb', 'bca'],
    ["mulch -U '^a\\R' ''", 'a\r\nb\na\n', 'b\n'],
    ["mulch -E --with-file <(printf '$&\\\\n') 'a+'", 'aa', '$&\\n'],
    // Node 20 warns that --jitless switches WebAssembly off, which is the point here.
    ['node --jitless "$(command -v mulch)" -I ab c 2> /dev/null', 'aAB', 'ac'],
  ]),
);

const files = { f: 'aXa', g: 'a', '007': '1.1 1.10', 'r.ctl': '.a.b.\r\n.X..\r\n\x1a' };
cases(
  t,
  {
    'operands go to stdout in turn': {
      script: 'mulch a b f - g',
      input: 'a!',
      out: 'bXbb!b',
      after: 'unchanged',
    },
    'a match never spans two files': { script: 'mulch aa ! f g', out: 'aXaa' },
    'numbers stay text': { script: 'mulch 1.10 0x1F 007', out: '1.1 0x1F' },
    'a missing file does not stop the others': {
      script: 'mulch a b gone . g',
      out: 'b',
      code: 2,
      err: /gone: no such file or directory\nmulch: \.: is a directory/,
    },
    '-C and -f run in the order given': {
      script: 'mulch -C .X.a. -f r.ctl -C .bb.c. f',
      out: 'cb',
    },
    'a reversed control file skips an empty search': {
      script: 'echo b | mulch --reverse -f r.ctl',
      out: 'a\n',
      err: /r\.ctl:2: .*empty after reversing/,
    },
    '--with-file': { script: 'mulch --with-file 007 X f', out: 'a1.1 1.10a' },
    '--with-file from stdin': { script: 'mulch --with-file - X f', input: '\xff', out: 'a\xffa' },
    '-o may name the input, and keeps its mode': {
      script: 'chmod 640 f; mulch a b f g -o f; cat f; ls -l f',
      out: /^bXbb-rw-r-----/,
      err: '',
    },
    '-o makes a file by the umask, through a link': {
      script: 'umask 027; ln -s new l; mulch a b g -o l; cat l; ls -l new',
      out: /^b-rw-r-----/,
    },
    '-o to a FIFO': { script: 'mkfifo p; cat p & mulch a b g -o p; wait; [ -p p ]', out: 'b' },
    '-o to a redirected /dev/stdout': {
      script: '{ printf 1; mulch a b g -o /dev/stdout; printf 2; } > o; cat o',
      out: '1b2',
    },
    '-o keeps the old file if an input fails': {
      script: 'mulch a b g gone -o f',
      code: 2,
      after: 'unchanged',
      err: /f: not written/,
    },
    '-F with -o also writes': { script: 'mulch -F .a.b. f -o o; cat o', out: '2\nbXb' },
    '-F with -i also writes': { script: 'mulch -qF .a.b. -i f g; cat f', out: '2\tf\n1\tg\nbXb' },
    '-F alone does not': {
      script: 'filetree f | mulch -F .a.b.',
      out: '2\t./f\n',
      after: 'unchanged',
    },
    'counts of several files': {
      script: 'mulch -c X f g; mulch -c a --total f g; mulch -cl0 X f g',
      out: '1\tf\n0\tg\n3\nf\0',
    },
    '--json when counting': {
      script: 'mulch --json -F.a -F.X f',
      out: '{"path":"f","count":3,"counts":[2,1]}\n',
    },
    '--json when editing': {
      script: 'mulch -i --backup beside --json X Y f g gone',
      code: 2,
      out: '{"path":"f","status":"changed","count":1,"backup":"./f.bak"}\n{"path":"g","status":"unchanged","count":0}\n{"path":"gone","status":"failed","count":0,"error":"no such file or directory"}\n',
    },
    '--require-match': {
      script:
        'for flag in -q -i -n; do mulch --require-match $flag z y g; echo $?; done; mulch --require-match -c a g',
      out: 'a1\n1\n1\n1\n',
    },
    '-v': {
      script: 'mulch -iv X Y f g',
      err: /file 1 of 2: f: 1 replacement\n.*file 2 of 2: g: unchanged\n.*1 unchanged/,
    },
    'a warning names its file': {
      script: 'echo a > c; mulch --before x a b c',
      out: 'b\n',
      err: /^mulch: c: warning: --before/,
    },
    ...refusals([
      ['mulch', /no rule given/],
      ['mulch a', /NEW is missing.*-c a/],
      ["mulch -i '' b f", /search string is empty/],
      ['mulch -i -C .a.b. -C .a@q.b. f', /unknown escape @q/],
      ['mulch -F TODO f', /-c TODO/],
      ['mulch -i --reverse -C .a.. f', /empty after reversing/],
      ['mulch -i -f gone f', /gone: no such file/],
      ['mulch -i -f g f', /g:1: the last delimiter is missing/],
      ['mulch -f /dev/zero f', /control file is over the limit of 64 MiB/],
      ['mulch -f - < r.ctl', /stdin cannot carry both/],
      ['mulch --dryrun a b f', /unknown option --dryrun; did you mean --dry-run\?/],
      ['mulch -i.bak a b f', /-i takes no suffix/],
      ['mulch a -1 f', /unknown option -1; if -1 is an operand, put -- before it/],
      ['mulch -W a b f', /did you mean -w\?/],
      ['mulch a b f -o', /-o needs a value/],
      ['mulch --word=no a b f', /takes no value/],
      ['mulch -m x a b f', /whole number/],
      ['mulch -L6 f', /1 to 5/],
      ["mulch -i a $'\\xe9' f", /not UTF-8.*@xNN/],
      ["mulch a b f -o $'\\xe9'", /not UTF-8/],
      ["mulch a b $'\\xe9'", /must come in a list/],
      ['mulch a b g f >> f', /f: this input is also the output/],
      ['mulch a b < f >> f', /stdin: this input is also the output/],
      ['mulch -i a b < f', /needs files/],
      ['mulch -io o a b f', /give one of them/],
      ['mulch -ic a f', /only counts/],
      ['mulch -F .a -i f', /needs its replacement/],
      ['mulch -F .a -C .a.b. f', /cannot be mixed/],
      ['mulch --json a b f', /stdout carries the result/],
      ['mulch -il --json a b f', /give one of them/],
      ['mulch -z a b f', /-0/],
      ['mulch -Uz a b f', /no records/],
      ['mulch -E --reverse a b f', /cannot be reversed/],
      ['mulch -i --encoding latin1 a € f', /cannot express/],
      ['mulch -in --confirm a b f', /give one of them/],
    ]),
  },
  { files },
);

t.test('with the pipe left open, output comes at once', async (t) => {
  for (const first of ['ab\n', '12/a\n']) {
    const child = new Sandbox().start(['mulch', 'a', 'X']);
    child.stdin.write(first);
    await until(() => child.out() === first.replace('a', 'X'));
    child.stdin.end();
    t.equal((await child.done).code, 0);
  }
});

cases(t, {
  '-v lists the spellings of --case-styles': {
    script: 'mulch -v --case-styles dataGrid tableView',
    input: 'DATA_GRID',
    out: 'TABLE_VIEW',
    err: /^mulch: dataGrid -> tableView\nmulch: data_grid -> table_view\n/,
  },
});
