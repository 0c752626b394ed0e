// A file is read as its project declares, and no default damages one that is not text.
import assert from 'node:assert/strict';
import t from 'tap';
import { seeded } from '../support/drive.mjs';
import { call } from '../support/in-process.mjs';
import { cases, Sandbox, utf8, without } from '../support/sandbox.mjs';

const PNG = '\x89PNG\r\n\x1a\n\0\0a';
const utf16 = (text) => Buffer.from(text, 'utf16le').toString('latin1');
const SHIFT_JIS = { '.gitattributes': '*.txt working-tree-encoding=SHIFT-JIS\n' };
const LATIN1 = { '.editorconfig': '[*.txt]\ncharset = latin1\n' };
const left = (files, script, err) => ({ files, script, err, code: 2, after: 'unchanged' });
const skipped = (files, script) => ({ files, script, err: /skipped/, after: 'unchanged' });

cases(t, {
  'line-end options skip a binary operand': skipped(
    { 'a.png': PNG },
    'mulch -i --eol lf *; mulch -i --final-newline *; mulch --check --eol crlf *',
  ),
  'any other change to one is left': left({ 'a.png': PNG }, 'mulch -i a bb *', /add --binary/),
  'and is no failure where nothing matches': {
    files: { 'a.png': PNG, f: 'old' },
    script: 'mulch -i --eol lf --pair old new *',
    after: { 'a.png': PNG, f: 'new' },
  },
  '--binary allows both': {
    files: { f: 'a\r\n\0' },
    script: 'mulch -i --binary --eol lf --pair a b f',
    after: { f: 'b\n\0' },
  },
  'a NUL counts wherever it is': skipped(
    { f: `${'old\n'.repeat(200_000)}\0` },
    'mulch -ri old new; mulch -r --check old new; [[ $(mulch -rc --total old) == 0 ]]',
  ),
  'UTF-8 is binary only with many kinds of control characters': {
    files: { table: 'old\x01x\x02\n', program: 'old\x01\x02\x03\x04\x05\x06\x07\x0e\x0f\n' },
    script: 'mulch -ril old new',
    out: 'table\n',
  },
  'a file that is declared binary': skipped(
    { '.gitattributes': '*.dat binary\n', 'a.dat': 'old' },
    'mulch -ri old newer; filetree -S | mulch old newer; refused mulch -i old newer a.dat',
  ),
  'a fixture that is declared not to be text': skipped(
    { '.gitattributes': 'f -text\n', f: 'a\r\nb' },
    'mulch -ri --final-newline; mulch -i --eol lf f',
  ),
  'an end and a BOM that are declared': skipped(
    {
      '.editorconfig': '[f]\ninsert_final_newline = false\ncharset = utf-8-bom\n',
      f: '\xef\xbb\xbfa',
    },
    'mulch -ri --final-newline; mulch -i --strip-bom f',
  ),
  'CRs alone, or doubled, are mended': {
    files: { f: 'a\rb\r', g: 'a\r\r\n', h: 'a\r\nb\r', wide: `\xff\xfe${utf16('a\r\n')}` },
    script: 'mulch -i --final-newline h; mulch -i --eol lf f g wide',
    after: { f: 'a\nb\n', g: 'a\n', h: 'a\r\nb\r\n', wide: `\xff\xfe${utf16('a\n')}` },
  },
  'a line in a code page is text': {
    files: { f: 'caf\xe9', g: '\xef\xf0\xe8\xe2\xe5\xf2 '.repeat(4) },
    script: 'mulch -ril --final-newline',
    out: 'f\ng\n',
  },
  'under text=auto, --eol auto skips UTF-16 as git does': skipped(
    { '.gitattributes': '* text=auto eol=lf\n', f: `\xff\xfe${utf16('a\r\n')}` },
    'mulch -ri --eol auto',
  ),
  'a link that git has checked out as a file': {
    skip: without('git'),
    files: { f: 'a' },
    script: `git init -q; ln -s f link; git add .; git config core.symlinks false; rm link; git checkout -q link
      mulch -riq --final-newline; mulch -riq f g; cat f link`,
    out: 'a\nf',
  },
  'Shift-JIS, in every job': {
    files: { ...SHIFT_JIS, 'a.txt': '\x83A\x83C A' },
    script: `mulch -rc -g '*.txt' --total A; mulch -c ア a.txt; filetree '*.txt' | mulch -c --total イ
      mulch A Z a.txt; mulch -ri -g '*.txt' A Z; cat a.txt`,
    out: '1\n1\n1\n\x83A\x83C Z\x83A\x83C Z',
  },
  'also for a rule that gives ASCII by number': {
    files: { ...SHIFT_JIS, 'a.txt': '\x83A A' },
    script: 'mulch -C /@x41/Z/ a.txt',
    out: '\x83A Z',
  },
  'a filter writes nothing of a small file that it refuses': {
    files: { f: 'old \xe9\n' },
    script: 'refused mulch old nëw f; refused mulch old nëw < f',
    out: '',
  },
  'UTF-16 without a BOM': {
    files: {
      '.gitattributes': '*.ps1 working-tree-encoding=UTF-16LE eol=crlf\n',
      'a.ps1': utf16('old\n'),
    },
    script:
      'mulch -rq --check old new || echo $?; mulch -i --eol auto a.ps1; lines --crlf a.ps1; cat a.ps1',
    out: `a.ps1:1: old -> new\n1\n1\n${utf16('old\r\n')}`,
  },
  'Latin-1, unless the content contradicts it': {
    files: { ...LATIN1, 'a.txt': 'old', 'b.txt': utf8('old ü') },
    script: 'mulch -ri old café',
    after: { ...LATIN1, 'a.txt': 'caf\xe9', 'b.txt': utf8('café ü') },
  },
  'a NEW that the encoding lacks fails only where its rule matches': {
    files: { ...LATIN1, 'a.txt': 'old', 'b.txt': 'x\xe9' },
    script: 'mulch -ri --pair old € --pair xé y',
    code: 2,
    err: /^mulch: a\.txt: latin1 cannot express .*\n.*1 file changed.*1 failed/,
    after: { ...LATIN1, 'a.txt': 'old', 'b.txt': 'y' },
  },
  'a code page that nothing declares is not mixed with UTF-8': left(
    { f: 'old @X@ \xe9\n' },
    "refused mulch -ri old nëw; X=ë mulch -i --env '@*@' f",
    /--encoding/,
  ),
  'nor is a word missed in it': left({ f: 'caf\xe9\n' }, 'mulch -ri café tea', /f: .*--encoding/),
  'nor in UTF-16 without a BOM': left(
    { f: utf16('an old\n') },
    'mulch -i old new f',
    /--encoding utf-16le/,
  ),
  'a file that the rules do not concern is no failure, and a dump is edited': {
    files: { f: 'na\xefve\n', g: utf16('none\n'), dump: `${utf8('é ü old ')}\xff` },
    script: 'mulch -iq --pair café tea --pair old nëw *; cat dump',
    out: `${utf8('é ü nëw ')}\xff`,
    err: '',
  },
});

