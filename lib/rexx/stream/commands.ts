// The words that `open`, `seek` and `query` take, and the answers that need no open stream.
import { attempt, usageError } from '../../base/errors.js';
import { native, pathText, toBytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { realEntry } from '../../disk/lookup.js';
import { formatTime } from '../../tree/record.js';
import { keyword, oneOf, refuseExtra, whole, wordsOf, type Whole } from '../arguments.js';
import {
  isStandardName,
  type Direction,
  type OpenRequest,
  type OpenStream,
} from './open-stream.js';

export function parseOpen(text: string): OpenRequest {
  const words = wordsOf(text).map((word) =>
    keyword(word, ['read', 'write', 'both', 'append', 'replace'], 'a word for open'),
  );
  const [mode = 'both', place] = [
    oneOf(words, 'read', 'write', 'both'),
    oneOf(words, 'append', 'replace'),
  ];
  if (mode === 'read' && place) throw usageError(`${place} is for writing, and cannot follow read`);
  return { mode, place, creates: true };
}

/** Which position is meant, and in what it is counted. */
export interface PositionWords {
  readonly direction: Direction | undefined;
  readonly byLines: boolean;
}

function parsePositionWords(given: readonly string[]): PositionWords {
  const words = given.map((word) =>
    keyword(word, ['read', 'write', 'char', 'line'], 'a word for a position'),
  );
  return {
    direction: oneOf(words, 'read', 'write'),
    byLines: oneOf(words, 'char', 'line') === 'line',
  };
}

export interface SeekRequest extends PositionWords {
  /** From the start, back from the end, forwards or backwards. */
  readonly origin: '=' | '<' | '+' | '-';
  readonly distance: number;
}

export function parseSeek(text: string | number): SeekRequest {
  const words = wordsOf(typeof text === 'number' ? `=${text}` : text);
  const [distance, another] = words.filter((word) => /^\d+$/.test(word));
  if (distance === undefined || another !== undefined)
    throw usageError(`seek takes one whole number, as in '=5 read line', and not '${text}'`);
  const rest = words.filter((word) => !/^([=<+-]|\d+)$/.test(word));
  return {
    origin: oneOf(words, '=', '<', '+', '-') ?? '=',
    distance: whole(distance as Whole, 'the position', 0),
    ...parsePositionWords(rest),
  };
}

function directionsOf(
  { request: { mode }, latest }: OpenStream,
  direction: Direction | undefined,
): [Direction, ...Direction[]] {
  if (direction) return [direction];
  return mode === 'both' ? [latest, latest === 'read' ? 'write' : 'read'] : [mode];
}

/** Counted from 1. */
export async function positionOf(
  stream: OpenStream,
  { direction, byLines }: PositionWords,
): Promise<number> {
  if (!stream.isPersistent) return 1;
  const offset = stream.offsetOf(direction ?? (stream.request.mode === 'write' ? 'write' : 'read'));
  return byLines ? stream.lineAt(offset) : offset + 1;
}

/** Returns the new position. Without a direction, both move, from the one that moved last. */
export async function seekIn(
  stream: OpenStream,
  { origin, distance, direction, byLines }: SeekRequest,
): Promise<number> {
  const directions = directionsOf(stream, direction);
  const base = async (): Promise<number> => {
    if (origin === '=') return 0;
    if (origin === '<') return byLines ? stream.countLines() : stream.size + 1;
    return positionOf(stream, { direction: directions[0], byLines });
  };
  const position = (await base()) + (origin === '<' || origin === '-' ? -distance : distance);
  const offset = byLines ? await stream.offsetOfLine(Math.max(1, position)) : position - 1;
  // The write position goes first, because only it can be refused.
  for (const each of directions.toSorted().reverse()) stream.moveTo(each, offset);
  stream.latest = directions[0];
  return Math.max(1, position);
}

const FACTS = ['exists', 'size', 'datetime', 'timestamp'] as const;

export type Fact = (typeof FACTS)[number];

export function parseQuery(text: string): Fact | PositionWords | 'streamtype' {
  const [first = '', ...rest] = wordsOf(text);
  const subject = keyword(first, [...FACTS, 'position', 'seek', 'streamtype'], 'a query');
  if (subject === 'position' || subject === 'seek') return parsePositionWords(rest);
  refuseExtra(`query ${subject}`, rest);
  return subject;
}

/** An empty string if there is no such file. */
export function factAbout(name: string, fact: Fact): string | number {
  const path = toBytePath(name);
  const stats = isStandardName(name) ? undefined : attempt(() => disk.stat(native(path)));
  if (!stats || (stats.isDirectory() && fact === 'exists')) return '';
  if (fact === 'exists') return pathText(realEntry(path));
  if (fact === 'size') return stats.size;
  const time = formatTime(stats.mtimeMs, 'long');
  return fact === 'timestamp' ? time : time.replace(/^\d\d(\d\d)-(\d\d-\d\d)/, '$2-$1');
}
