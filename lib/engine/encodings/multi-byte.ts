// What iconv-lite does not tell of the multi-byte code pages: which bytes form one character, whether
// it is mapped or not, and where glibc's tables differ. A code is its bytes, read as one number.
import * as load from '../../base/lazy.js';

type ByteRanges = readonly (readonly [number, number])[];

export interface MultiByteFamily {
  readonly leads: ByteRanges;
  readonly trails: ByteRanges;
  /** In EUC-JP, 8F starts a code of three bytes. GB 18030 has codes of four. */
  readonly longCodes?: 'three' | 'four';
  /** Codes that iconv-lite may lack: the first, the last, and the character of the first. */
  readonly additions?: readonly (readonly [number, number, number])[];
  /** For a character with several codes, the one to write. */
  readonly usual?: Readonly<Record<string, number>>;
  /** Further characters for some codes. */
  readonly synonyms?: Readonly<Record<string, number>>;
}

const GBK: MultiByteFamily = {
  leads: [[0x81, 0xfe]],
  trails: [
    [0x40, 0x7e],
    [0x80, 0xfe],
  ],
  synonyms: { '\u30fb': 0xa1a4 },
};
const BIG5: MultiByteFamily = {
  leads: [[0x81, 0xfe]],
  trails: [
    [0x40, 0x7e],
    [0xa1, 0xfe],
  ],
  additions: [[0xc6a1, 0xc8fe, 0xf6b1]],
  usual: {
    '\u5341': 0xa451,
    '\u5345': 0xa4ca,
    '\u2550': 0xa2a4,
    '\u255e': 0xa2a5,
    '\u256a': 0xa2a6,
    '\u2561': 0xa2a7,
    '\u4edd': 0xc969,
  },
  synonyms: { '\u2593': 0xf9fe },
};
const BIG5_HKSCS: MultiByteFamily = {
  leads: BIG5.leads,
  trails: BIG5.trails,
  usual: {
    '\u96b6': 0x90c4,
    '\u732a': 0x9975,
    '\u5605': 0x9def,
    '\u5ed0': 0x9dfb,
    '\u60a4': 0xa0dc,
    '\u4edd': 0xc969,
    '\u256d': 0xf9fa,
    '\u256e': 0xf9fb,
    '\u2570': 0xf9fc,
    '\u256f': 0xf9fd,
    '\u5ef4': 0xfbfd,
    '\u65e0': 0xfcd3,
    '\u7676': 0xfec1,
  },
  synonyms: {
    '\u2022': 0xa145,
    '\uff64': 0xa14e,
    '\u203e': 0xa1c2,
    '\u223c': 0xa1e3,
    '\u2641': 0xa1f2,
    '\u2609': 0xa1f3,
    '\xa5': 0xa244,
    '\xa2': 0xa246,
    '\xa3': 0xa247,
  },
};

const SHIFT_JIS: MultiByteFamily = {
  leads: [
    [0x81, 0x9f],
    [0xe0, 0xfc],
  ],
  trails: [
    [0x40, 0x7e],
    [0x80, 0xfc],
  ],
  additions: [[0xf040, 0xf9fc, 0xe000]],
  synonyms: {
    '\u301c': 0x8160,
    '\u2016': 0x8161,
    '\u2212': 0x817c,
    '\xa2': 0x8191,
    '\xa3': 0x8192,
    '\xac': 0x81ca,
    '\xa5': 0x5c,
    '\u203e': 0x7e,
  },
};
const EUC_JP: MultiByteFamily = {
  leads: [
    [0x8e, 0x8e],
    [0xa1, 0xfe],
  ],
  trails: [[0xa1, 0xfe]],
  longCodes: 'three',
  synonyms: {
    '\u301c': 0xa1c1,
    '\u2016': 0xa1c2,
    '\u2212': 0xa1dd,
    '\xa2': 0xa1f1,
    '\xa3': 0xa1f2,
    '\xac': 0xa2cc,
  },
};
const GB_18030: MultiByteFamily = { leads: GBK.leads, trails: GBK.trails, longCodes: 'four' };
const CP949: MultiByteFamily = {
  leads: [[0x81, 0xfe]],
  trails: [
    [0x41, 0x5a],
    [0x61, 0x7a],
    [0x81, 0xfe],
  ],
  additions: [[0xa2e8, 0xa2e8, 0x327e]],
};

/**
 * A code page has many names, and iconv-lite documents no way to get the main one. So each family
 * is recognized by one code and its character. GB 18030 comes before GBK, whose codes it includes.
 */
const FAMILIES: readonly (readonly [code: string, character: string, MultiByteFamily])[] = [
  ['82a0', '\u3042', SHIFT_JIS],
  ['b0a1', '\u4e9c', EUC_JP],
  ['81308436', '\xa5', GB_18030],
  ['b0a1', '\u554a', GBK],
  ['b0a1', '\uac00', CP949],
  ['a440', '\u4e00', BIG5],
];

/** Undefined for a code page of one byte. */
export function familyOf(name: string): MultiByteFamily | undefined {
  // iconv-lite has one table for Big5 with and without the Hong Kong supplement.
  if (/hkscs/i.test(name)) return BIG5_HKSCS;
  return FAMILIES.find(
    ([code, character]) => load.iconv().decode(Buffer.from(code, 'hex'), name) === character,
  )?.[2];
}

const hasHighBytes = (code: number): boolean => code >> 8 >= 0xa1 && (code & 0xff) >= 0xa1;

/** iconv-lite gives these names the wider tables of Windows. Git, which converts with iconv, knows only the standards. */
const STANDARDS: readonly (readonly [names: RegExp, hasCode: (code: number) => boolean])[] = [
  [/^(shift[-_]?jis|sjis)$/i, (code): boolean => code >> 8 !== 0x87 && code < 0xed00],
  [/^euc[-_]?jp$/i, (code): boolean => code >> 8 !== 0xad && code < 0xf500],
  [/^(gb[-_]?2312|euc[-_]?cn|euc[-_]?kr)$/i, hasHighBytes],
  [/^big[-_]?5$/i, (code): boolean => code >= 0xa140 && code < 0xfa00],
];

/** Tells the codes of two bytes that the standard of this name has. Undefined if it has all. */
export function standardOf(name: string): ((code: number) => boolean) | undefined {
  return STANDARDS.find(([names]) => names.test(name))?.[1];
}

export function bytesIn(ranges: ByteRanges): number[] {
  return ranges.flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, index) => first + index),
  );
}
