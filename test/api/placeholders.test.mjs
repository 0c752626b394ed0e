// Placeholders against dash, and each conversion against a real parser.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fc from 'fast-check';
import t from 'tap';
import { parse } from 'yaml';
import { Engine } from '../../dist/lib/engine/engine.js';
import { mulchString } from '../../dist/lib/index.js';
import { withEnvironment } from '../../dist/lib/run/environment.js';
import { chunked, chunkSizes, drive, madeOf, property, seeded } from '../support/drive.mjs';
import { without } from '../support/sandbox.mjs';

const values = {
  A: 'a$B',
  B: 'b',
  E: '',
  HOME: '/root',
  PORT: '80',
  _: 'x',
  ENV_FILE: '/dev/null',
};
const fill = (text, env = '${*}', more = values) =>
  mulchString(text, [], { env, values: more }).output;

const name = fc.constantFrom('A', 'B', 'E', 'U');
const { template } = fc.letrec((tie) => ({
  template: fc.array(tie('part'), { maxLength: 3 }).map((parts) => parts.join('')),
  part: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom('x.', ' ', ':', '-', '/', '\n', '$B.', '${A}', '${E}'),
    fc
      .tuple(name, fc.constantFrom('', ':'), fc.constantFrom(...'--++?'), tie('template'))
      .map((parts) => `\${${parts.join('')}}`),
  ),
}));

