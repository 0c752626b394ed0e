// The listing record, written and read.
import type fs from 'node:fs';
import { defined } from '../base/assert.js';
import { attempt } from '../base/errors.js';
import { fromSpelling, native, type BytePath } from '../base/paths.js';
import { IS_WINDOWS } from '../base/platform.js';
import { disk } from '../disk/calls.js';

export type TimeStyle = 'default' | 'terse' | 'long';

export interface RecordStyle {
  readonly time: TimeStyle;
  readonly wideSize?: boolean;
}

export type RecordStats = Pick<fs.Stats, 'mtimeMs' | 'size' | 'mode'>;

export interface ListingRecord {
  readonly timeStyle: TimeStyle;
  readonly time: string;
  readonly size: number;
  readonly mode: string;
  readonly path: BytePath;
}

// Years of four digits in every time zone; some file systems store any number.
const EARLIEST = Date.UTC(1000, 0, 2);
const LATEST = Date.UTC(9999, 11, 30);
const TYPE_LETTERS = '?pc?d?b?-?l?s???';

const two = (value: number, pad = '0'): string => String(value).padStart(2, pad);

// Files that lie together are often of one time and one mode, and a listing has many of them.
let latestTime = { second: NaN, style: '', text: '' };
const modeTexts = new Map<number, string>();

export function formatTime(milliseconds: number, style: TimeStyle): string {
  const second = Math.floor(milliseconds / 1000);
  if (latestTime.second !== second || latestTime.style !== style)
    latestTime = { second, style, text: spellTime(milliseconds, style) };
  return latestTime.text;
}

export function formatMode(mode: number): string {
  if (!modeTexts.has(mode)) modeTexts.set(mode, spellMode(mode));
  return defined(modeTexts.get(mode));
}

function spellTime(milliseconds: number, style: TimeStyle): string {
  const date = new Date(Math.min(LATEST, Math.max(EARLIEST, Math.floor(milliseconds))));
  const [year, month, hour] = [date.getFullYear(), date.getMonth() + 1, date.getHours()];
  const [day, minute] = [two(date.getDate()), two(date.getMinutes())];
  if (style === 'long')
    return `${year}-${two(month)}-${day} ${two(hour)}:${minute}:${two(date.getSeconds())}`;
  if (style === 'terse') return `${two(year % 100)}/${two(month)}/${day}/${two(hour)}/${minute}`;
  const clock = `${two(hour % 12 || 12, ' ')}:${minute}${hour < 12 ? 'a' : 'p'}`;
  return `${two(month, ' ')}/${day}/${two(year % 100)}  ${clock}`;
}

function spellMode(mode: number): string {
  const triple = (shift: number, special: number, letters: string): string => {
    const bits = mode >> shift;
    return (
      (bits & 4 ? 'r' : '-') +
      (bits & 2 ? 'w' : '-') +
      letters.charAt((mode & special ? 2 : 0) + (bits & 1))
    );
  };
  const type = TYPE_LETTERS.charAt((mode >> 12) & 15);
  return type + triple(6, 0o4000, '-xSs') + triple(3, 0o2000, '-xSs') + triple(0, 0o1000, '-xTt');
}

export function formatRecord(stats: RecordStats, path: string, style: RecordStyle): string {
  const size = String(stats.size).padStart(style.wideSize ? 20 : 10);
  return `${formatTime(stats.mtimeMs, style.time)}  ${size}  ${formatMode(stats.mode)}  ${path}`;
}

// The grammar, an element a character, so that the start of a record can be told from data too.
const PLACEHOLDERS: Readonly<Record<string, string>> = { 9: '\\d', _: '[ \\d]', m: '[ap]' };
const TIME_PICTURES: Readonly<Record<TimeStyle, string>> = {
  default: '_9/99/99  _9:99m',
  terse: '99/99/99/99/99',
  long: '9999-99-99 99:99:99',
};
const GAP = [' ', ' '];
const SIZE = [' {0,19}', '\\d{1,20}'];
const MODE = [
  '[-dlpcbs?]',
  ...['sS', 'sS', 'tT'].flatMap((special) => ['[-r]', '[-w]', `[-x${special}]`]),
];
const PATH_START = IS_WINDOWS ? ['(?:[A-Z]:?|\\.{0,2})', '[/\\\\]'] : ['\\.{0,2}', '/'];

interface Grammar {
  readonly timeStyle: TimeStyle;
  readonly whole: RegExp;
  readonly start: RegExp;
}

function compileGrammar([timeStyle, picture]: [string, string]): Grammar {
  const time = Array.from(picture, (symbol) => PLACEHOLDERS[symbol] ?? symbol);
  const fields = [time, GAP, SIZE, GAP, MODE, GAP, PATH_START];
  return {
    timeStyle: timeStyle as TimeStyle,
    whole: new RegExp(`^${fields.map((field) => `(${field.join('')})`).join('')}`),
    start: new RegExp(
      `^${fields
        .flat()
        .map((element) => `(?:${element}|$)`)
        .join('')}`,
    ),
  };
}

let compiled: Grammar[] | undefined;

/** Most input shows at its first character that it is no record, and then nothing is compiled. */
function grammarsFor(text: string): Grammar[] {
  return /^[^ \d]/.test(text)
    ? []
    : (compiled ??= Object.entries(TIME_PICTURES).map(compileGrammar));
}

/** Whether `text` begins with a record, or could once more of it has arrived. */
export function mayBeRecord(text: string): boolean {
  return grammarsFor(text).some(({ start }) => start.test(text));
}

export function parseRecord(line: string): ListingRecord | undefined {
  for (const { timeStyle, whole } of grammarsFor(line)) {
    const [head, time = '', , size, , mode = '', , pathStart = ''] = whole.exec(line) ?? [];
    if (head === undefined) continue;
    const path = fromSpelling(line.slice(head.length - pathStart.length));
    return { timeStyle, time, size: Number(size), mode, path };
  }
  return undefined;
}

/** Undefined if the file is still as the record describes it. */
export function differenceFromFile(record: ListingRecord): string | undefined {
  const stats = attempt(() => disk.lstat(native(record.path)));
  if (stats === undefined) return 'cannot be found';
  if (record.mode.startsWith('d')) return stats.isDirectory() ? undefined : 'is no directory';
  if (record.size !== stats.size) return 'has another size';
  if (record.mode !== formatMode(stats.mode)) return 'has another mode';
  return record.time === formatTime(stats.mtimeMs, record.timeStyle)
    ? undefined
    : 'has another time';
}
