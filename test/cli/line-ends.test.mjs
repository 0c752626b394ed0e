import t from 'tap';
import { editInPlace, mulch, mulchString } from '../../dist/lib/index.js';
import { cases, Sandbox } from '../support/sandbox.mjs';

const wide = (text) => Buffer.from(`\ufeff${text}`, 'utf16le').toString('latin1');
const files = {
  '.editorconfig': 'root = true\n[*.txt]\nend_of_line = crlf\n',
  '.gitattributes': '*.bat eol=crlf\nfixture -text\n*.sh eol=lf\n',
  '.gitignore': 'ignored\n',
  'a.bat': 'a\nb\r\n',
  'a.sh': '\xef\xbb\xbfa\nb\r\r\nc',
  'a.txt': 'a\n',
  binary: '\0\r\n\n',
  fixture: 'a\r\nb\n',
  ignored: 'a\r\nb\n',
  mostly: 'a\r\nb\r\nc\n',
  'mostly.bak': 'a\r\nb\n',
  wide: wide('a\r\nb\nc\n'),
};
const SH = '\xef\xbb\xbfa\nb\nc';
// So many come first that the others are read by the scan.
const PADDING = 'for i in {10..40}; do echo > ./-$i; done';

cases(
  t,
  {
    'lines -r audits the files that an edit would take': {
      script: `lines -r --eol --bom --final > ~/few; ${PADDING}; lines -r -X '-*' --eol | grep -c ^mixed
        lines -r --eol --bom --final | grep -v '\t-' | cmp - ~/few; tail -6 ~/few`,
      out: `5\nmixed\tnone\tyes\ta.bat\nmixed\tutf-8\tno\ta.sh\nlf\tnone\tyes\ta.txt
mixed\tnone\tyes\tfixture\nmixed\tnone\tyes\tmostly\nmixed\tutf-16le\tyes\twide\n`,
    },
    'a check has one row for each file': {
      script: `${PADDING}; mulch -r --check --eol auto --final-newline --strip-bom`,
      out: `a.bat:1: the line end is LF, and should be CRLF
a.sh:1: starts with a BOM; the line end is LF after several CRs, and should be LF; the last line has no line end
a.txt:1: the line end is LF, and should be CRLF
mostly:3: the line end is LF, and should be CRLF
wide:1: the line end is CRLF, and should be LF\n`,
      code: 1,
    },
    'auto mends each file as it is declared, and a second call changes nothing': {
      script: 'mulch -ri --eol auto; mulch -rq --check --eol auto',
      err: /5 files changed.*1 declared not to be text/,
      after: {
        ...files,
        ...{ 'a.bat': 'a\r\nb\r\n', 'a.sh': SH, 'a.txt': 'a\r\n', mostly: 'a\r\nb\r\nc\r\n' },
        wide: wide('a\nb\nc\n'),
      },
    },
    'restbak takes it back': { script: 'mulch -riq --eol crlf; restbak -q', after: 'unchanged' },
    'a tree keeps what is declared otherwise': {
      script: `${PADDING}; mulch -ri --eol lf; rm ./-*`,
      err: /3 files changed.*2 declared to have other line ends.*1 declared not to be text/,
      after: { ...files, 'a.sh': SH, mostly: 'a\nb\nc\n', wide: wide('a\nb\nc\n') },
    },
    'other rules still apply to such a file, and a named one is converted': {
      script:
        'mulch -riq --eol lf -C /b/c/ -g "*.bat"; cat a.bat; mulch -iq --eol lf a.bat; cat a.bat',
      out: 'a\nc\r\na\nc\n',
    },
    'auto as a filter and as a count': {
      script: 'mulch --eol auto a.txt; mulch -c --eol auto mostly',
      out: 'a\r\n1\n',
    },
    'OLD and NEW after --eol are taken for files': {
      script: 'refused mulch --eol lf a x a.bat; mulch --eol lf --pair a x a.bat',
      err: /--pair a x a.bat/,
      out: 'x\nb\n',
    },
    'auto needs files': {
      script:
        'refused mulch --eol auto < a.sh; refused mulch --eol auto <(echo); refused mulch -c --eol auto - < a.sh',
      err: /^(.*needs files.*\n){3}$/,
    },
    'a line that cannot be read stops the conversion': {
      script: "echo '* eol=windows' > .gitattributes; refused mulch -ri --eol auto; cat mostly",
      err: /^mulch: .*\.gitattributes:1: eol must be lf or crlf[^\n]*\nmulch: 0 replacements/,
      out: files.mostly,
    },
    'the rule for LF to CRLF leaves a file in which it would double a CR': {
      script: String.raw`printf 'a\n' > lf; cp a.bat crlf; refused mulch -iq --no-backup -C /@l/@c@l/ crlf lf
        refused mulch -E '$' '\r' < crlf; cat lf; cmp crlf a.bat`,
      out: 'a\r\n',
      err: /^mulch: crlf: .*--eol crlf.*\nmulch: stdin: .*--eol crlf.*\n$/,
    },
    'a control file does it, as RxMulch would': {
      script: 'echo /@l/@c@l/ > ctl; mulch -f ctl a.bat',
      out: 'a\r\nb\r\r\n',
      err: /^mulch: a.bat: warning: .*--eol crlf.*\n$/,
    },
    'a rule that names bytes skips UTF-16': {
      script: `${PADDING}; mulch -ri -C /@x0D//; cat wide; mulch -riq --encoding bytes -C /@x0D//; wc -c < wide`,
      out: `${files.wide}${files.wide.length - 1}\n`,
      err: /wide: warning: skipped, because it is UTF-16.*1 UTF-16 or UTF-32: see --encoding bytes/s,
    },
    'the rule that makes all match bytes is named': {
      script: 'mulch -c -C /@c@l/@l/ -C /@xEF@xBB@xBF// wide',
      err: /is utf-16le, but rule 2 names bytes/,
    },
  },
  { files },
);

t.test('the library has them too', async (t) => {
  const options = { eol: 'crlf', finalNewline: true, stripBom: true };
  t.equal(mulchString('\ufeffa\nb', '/b/c/', options).output, 'a\r\nc\r\n');
  t.throws(() => mulch([], { eol: 'auto' }), { message: /eol: 'auto' .* needs files/ });
  const box = new Sandbox(files);
  const entries = ['a.txt', 'fixture'].map((name) => ({ path: `${box.dir}/${name}` }));
  t.match(await editInPlace(entries, [], { eol: 'auto', journal: false }), [
    { status: 'changed' },
    { status: 'skipped', reason: 'declared-binary' },
  ]);
});