t.test('a scan finds the declarations of any directory', async (t) => {
  const files = {
    'b/.gitattributes': '* working-tree-encoding=SHIFT-JIS\n',
    'c/.editorconfig': '[**/deep/*]\ncharset = latin1\n',
    'd/deep/.gitattributes': '* binary\n',
  };
  for (const folder of 'abcde')
    for (let index = 0; index < 600; index++) files[`${folder}/deep/${index}`] = '\x83A A\n';
  const box = new Sandbox(files, { inMemory: true });
  t.teardown(() => box.remove());
  for (const line of ['mulch -rc A', 'mulch -r A é', 'replall -Sn 7 / A / B']) {
    const found = await call(box, line);
    assert.deepEqual(found, await call(box, line, { scans: false }), line);
    t.not(found.out, '');
  }
});

t.test('a file is text if git finds it so', { skip: without('git') }, async (t) => {
  const random = seeded(Number(process.env.MULCH_SEED ?? 1));
  const PIECES = [
    'word '.repeat(30),
    'a',
    '\n',
    '\r\n',
    '\r',
    '\x01',
    '\x1a',
    '\x1b',
    '\x7f',
    '\0',
  ];
  const text = () =>
    Array.from({ length: random(9) }, () => PIECES[random(random(10) + 1)]).join('');
  const key = () => String.fromCharCode(...Array.from({ length: 32 }, () => random(256)));
  const files = Object.fromEntries(
    Array.from({ length: 600 }, (_, index) => [`f${index}`, index < 400 ? `a\n${text()}` : key()]),
  );
  const box = new Sandbox(
    { ...files, '.gitattributes': 'f* text=auto eol=crlf\n' },
    { inMemory: true },
  );
  t.teardown(() => box.remove());
  const rows = box.setUp('git init -q; git ls-files --eol -o "f*"').trim().split('\n');
  const named = (pattern) =>
    rows.filter((row) => pattern.test(row)).map((row) => row.split('\t')[1]);
  const { out } = await call(box, 'mulch -rnl --eol auto');
  assert.deepEqual(out.trim().split('\n').sort(), named(/w\/(lf|mixed)/).sort());

  await call(box, 'mulch -ri --final-newline');
  const keys = named(/w\/-text/).filter((name) => Number(name.slice(1)) >= 400);
  t.ok(keys.length > 150);
  t.same(
    keys.filter((name) => box.read(name) !== files[name]),
    [],
  );
});

t.test('git add accepts what an edit has written', { skip: without('git', 'iconv') }, async (t) => {
  for (const [encoding, text] of [
    ['SHIFT-JIS', 'ソース表'],
    ['EUC-JP', '日本語'],
    ['EUC-KR', '한국어'],
    ['BIG5', '中文字'],
    ['GBK', '中文字'],
    ['CP1251', 'привет'],
    ['ISO-8859-15', '€ü'],
    ['UTF-16', 'ü😀'],
    ['UTF-16BE', 'ü😀'],
    ['UTF-32LE', 'ü😀'],
  ]) {
    const box = new Sandbox({ '.gitattributes': `f working-tree-encoding=${encoding}\n` });
    const script = `git init -q; printf '%s old' ${text} | iconv -f UTF-8 -t ${encoding} > f
      mulch -iq --final-newline --pair old ${text} f; git add f; git show :f
      for rare in ① 똠 髙 丂; do mulch -iq ' ' " $rare" f 2> /dev/null || true; done; git add f`;
    t.has(box.sh(script), { code: 0, out: utf8(`${text} ${text}\n`), err: '' }, encoding);
  }
});