t.test('the operators', { skip: without('dash') }, async (t) => {
  const check = ({ template, sizes }) => {
    const shell = spawnSync('dash', ['-c', `printf %s "${template}"`], {
      env: { ...values, PATH: process.env.PATH },
    });
    // Unlike in the shell, `=` assigns nothing.
    for (const text of [template, template.replace(/(\{\w:?)-/g, '$1=')]) {
      const engine = new Engine([], withEnvironment({ env: ['${*}', '$*'], values }));
      const { output } = drive(engine, chunked(Buffer.from(text), sizes));
      assert.equal(engine.countsByRule.unfilled !== undefined, shell.status !== 0);
      if (shell.status === 0) assert.equal(String(output), String(shell.stdout));
    }
  };
  property(t, 'agree with dash', { template, sizes: chunkSizes }, check, 2000);
});

property(
  t,
  'the result is the same however the input is cut',
  {
    input: madeOf(
      ['$', '$', '{', '}', '${A', '{{', 'B', 'U', ':-', '|indent', ' ', '\n', '__'],
      0,
      24,
    ),
    env: fc.constantFrom(['${*}', '$*'], '{{*}}', '__*__', '$B $U'),
    sizes: chunkSizes,
  },
  ({ input, env, sizes }) => {
    const resultOf = (chunks) => {
      const engine = new Engine([], withEnvironment({ env, values: { A: '1\n2', B: 'b' } }));
      try {
        return [drive(engine, chunks), engine.countsByRule.unfilled];
      } catch (error) {
        return error.message;
      }
    };
    assert.deepEqual(resultOf(chunked(input, sizes)), resultOf([input]));
  },
  4000,
);

t.test('single cases', async (t) => {
  for (const [text, wanted, env] of [
    [
      '$${HOME} $$${HOME} $$$${HOME} $$ $$x $${x} $${X,,}',
      '${HOME} $/root $${HOME} $$ $$x $${x} ${X,,}',
    ],
    ['${U:-http://e.test/{id}/s} ${B:-{"n":1}}', 'http://e.test/{id}/s b'],
    ['${U:-id$B}', 'idb', ['${*}', '$*']],
    [
      '{{ PORT }} {{PORT}} {{ U:-x y }} {{ B | upper }} {{ a | safe }}',
      '80 80 x y B {{ a | safe }}',
      '{{*}}',
    ],
    ['{{PORT}}', '80', '{{ * }}'],
    ['${ENV:-dev} ${_} ${home} ${i+1} ${a?b:c} ${u:-d}', 'dev ${_} ${home} ${i+1} ${a?b:c} d'],
    [
      '$PORT ${PORT} ${U:-d} $HOME ${HOME} $PORTS $$PORT',
      '80 80 d $HOME ${HOME} $PORTS $PORT',
      '${PORT} $U',
    ],
    ['@B+on@ me@EXAMPLE.com __U-d__', 'on me@EXAMPLE.com d', ['@*@', '__*__']],
    ['${U|json:-"} ${B|upper|base64}', '\\" Qg=='],
  ])
    t.equal(fill(text, env), wanted, text);
  for (const text of ['${B,,}', '${#B}', '${B:0:1}', '${B', '${B:-x', `\${U:-${'x'.repeat(5000)}}`])
    t.throws(
      () => fill(text),
      { code: 'UNEXPECTED', message: /placeholder for [BU] is/ },
      text.slice(0, 9),
    );
  t.throws(() => fill('${U:?give ${B}}'), { message: 'input:1: U has no value: give ${B}' });
  t.throws(() => fill('${ENV}'), { message: /ENV_FILE names, add secretFiles/ });
  t.throws(() => fill('$u', '$u'), { code: 'UNEXPECTED' });
  t.throws(() => fill('${B|yaml}'), { code: 'BAD_RULE', message: /\|yaml; there are upper/ });
  t.throws(() => fill(`${'${U:-'.repeat(99)}${'}'.repeat(99)}`), { code: 'LIMIT' });
  t.throws(() => mulchString('', '/a/b/', { values }), { message: /needs env/ });
  const quoted = mulchString(
    'a"\nb',
    { search: '^[^]+', replacement: '$<0:json>\\n $<0:indent>' },
    { multiline: true },
  );
  t.equal(quoted.output, 'a\\"\\nb\n a"\n b');
});

t.test(
  'a converted value is read back by a parser',
  { skip: without('python3', 'dash') },
  async (t) => {
    const random = seeded(2);
    const PIECES = [...'a "\'\\$`&<>%+=/#:é😀\t\n\r\x01\x7f\x85\u2028\ufeff', '${A}', '&amp;'];
    const texts = Array.from({ length: 200 }, () =>
      Array.from({ length: random(8) }, () => PIECES[random(PIECES.length)]).join(''),
    );
    const each = (template, all = texts) => all.map((V) => fill(template, '${*}', { V }));
    const python = (modules, read, inputs) => {
      const program = `import json, sys, ${modules}; print(json.dumps([${read} for s in json.load(sys.stdin)]))`;
      return JSON.parse(
        execFileSync('python3', ['-c', program], { input: JSON.stringify(inputs) }),
      );
    };
    t.strictSame(each('"${V|json}"').map(JSON.parse), texts);
    t.strictSame(
      each('"${V|json}"').map((text) => parse(text)),
      texts,
    );
    if (spawnSync('python3', ['-c', 'import tomllib']).status === 0)
      t.strictSame(python('tomllib', 'tomllib.loads(s)["v"]', each('v = "${V|json}"')), texts);
    t.strictSame(python('html', 'html.unescape(s)', each('${V|html}')), texts);
    t.notMatch(each('${V|html}').join(), /[<>"']/);
    t.strictSame(
      each('http://e.test/?v=${V|url}').map((url) => new URL(url).searchParams.get('v')),
      texts,
    );
    t.strictSame(python('base64', 'base64.b64decode(s).decode()', each('${V|base64}')), texts);
    const printed = execFileSync('dash', ['-c', `printf '%s\\0' ${each('${V|shell}').join(' ')}`]);
    t.strictSame(String(printed).split('\0').slice(0, -1), texts);
    const blocks = texts.map((text) => `a${text.replace(/[^ -~\n]/g, '')}z`);
    t.strictSame(
      each('k:\n  v: |-\n    ${V|indent}\n', blocks).map((text) => parse(text).k.v),
      blocks,
    );
  },
);
