import { MulchError } from './errors.js';
import { inWords, type Message } from './findings.js';

export const KIB = 1024;
export const MIB = 1024 * KIB;

/** How much is read and searched at a time: with its output, it fits a level-2 cache. */
export const CHUNK_BYTES = 256 * KIB;

/** Every limit that a user can meet. The manual pages state them. */
export const LIMITS = {
  searchBytes: MIB,
  rules: 500_000,
  // A trie node's number has 24 bits.
  allSearchBytes: 16_000_000,
  passes: 10_000,
  controlFileBytes: 64 * MIB,
  replacementFileBytes: 1024 * MIB,
  braceAlternatives: 10_000,
  listEntryBytes: 64 * KIB,
  recordBytes: 64 * MIB,
  pendingMatchBytes: 64 * MIB,
  // What counted repeats, such as {3,50}, add to a pattern when they are written out.
  regexCopies: 20_000,
  regexDepth: 250,
  // What a diff holds at once: a line, or the lines that changes have joined.
  diffBytes: 64 * MIB,
} as const;

export function overLimit(what: Message, limit: number, advice?: Message): MulchError {
  const amount =
    limit % MIB === 0
      ? `${limit / MIB} MiB`
      : limit % KIB === 0
        ? `${limit / KIB} KiB`
        : limit.toLocaleString('en-US');
  return new MulchError(
    'LIMIT',
    `${inWords(what)} is over the limit of ${amount}${advice ? `; ${inWords(advice)}` : ''}`,
  );
}
