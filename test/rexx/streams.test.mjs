import { pathToFileURL } from 'node:url';
import t from 'tap';
import { countLines } from '../../dist/lib/index.js';
import {
  arrayIn,
  arrayOut,
  RexxArray,
  rxMulch,
  Stream,
  sysFileTree,
} from '../../dist/lib/rexx/index.js';
import { seeded } from '../support/drive.mjs';
import { ROOT, Sandbox, without } from '../support/sandbox.mjs';

const THREE = 'one\ntwo\nthree\n';

function open(content = THREE) {
  const box = new Sandbox({ f: content }, { inMemory: true });
  const stream = new Stream(`${box.dir}/f`);
  t.teardown(() => stream.close());
  return { box, stream };
}

t.test('the read and the write position are separate', async (t) => {
  const { box, stream } = open();
  t.same(
    await Promise.all([
      stream.lineIn(3),
      stream.lineOut('TWO', 2),
      stream.lines(),
      stream.charIn(2, 2),
      stream.charOut('T'),
      stream.chars(),
      stream.lineIn(2, 0),
      stream.lineIn(),
    ]),
    ['three', 0, 0, 'ne', 0, 11, '', 'TWO'],
  );
  t.equal(box.read('f'), 'one\nTWO\nThree\n');
  t.same([await stream.charIn(13, 5), stream.state], ['e\n', 'NOTREADY']);
  t.same([await stream.lineIn(9), stream.state, await stream.lineOut('x', 9)], ['', 'NOTREADY', 1]);
});

t.test('seek and query', async (t) => {
  const { box, stream } = open();
  t.same(
    [await stream.query('size'), await stream.query('EXISTS'), await stream.query('position')],
    [14, `${box.dir}/f`, ''],
  );
  for (const [command, position, next] of [
    ['=2 read line', 2, 't'],
    ['+2 read', 8, '\n'],
    ['<2 r c', 13, 'e'],
    ['<0 READ LINE', 3, 't'],
    ['-2 line read', 1, 'o'],
    [6, 6, 'w'],
  ])
    t.same([await stream.seek(command), await stream.charIn()], [position, next], String(command));
  t.same(
    await Promise.all(
      ['position read', 'position write', 'seek read line'].map((text) => stream.query(text)),
    ),
    [7, 6, 2],
  );
  t.same([await stream.seek('=99'), stream.state, await stream.flush()], [0, 'NOTREADY', 'READY:']);
  t.match(await stream.query('timestamp'), /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/);
  t.match(await stream.query('datetime'), /^\d\d-\d\d-\d\d \d\d:\d\d:\d\d$/);
  t.equal(await new Stream(`${box.dir}/gone`).query('size'), '');
});

t.test('append, replace, arrays and iteration', async (t) => {
  const { box, stream } = open();
  t.same(
    [
      await stream.open('Write APPEND'),
      await stream.charOut('x', 1),
      await stream.lineOut('4'),
      await stream.lineIn(),
      stream.state,
    ],
    ['READY:', 1, 0, '', 'NOTREADY'],
  );
  t.equal(box.read('f'), `${THREE}4\n`);
  t.same(
    [
      await stream.open('both replace'),
      await stream.arrayOut(RexxArray.from(['a', undefined, 2, 'c'])),
      await stream.lineIn(),
    ],
    ['READY:', 0, 'a'],
  );
  const lines = [];
  for await (const line of stream) lines.push(line);
  t.same(
    [lines, await stream.seek('=5 read'), await stream.arrayIn('C')],
    [['2', 'c'], 5, ['c', '\n']],
  );
  t.same(await arrayIn(pathToFileURL(`${box.dir}/f`), 'L'), ['a', '2', 'c']);
  await t.rejects(new Stream(`${box.dir}/gone`)[Symbol.asyncIterator]().next(), {
    code: 'NOTREADY',
  });
});

t.test('lines are those that the command counts', async (t) => {
  for (const content of ['a\rb\r', 'a\rb', 'a\rb\n', 'a\r\n\x1a', '\r', '']) {
    const { box, stream } = open(content);
    const { lines } = await countLines(content);
    t.same(
      [await stream.lines(), (await arrayIn(`${box.dir}/f`)).length],
      [lines, lines],
      JSON.stringify(content),
    );
  }
});

t.test('an argument that is not supported is an error', async (t) => {
  const { box, stream } = open();
  for (const call of [
    () => new Stream(),
    () => new Stream('f', { shared: true }),
    () => stream.lineIn(1, 2),
    () => stream.lineIn(0),
    () => stream.charIn(1, 1, 1),
    () => stream.lineOut({}),
    () => stream.open('read replace'),
    () => stream.open('write binary'),
    () => stream.seek('read'),
    () => stream.query('handle'),
    () => stream.lines('all'),
    () => arrayOut({}, `${box.dir}/f`),
    () => rxMulch('a', '/c.a.b.', 'more'),
    () => new RexxArray().at(0),
  ])
    await t.rejects(async () => call(), { code: 'BAD_OPTION' }, String(call));
  t.equal(box.read('f'), THREE);
});

