// Values from scripts: placeholders, keys, and inputs that are not what the call takes them for.
import t from 'tap';
import { mulchString } from '../../dist/lib/index.js';
import { cases, without } from '../support/sandbox.mjs';

const SECRET = String.raw`s3@cr3t/$1&\n`;
const files = { conf: 'pw=${PW} $host ${name}\nport=${PORT:-80}\n', pw: `${SECRET}\r\n` };
const FILLED = `pw=${SECRET} $host \${name}\nport=80\n`;

cases(
  t,
  {
    'a value is written as it is': {
      script: `PW='${SECRET}' mulch --env '\${*}' conf`,
      out: FILLED,
      err: '',
    },
    'it may come from a file, or from a pipe': {
      script:
        "PW_FILE=pw OTHER_FILE=gone mulch --secret-files --env '${*}' conf; PW_FILE=<(cat pw) mulch -riq --secret-files --env '${*}'; cat conf",
      out: FILLED + FILLED,
    },
    'a name in capitals without a value stops the run': {
      files: { a: '${PW}', b: '\n${HOST} ${USER_} ${HOST}' },
      script: "export PW=x; mulch -ri --env '${*}'; echo $?; mulch --env '${*}' -o out a b",
      out: '1\n',
      err: /^(mulch: b:2: HOST has no value.*\nmulch: b:2: USER_ has no value.*\n|mulch: .*not all placeholders have a value\n){4}$/,
      code: 1,
      after: 'unchanged',
    },
    'no value is in the journal, a message, a check or JSON': {
      script: `export PW=hunter2; { mulch --check --env '\${*}' conf; echo $?; mulch --check --json --env '\${*}' conf
        echo $?; mulch -riv --json --env '\${*}' --expect 2; } > ~/said 2>&1; grep -c 'its value' ~/said
        grep -rl hunter2 ~/said ~/state conf; restbak -q`,
      out: '3\nconf\n',
      after: 'unchanged',
    },
    'a file that cannot be read, or a bad form, writes nothing': {
      script:
        "export PW_FILE=gone; refused mulch -ri --secret-files --env '${*}'; refused mulch --secret-files --env '${*}' conf; refused mulch -i --env '${}' conf",
      out: '',
      err: /cannot read gone, which PW_FILE names.*one \* for the name/s,
      after: 'unchanged',
    },
    '--verbatim': {
      input: 'a1',
      script: String.raw`mulch -E --verbatim '(\d)' '$1$&\n$9'`,
      out: String.raw`a$1$&\n$9`,
      err: '',
    },
    'a key is set or added': {
      files: { a: 'A=1\r\nB=2', b: 'PORT=80\n', c: '' },
      script: 'set -- -r -q --or-append -E \'^PORT=.*\' PORT=90; mulch -i "$@"; mulch --check "$@"',
      after: { a: 'A=1\r\nB=2\r\nPORT=90\r\n', b: 'PORT=90\n', c: 'PORT=90\n' },
    },
    '--or-append takes no group and no choice of lines': {
      script:
        "refused mulch --or-append -E '(a)' '$1' conf; refused mulch --or-append --lines 1 a b conf",
      err: /cannot refer to the match.*outside the chosen lines/s,
    },
    'a line end from --with-file that breaks a line': {
      script:
        "refused mulch -iq --with-file pw '${PW}' conf; mulch --with-file pw '${name}' conf > ~/out",
      err: /^mulch: conf: [^\n]*would break a line[^\n]*\n$/,
      after: 'unchanged',
    },
    'a --before that matches no line': {
      script: 'mulch -c --before ^port p conf; mulch -c --before ^PORT p conf',
      err: /^mulch: conf: warning: --before matches no line.*\n$/,
    },
    'a pattern that holds a whole pipe': {
      script: String.raw`f() { mulch -U '(?<=w=)\S+' X "$@"; }; cat conf | f; cat conf | f -; f conf; f < conf
        cat conf | mulch -U '(a)\1' -`,
      err: /^(mulch: warning: .*holds the whole input.*-E.*\n){2}$/,
    },
  },
  { files },
);

for (const tool of ['gzip', 'xz', 'bzip2', 'zstd'])
  cases(t, {
    [`a file that ${tool} has compressed`]: {
      skip: without(tool),
      script: `seq 999 | ${tool} > z; exec 2>&1; { refused mulch -c old z; refused mulch --check old new z
        refused lines z; cat z | refused lines; cat z | refused mulch -c 1; refused mulch -i --expect 1 old new z
        mulch -ri old new; mulch -rc old; echo z | lines --files; } 2>&1 | grep -c '${tool} -dc FILE'
        echo old > f; mulch -ri old new 2>&1 | grep -o '(.*)\\|warning'`,
      out: '9\n(1 compressed)\n',
    },
  });

t.test('the library fills placeholders too', async (t) => {
  process.env.MULCH_TEST_VALUE = '$1';
  t.equal(mulchString('{{MULCH_TEST_VALUE}}', [], { env: '{{*}}' }).output, '$1');
  t.throws(() => mulchString('\n{{MULCH_TEST_NONE}}', [], { env: '{{*}}' }), {
    code: 'UNEXPECTED',
    message: /input:2: MULCH_TEST_NONE has no value/,
  });
});
