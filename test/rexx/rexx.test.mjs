import fs from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import t from 'tap';
import {
  arrayIn,
  arrayOut,
  fromStem,
  rxMulch,
  Stream,
  sysFileTree,
  toStem,
} from '../../dist/lib/rexx/index.js';
import { ROOT, Sandbox } from '../support/sandbox.mjs';

const streamIn = (box, name, options) => new Stream(`${box.dir}/${name}`, options);

t.test('rxMulch', async (t) => {
  t.equal(rxMulch('this é', '/c.this.that.'), 'that é');
  t.equal(rxMulch('this this', 'f.this.'), 2);
  t.strictSame(rxMulch(Buffer.of(0xe4), 'H2'), Buffer.from('<@xE4>'));
  t.equal(rxMulch('<@LF>', '-L4'), '\n');
  t.throws(() => rxMulch('', 'x.a.b.'), { code: 'BAD_RULE' });
});

t.test('stems and sysFileTree', async (t) => {
  t.strictSame(toStem(['a']), [1, 'a']);
  t.strictSame(fromStem([1, 'a', 'beyond']), ['a']);
  t.throws(() => fromStem([2, 'a']), { code: 'BAD_OPTION' });
  const { dir } = new Sandbox({ 'd/f': 'abc', 'd/e/g': '' });
  t.strictSame(sysFileTree(`${dir}/d`, 'O'), [1, `${dir}/d`], 'a directory matches itself');
  t.strictSame(sysFileTree(`${dir}/d/e/..`, 'O'), [2, `${dir}/d/e`, `${dir}/d/f`]);
  t.strictSame(sysFileTree(`${dir}/*`, 'fso'), [2, `${dir}/d/e/g`, `${dir}/d/f`]);
  t.match(sysFileTree(`${dir}/d/*`, 'L', '*-***', '***+*'), [
    1,
    /^\d{4}-.* 3 {2}-r--[r-]--[r-]-- {2}\/.*\/d\/f$/,
  ]);
  t.strictSame(sysFileTree(`${dir}/gone/*`), [0]);
  t.throws(() => sysFileTree('*', 'Q'), { code: 'BAD_OPTION' });
});

t.test('arrayIn and arrayOut', async (t) => {
  const box = new Sandbox({ f: 'a\r\n\n\xe9\n\x1a' });
  const lines = await arrayIn(`${box.dir}/f`);
  t.equal(lines.length, 3);
  await arrayOut(lines, `${box.dir}/g`);
  await arrayOut(['x', 'y'], `${box.dir}/g`, 'chars');
  t.equal(box.read('g'), 'a\n\n\xe9\nxy', 'bytes survive, and a file is appended to');
  t.strictSame(
    await arrayIn(Readable.from([Buffer.of(0xf0, 0x9f), Buffer.of(0x98, 0x80, 10)]), 'chars'),
    ['😀', '\n'],
  );

  const pipe = new PassThrough();
  await arrayOut(['1'], pipe);
  t.strictSame(await arrayIn(pipe.end('2')), ['1', '2']);
  const stream = streamIn(box, 'h');
  await arrayOut(['1', '2', '3'], stream);
  await stream.lineIn();
  t.strictSame(await arrayIn(stream), ['2', '3']);
  await stream.close();
  await t.rejects(arrayIn(`${box.dir}/gone`), { code: 'IO' });
  await t.rejects(arrayIn(streamIn(box, 'gone')), { code: 'NOTREADY' });
  await t.rejects(arrayOut(['a'], fs.createWriteStream('/dev/full')), { code: 'IO' });
});

t.test('Stream reads', async (t) => {
  const box = new Sandbox({ f: `a\r\n${'b'.repeat(100_000)}\nc` });
  const stream = streamIn(box, 'f');
  t.equal(stream.state, 'UNKNOWN');
  t.strictSame([await stream.lines(), await stream.lineIn(), await stream.lines()], [3, 'a', 2]);
  await stream.charOut('B', 4);
  t.equal((await stream.lineIn()).slice(0, 2), 'Bb', 'a write is seen, whatever was read ahead');
  t.strictSame(
    [await stream.lineIn(), await stream.lines(), await stream.lineIn(), stream.state],
    ['c', 0, '', 'NOTREADY'],
  );
  t.equal(await stream.open('read'), 'READY:');
  t.strictSame(
    [await stream.charOut('xy'), await stream.lineOut('x'), stream.state],
    [2, 1, 'NOTREADY'],
  );
  t.equal(await stream.close(), 'READY:');
  t.equal(await streamIn(box, 'gone').open('read'), 'ERROR:no such file or directory');
  t.equal(await streamIn(box, 'gone').lines(), 0);
  t.same(Object.keys(box.files()), ['f'], 'reading creates nothing');
});

t.test('Stream writes', async (t) => {
  const box = new Sandbox({ f: 'abcdef' });
  const stream = streamIn(box, 'f');
  const results = [
    await stream.charOut('g'),
    await stream.charOut('X', 2),
    await stream.charOut('Y'),
    await stream.charOut(undefined, 5),
    await stream.lineOut(''),
  ];
  t.strictSame([results, box.read('f')], [[0, 0, 0, 0, 0], 'aXYd\nfg']);
  t.strictSame([await stream.charOut('é', 9), stream.state], [2, 'NOTREADY']);
  t.strictSame([await stream.charOut(), stream.state], [0, 'UNKNOWN']);
});

t.test('a Stream writes over nothing that was appended meanwhile', async (t) => {
  const box = new Sandbox({ f: 'a\n' });
  const stream = streamIn(box, 'f');
  await stream.lineOut('b');
  await arrayOut([Buffer.of(0xe4)], `${box.dir}/f`);
  await stream.lineOut('c');
  await stream.close();
  t.equal(box.read('f'), 'a\nb\n\xe4\nc\n');
});

t.test('a Stream sees the end of a pipe', async (t) => {
  const box = new Sandbox();
  box.setUp('mkfifo p');
  const writer = box.start(['sh', '-c', 'echo a > p']);
  const stream = streamIn(box, 'p');
  t.strictSame([await stream.lineIn(), await stream.lines()], ['a', 0]);
  await Promise.all([stream.close(), writer.done]);
});

t.test('overlapping calls run in call order', async (t) => {
  const box = new Sandbox();
  const stream = streamIn(box, 'f');
  const numbers = Array.from({ length: 50 }, (_, i) => String(i));
  const calls = numbers.flatMap((number) => [stream.lineOut(number), stream.lineIn()]);
  t.strictSame(
    (await Promise.all([...calls, stream.close()])).filter((_, i) => i % 2 === 1),
    numbers,
  );
  const unguarded = streamIn(box, 'f', { guarded: false });
  t.equal(await unguarded.lineIn(), '0');
  await unguarded.close();
});

t.test('a file that may not be written opens for reading', async (t) => {
  const box = new Sandbox({ f: 'a\n' });
  fs.cpSync(`${ROOT}/dist/lib`, `${box.home}/lib`, { recursive: true });
  fs.chmodSync(box.path('f'), 0o444);
  for (const folder of [box.home, box.dir]) fs.chmodSync(folder, 0o755);
  const program =
    'const s = new (require("../lib/rexx").Stream)("f"); s.lineIn().then(async (line) => console.log(line, await s.charOut("xy")))';
  t.equal(
    new Sandbox({}, { unprivileged: true }).sh(`cd ${box.dir}; node -e '${program}'`).out,
    'a 2\n',
  );
});