t.test('the standard streams, and a file that may only be written', async (t) => {
  const box = new Sandbox({ f: '' }, { unprivileged: true });
  const program = `const { Stream } = require('${box.options.env.PATH.split(':')[0].endsWith('public-bin') ? `${box.home}/../copy` : `${ROOT}/dist`}/lib/rexx');
    const s = new Stream(''); s.lineIn().then((line) => s.lineOut(line + '!')).then(() => new Stream('f').lineOut('w')).then(console.log)`;
  box.write('../p.cjs', program);
  t.equal(box.sh('chmod 200 f; echo in | node ../p.cjs; chmod 600 f; cat f').out, 'in!\n0\nw\n');
});

t.test('RexxArray', async (t) => {
  const array = new RexxArray(3);
  array.put('e', 5);
  array.put('b', 2);
  t.same(
    [
      array.append('f'),
      array.items(),
      array.size(),
      array.at(1),
      array.at(2),
      array.makeString(),
      array.toStem(),
    ],
    [6, 3, 6, undefined, 'b', 'b\ne\nf', [3, 'b', 'e', 'f']],
  );
  t.same(
    [new RexxArray(3).append('a'), new RexxArray(3).size(), [...RexxArray.fromStem([1, 'a', 'b'])]],
    [1, 3, ['a']],
  );
});

t.test('sysFileTree', async (t) => {
  const { dir } = new Sandbox({ 't/f': '', 't/d/': '' }, { inMemory: true });
  t.same(
    ['DFO', 'FDO', 'FBO'].map((letters) => sysFileTree(`${dir}/t/*`, letters).slice(1)),
    [[`${dir}/t/f`], [`${dir}/t/d`], [`${dir}/t/d`, `${dir}/t/f`]],
  );
  t.same(sysFileTree(`${dir}/t/.`, 'O', '*+'), [1, `${dir}/t/d`]);
});

t.test(
  'the classic functions read as those of Regina do',
  { skip: without('regina') },
  async (t) => {
    const random = seeded(5);
    const calls = Array.from(
      { length: 200 },
      () =>
        [
          ['lineIn', 1 + random(3)],
          ['lineIn'],
          ['charIn', 1 + random(14), random(4)],
          ['charIn'],
          ['chars'],
        ][random(5)],
    );
    const { box, stream } = open();
    box.write(
      'p.rexx',
      calls.map(([name, ...rest]) => `say c2x(${name}(${["'f'", ...rest]}))\n`).join(''),
    );
    const answers = await Promise.all(calls.map(([name, ...rest]) => stream[name](...rest)));
    t.same(
      answers.map((answer) => Buffer.from(String(answer)).toString('hex').toUpperCase()),
      box.sh('regina ./p.rexx').out.split('\n').slice(0, -1),
    );
  },
);

t.test('a file that another program adds to', async (t) => {
  const { box, stream } = open('');
  t.same([await stream.lineIn(), await stream.lines()], ['', 0]);
  box.write('f', 'a\nb\n');
  t.same([await stream.lines(), await stream.lineIn()], [2, 'a']);
  box.write('f', 'a\nb\nc\n');
  t.equal(await stream.lines(), 2);
});

t.test('the standard streams', async (t) => {
  const program = `
    const { Stream } = require('${ROOT}/dist/lib/rexx/index.js');
    const both = new Stream('');
    (async () => {
      await both.lineOut(await both.lineIn());
      await new Stream('STDOUT').lineOut('out');
      await new Stream('stderr').lineOut('err');
    })();`;
  t.same(new Sandbox({ 'program.cjs': program }).sh('node program.cjs', 'in\n'), {
    code: 0,
    out: 'in\nout\n',
    err: 'err\n',
  });
});

t.test('a directory is no stream', async (t) => {
  t.match(await new Stream(ROOT).open('read'), /^ERROR:.*is a directory/);
});

t.test('a loop over the lines has its own position', async (t) => {
  const box = new Sandbox({ f: 'a\nb\nc\n' });
  for (const meddle of [
    (s) => s.lineIn(),
    (s) => s.lineIn(1),
    (s) => s.charIn(5),
    (s) => s.close(),
  ]) {
    const stream = new Stream(box.path('f').toString());
    const lines = [];
    for await (const line of stream)
      if (lines.push(line) > 9) break;
      else await meddle(stream);
    t.strictSame(
      [lines, await stream.close(), await stream.close()],
      [['a', 'b', 'c'], 'READY:', ''],
    );
  }
});

t.test('odd arguments', async (t) => {
  const box = new Sandbox({ 'd/f': '' });
  const stream = new Stream(`${box.dir}/d/f`);
  await t.rejects(stream.charOut('X', 0), { code: 'BAD_OPTION' });
  await t.rejects(stream.seek('9223372036854775808'), { code: 'BAD_OPTION' });
  t.equal(await stream.arrayOut(RexxArray.from(['a', 'b']), 'lineout'), 0);
  await stream.close();
  t.equal(box.files()['d/f'], `${RexxArray.from(['a', 'b'])}\n`);
  t.equal(await new Stream(`${box.dir}/d`).lineOut(), 1);
  t.strictSame(sysFileTree(`${box.dir}/d/..`, 'O'), [1, `${box.dir}/d`]);
});
