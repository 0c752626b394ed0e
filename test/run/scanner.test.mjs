// The short ways of the scanner, each against the complete one.
import fs from 'node:fs';
import t from 'tap';
import { Engine } from '../../dist/lib/engine/engine.js';
import { plainRule } from '../../dist/lib/rules/rule.js';
import { looksBinary } from '../../dist/lib/run/examine/binary.js';
import { FileBuffer } from '../../dist/lib/run/scan/file-buffer.js';
import { LARGEST_SCANNED } from '../../dist/lib/run/scan/scanner.js';
import { LineCounter } from '../../dist/lib/stream/line-counter.js';
import { seeded } from '../support/drive.mjs';
import { call } from '../support/in-process.mjs';
import { scannerOf } from '../support/scanner.mjs';
import { Sandbox } from '../support/sandbox.mjs';

const engine = new Engine([plainRule('old', 'new')]);
const MEASURES = ['lines', 'crlf', 'lf', 'cr', 'records', 'words', 'bytes', 'eol', 'bom', 'final'];
const STARTS = [
  ...[
    '%PDF-1',
    '!<arch>\n',
    'PK\x03\x04',
    'GIF89a',
    'BZh91AY&SY',
    '\x1f\x8b\x08',
    '\x28\xb5\x2f\xfd',
  ],
  ...['\x89PNG', '\xfd7zXZ\0', 'version https://git-lfs.github.com/spec/'],
  ...['\xef\xbb\xbf', '\xff\xfe', '\xfe\xff', '\xff\xfe\0\0', '\0\0\xfe\xff', 'a\0b\0c\0d\0'],
  ...Array.from({ length: 256 }, (_, byte) => String.fromCharCode(byte)),
];
const PIECES = ['word', ' ', '\n', '\n', '\r\n', '\r', '\x1a', '\xe9', '\0'];

function sandboxOf(contents) {
  const box = new Sandbox({ ...contents }, { inMemory: true });
  t.teardown(() => box.remove());
  return contents.map((_, index) => String(box.path(String(index))));
}

const random = seeded(5);
const CONTENTS = STARTS.flatMap((start) => [
  start,
  `${start}\n`,
  start + Array.from({ length: random(6) }, () => PIECES[random(PIECES.length)]).join(''),
]);
const PATHS = sandboxOf(CONTENTS);

t.test('a usual file is text, and may be joined', async (t) => {
  const buffer = new FileBuffer(Buffer.alloc(1 << 19));
  const usual = PATHS.filter((path) => {
    const fd = fs.openSync(path);
    buffer.start = random(100);
    buffer.read(fd);
    fs.closeSync(fd);
    return buffer.isUsual;
  }).map((path) => fs.readFileSync(path));
  t.ok(usual.length > 150);
  t.same(
    usual.filter((content) => looksBinary(content) || !engine.mayJoin(content)),
    [],
  );
});

t.test('lines are counted ahead as they are in a stream', async (t) => {
  const found = await scannerOf({ measures: MEASURES })(PATHS);
  const cells = found.map((examined) => examined.cells);
  const wanted = CONTENTS.map((text) => {
    const [content, counter] = [Buffer.from(text, 'latin1'), new LineCounter(MEASURES)];
    if (looksBinary(content)) return undefined;
    counter.push(content);
    counter.end();
    return MEASURES.map((measure) => counter.counts[measure]);
  });
  t.strictSame(cells, wanted);
});

t.test(
  'a task leaves huge files to the main thread, and ends once large ones have used up its time',
  async (t) => {
    const [small, large, huge] = sandboxOf([
      'text\n',
      'text\n'.repeat(60_000),
      'text\n'.repeat(2000),
    ]);
    fs.truncateSync(huge, LARGEST_SCANNED + 1);
    const { uptime } = process;
    t.teardown(() => (process.uptime = uptime));
    let seconds = 0;
    // The clock is read before and after each large file, which so seems to take 3 ms.
    process.uptime = () => (seconds += 0.003);
    for (const scan of [scannerOf([engine]), scannerOf({ measures: ['lines'] })]) {
      const counts = async (paths) => (await scan(paths)).map((examined) => examined?.count);
      t.strictSame(await counts([huge, large]), [undefined, 0]);
      t.strictSame(await counts([large, large, large, small]), [0, 0]);
    }
  },
);

t.test('files without a CR are joined only where they are to have LFs', async (t) => {
  const texts = ['a\nb\n', 'a\nb\n', 'a\nb\n', 'no end', 'a\r\nb\r\n', 'a\r\nb\n', 'a\rb'];
  const declarations = {
    'macro/.gitattributes': '*.b dos\n',
    'binary/.gitattributes': '*.b binary\n',
    'other/.gitattributes': '*.b diff=cpp\n',
    'old/.gitattributes': '*.b -crlf\n',
    'editor/.editorconfig': '[*.b]\nend_of_line = crlf\n',
    'broken/.gitattributes': '*.b 1/2\n',
    'unreadable/.editorconfig': 'what?\n',
  };
  const files = ['bare/', ...Object.keys(declarations)].flatMap((file) =>
    Array.from({ length: 40 }, (_, index) => [
      `${file.split('/')[0]}/${index}.${'ab'[random(2)]}`,
      texts[random(index < 30 ? 4 : texts.length)],
    ]),
  );
  // These fill a task, in which only the file of CRs has anything to change.
  for (let index = 100; index < 400; index++)
    files.push([`a/${index}`, index === 200 ? 'a\rb' : 'a\n']);
  const box = new Sandbox(
    { ...Object.fromEntries(files), ...declarations, '.gitattributes': '[attr]dos eol=crlf\n' },
    { inMemory: true },
  );
  t.teardown(() => box.remove());
  for (const kind of ['auto', 'lf', 'crlf']) {
    const line = `mulch -r --check --eol ${kind}`;
    t.strictSame(await call(box, line), await call(box, line, { scans: false }), line);
  }
  const counts = async (mode) => {
    const { out } = await call(box, `mulch -r --json ${mode} --eol auto`);
    return out
      .split('\n')
      .slice(0, -1)
      .map(JSON.parse)
      .flatMap(({ path, count }) => (count > 0 ? `${path} ${count}` : []));
  };
  t.strictSame(await counts('-c'), await counts('--check'));
  const { out, err } = await call(box, 'mulch -r --check --eol auto');
  for (const folder of ['macro', 'editor']) t.match(out, new RegExp(`^${folder}/1\\d\\.b:`, 'm'));
  t.notMatch(out, /^(binary|old)\/\d+\.b:/m);
  t.match(err, /broken\/\.gitattributes[^]*unreadable\/\.editorconfig/);
});
