// The rules that options add, and --not-in, each against a plain reference and however the input is cut.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { Engine } from '../../dist/lib/engine/engine.js';
import { chunked, chunkSizes, drive, madeOf, property, rule } from '../support/drive.mjs';
import { Sandbox, without } from '../support/sandbox.mjs';

function outputOf(input, rules, options, sizes = [1e6]) {
  return drive(new Engine(rules, options), chunked(input, sizes)).output.toString('latin1');
}

const ENDS = { lf: '\n', crlf: '\r\n' };
const eol = fc.constantFrom('lf', 'crlf');
const lines = madeOf(['a', 'b', '\n', '\r', '\r\n', '\ufeff'], 0, 30);
const withLineEnds = (text, end) => text.replace(text.includes('\n') ? /\r*\n/g : /\r/g, end);

function usualEnd(text) {
  const [crlfs, all] = [/\r\n/g, /\n/g].map((end) => text.match(end)?.length ?? 0);
  return crlfs > all - crlfs ? '\r\n' : all === 0 && text.includes('\r') ? '\r' : '\n';
}

property(
  t,
  'line ends, the last one and the BOM',
  { input: lines, eol, finalNewline: fc.boolean(), stripBom: fc.boolean(), sizes: chunkSizes },
  ({ input, sizes, ...options }) => {
    let text = input.toString('latin1');
    if (options.stripBom) text = text.replace(/^\xef\xbb\xbf/, '');
    const end = usualEnd(text) === '\r' ? '\r' : ENDS[options.eol];
    const isEmpty = text === '' || text === '\xef\xbb\xbf';
    if (options.finalNewline && !isEmpty && !text.endsWith(end.at(-1))) text += end;
    const output = outputOf(input, [], options, sizes);
    assert.equal(output, withLineEnds(text, ENDS[options.eol]));
    const again = { ...options, stripBom: false };
    assert.equal(outputOf(Buffer.from(output, 'latin1'), [], again), output, 'a second call');
  },
  1000,
);

property(
  t,
  'UTF-16 is converted by characters, and keeps its BOM',
  { input: madeOf(['a', '\n', '\r\n', '\u0a0d', '\u0d0a'], 0, 20), eol, sizes: chunkSizes },
  ({ input, eol, sizes }) => {
    const wide = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
    const output = outputOf(wide(input), [], { eol, stripBom: true }, sizes);
    assert.equal(output, wide(withLineEnds(input.toString(), ENDS[eol])).toString('latin1'));
  },
);

t.test('as dos2unix and unix2dos', { skip: without('dos2unix', 'unix2dos') }, async (t) => {
  const input = madeOf(['a', 'b\rc', '\n', '\r\n'], 0, 40);
  const check = ({ input, eol }) => {
    const text = `\n${input}`;
    const tool = eol === 'lf' ? 'dos2unix' : 'unix2dos';
    assert.equal(outputOf(Buffer.from(text), [], { eol }), new Sandbox().sh(tool, text).out);
  };
  property(t, 'on text without doubled CRs', { input, eol }, check, 80);
});

t.test('CRs that were taken for line ends must not be followed by an LF', async (t) => {
  const input = Buffer.concat([Buffer.alloc(65 << 20, `${'a'.repeat(999)}\r`), Buffer.from('\n')]);
  t.throws(() => outputOf(input, [], { eol: 'lf' }, [1 << 18]), { code: 'LIMIT' });
});

property(
  t,
  'a rule without a match adds its NEW as the last line, once',
  { input: madeOf(['k=1', 'x', '\n', '\r\n'], 0, 8), sizes: chunkSizes },
  ({ input, sizes }) => {
    const [text, rules, options] = [
      String(input),
      [rule('^k=.*', 'k=$$')],
      { regex: true, orAppend: true },
    ];
    const end = usualEnd(text);
    const wanted = /^k=/m.test(text)
      ? text.replace(/^k=.*/gm, 'k=$$')
      : `${text}${text === '' || text.endsWith('\n') ? '' : end}k=$${end}`;
    assert.equal(outputOf(input, rules, options, sizes), wanted);
    assert.equal(outputOf(Buffer.from(wanted), rules, options), wanted);
  },
);

