// Compares every code of each multi-byte encoding with glibc's iconv.
import { spawnSync } from 'node:child_process';
import t from 'tap';
import { mulchBuffer } from '../../../dist/lib/index.js';

const skip =
  !/glibc|GNU libc/i.test(spawnSync('iconv', ['--version']).stdout ?? '') && "needs glibc's iconv";
const range = (first, last) =>
  Array.from({ length: last - first + 1 }, (_, index) => first + index);
const isPrivate = (character) => /\p{Co}/u.test(character);

/** By our name: glibc's, and the codes on which the two differ. mulch(1) gives the reasons. */
const ENCODINGS = {
  cp932: ['CP932'],
  shift_jis: ['SJIS'],
  'euc-jp': ['EUC-JP', (code) => code === '8fa2b7'],
  cp936: ['CP936'],
  gbk: ['GBK'],
  gb2312: ['GB2312', (code) => code === 'a1aa'],
  gb18030: [
    'GB18030',
    (code) =>
      /^(a3a0|a6d[9a-f]|a6e[cd]|a6f3|fe5[1239]|fe6[167cd]|fe7[6e]|fe9[01]|fea0|8431(82|83)..|8235(90|91)..)$/.test(
        code,
      ),
  ],
  cp949: ['CP949'],
  'euc-kr': ['EUC-KR'],
  cp950: ['CP950'],
  big5: ['BIG5', (code, character) => isPrivate(character) || code === 'f9fe'],
  'big5-hkscs': ['BIG5-HKSCS', (code) => /^a24[12]$/.test(code)],
};

function candidates(name) {
  const two = range(0x81, 0xfe).flatMap((lead) =>
    range(0x40, 0xfe).map((trail) => Buffer.of(lead, trail)),
  );
  const three = range(0xa1, 0xfe).flatMap((second) =>
    range(0xa1, 0xfe).map((third) => Buffer.of(0x8f, second, third)),
  );
  // All four-byte codes of the basic plane, and the first of those beyond it.
  const four = [...range(0x81, 0x84), 0x90].flatMap((a) =>
    range(0x30, 0x39).flatMap((b) =>
      range(0x81, 0xfe).flatMap((c) => range(0x30, 0x39).map((d) => Buffer.of(a, b, c, d))),
    ),
  );
  return [
    ...range(0x20, 0xff).map((byte) => Buffer.of(byte)),
    ...two,
    ...(name === 'euc-jp' ? three : []),
    ...(name === 'gb18030' ? four : []),
  ];
}

// After a bad code iconv may drop the next bytes too, so blanks follow each.
const GAP = '    \n';
const joined = (codes) => Buffer.concat(codes.flatMap((code) => [code, Buffer.from(GAP)]));
const rowsOf = (bytes) =>
  bytes
    .toString('latin1')
    .split(/(?<=[^]) {0,4}\n|^\n/)
    .slice(0, -1)
    .map((row) => Buffer.from(row, 'latin1'));
const iconv = (from, to, codes) =>
  rowsOf(
    spawnSync('iconv', ['-c', '-f', from, '-t', to], { input: joined(codes), maxBuffer: 1 << 26 })
      .stdout,
  );

for (const [encoding, [theirs, differs = () => false]] of Object.entries(ENCODINGS)) {
  t.test(encoding, { skip }, async (t) => {
    const all = candidates(encoding);
    const texts = iconv(theirs, 'UTF-8', all);
    const back = iconv('UTF-8', theirs, texts);
    t.equal(texts.length, all.length);
    // Of a bad code, one byte may be left as a character by itself. That writes back shorter.
    const table = all
      .map((code, index) => ({ code, character: String(texts[index]), usual: back[index] }))
      .filter(
        ({ code, character, usual }) =>
          /^[^ \p{Cc}]$/u.test(character) && (usual.length > 1 || code.length === 1),
      )
      .filter(
        ({ code, usual }) => !usual.equals(code.subarray(1)) && !usual.equals(code.subarray(2)),
      )
      .filter(({ code, character }) => !differs(code.toString('hex'), character));
    t.ok(table.length > 6000, `${table.length} codes`);
    const characters = [...new Set(table.map(({ character }) => character))];
    const run = (input, rules) => mulchBuffer(input, rules, { encoding, simultaneous: true });
    const input = joined(table.map(({ code }) => code));
    const wrongIn = (output, wanted) =>
      rowsOf(output)
        .flatMap((row, index) =>
          row.equals(wanted(table[index])) ? [] : table[index].code.toString('hex'),
        )
        .slice(0, 20);

    const number = (character) => `<${character.codePointAt(0)}>`;
    t.same(
      wrongIn(
        run(
          input,
          characters.map((search) => ({ search, replacement: number(search) })),
        ).output,
        ({ character }) => Buffer.from(number(character)),
      ),
      [],
      'each code is found',
    );
    const numbers = Buffer.from(table.map(({ character }) => number(character) + GAP).join(''));
    t.same(
      wrongIn(
        run(
          numbers,
          characters.map((replacement) => ({ search: number(replacement), replacement })),
        ).output,
        ({ usual }) => usual,
      ),
      [],
      'the usual code is written',
    );
    const long = joined(table.flatMap(({ code }) => (code.length > 1 ? [code] : [])));
    t.equal(
      run(
        long,
        table.flatMap(({ code, character }) =>
          code.length === 1 && code[0] < 0x80 ? { search: character, replacement: '' } : [],
        ),
      ).count,
      0,
      'no match starts inside a character',
    );
    t.ok(
      run(joined(all), { search: '\n', replacement: '\n' }).output.equals(joined(all)),
      'all other bytes stay',
    );
  });
}