const VALUES = { A: '${B}{{B}}', B: 'b', AB: '' };
const variables = (name) => (name in VALUES ? Buffer.from(VALUES[name]) : undefined);

property(
  t,
  'placeholders of two forms',
  {
    input: madeOf(['${A}', '{{A}}', '${', '{{', '}', 'A', 'B', 'C', 'c', ':-x}', '\n', '1'], 0, 20),
    sizes: chunkSizes,
  },
  ({ input, sizes }) => {
    const [text, unfilled] = [String(input), new Map()];
    const fill = (all, first, firstDefault, second, secondDefault, at) => {
      const [name, hasDefault] = [first ?? second, firstDefault ?? secondDefault];
      const value = hasDefault ? VALUES[name] || 'x' : VALUES[name];
      if (value === undefined && !name.includes('c') && !unfilled.has(name))
        unfilled.set(name, text.slice(0, at).split('\n').length);
      return value ?? all;
    };
    // A default may run on past a single brace, which the test of defaults covers.
    fc.pre(!/\{\{\w+:-x\}(?!\})|\$\$/.test(text));
    const wanted = text.replace(/\$\{([A-Ca-c]\w*)(:-x)?\}|\{\{([A-Ca-c]\w*)(:-x)?\}\}/g, fill);
    const engine = new Engine([], { env: ['${*}', '{{*}}'], variables });
    assert.equal(String(drive(engine, chunked(input, sizes)).output), wanted);
    for (const [name, line] of unfilled)
      assert.ok(engine.countsByRule.unfilled.get(name).line <= line);
  },
  1000,
);

for (const [env, input, wanted] of [
  ['__*__', '__B____B__ ___B__ __init__ __C:-d__ __B__C__', 'bb _b __init__ d bC__'],
  ['@*@', 'me@host @B@ @@B@ @C:-a b@', 'me@host b @b a b'],
  ['$*', '$B $host $B/$B $AB.', 'b $host b/b .'],
  ['${A*}', '${B} ${AB}.', '${B} .'],
  ['A*', 'AB CAB AB.', ' CAB .'],
  ['${*}', '${C:-${B}/${c}} ${B:-${C}} ${C:-} ${c:-{}} ${C:-\n}', 'b/${c} b  {} \n'],
  ['{{*}}', '{{C:-a}b}} {{{B}}}', 'a}b {b}'],
])
  for (const size of [1, 1e6])
    t.equal(
      outputOf(Buffer.from(input), [], { env, variables }, [size]),
      wanted,
      `${env} by ${size}`,
    );

property(
  t,
  'a match within an occurrence of a text is left',
  {
    input: madeOf('aabAB\n', 0, 60),
    search: madeOf('ab', 1, 2),
    notIn: fc.array(madeOf('ab\n', 1, 4).map(String), { minLength: 1, maxLength: 3 }),
    ignoreCase: fc.boolean(),
    regex: fc.boolean(),
    sizes: chunkSizes,
  },
  ({ input, search, sizes, ...options }) => {
    const text = String(input);
    const folded = options.ignoreCase ? text.toLowerCase() : text;
    const isLeft = (at) =>
      options.notIn.some((other) =>
        [...Array(at + 1).keys()].some(
          (start) => folded.startsWith(other, start) && at + search.length <= start + other.length,
        ),
      );
    let wanted = '';
    for (let at = 0; at < text.length;) {
      const isMatch = folded.startsWith(String(search), at);
      // A pattern goes on after the match that it leaves, and a plain search at the next byte.
      const size = isMatch && (options.regex || !isLeft(at)) ? search.length : 1;
      wanted += isMatch && !isLeft(at) ? '-' : text.slice(at, at + size);
      at += size;
    }
    assert.equal(outputOf(input, [rule(search, '-')], options, sizes), wanted);
  },
  1000,
);
