// When nothing has matched, tries a few other readings of the rules on the starts of the inputs.
import { attempt } from '../../base/errors.js';
import { HeldBytes } from '../../base/held-bytes.js';
import { CHUNK_BYTES, MIB } from '../../base/limits.js';
import { native, type BytePath } from '../../base/paths.js';
import { EMPTY, LF } from '../../base/utf8.js';
import { disk } from '../../disk/calls.js';
import { withDescriptor } from '../../disk/descriptor.js';
import { Engine } from '../../engine/engine.js';
import { selectsLines, usesRegex, type MatchOptions } from '../../engine/options.js';
import { plainRule, type Rule } from '../../rules/rule.js';
import { fromBasic } from '../../rules/sed.js';
import { fill, readerOf } from '../../stream/source.js';

const MOST_FILES = 2000;
const MOST_BYTES = 16 * MIB;
const MOST_RULES = 100;

/** Options that the user may have forgotten or given by mistake, the advice, and other rules if they differ. */
type Reading = [changed: MatchOptions, advice: string, rules?: readonly Rule[]];

function otherReadings({ rules, options }: Engine): Reading[] {
  const readings: Reading[] = [];
  const hasOperators = rules.some(({ search }) => /[\\^$[(|*+?{]/.test(search.toString()));
  if (!options.ignoreCase && !options.preserveCase && !options.caseStyles)
    readings.push([{ ignoreCase: true }, 'another letter case would; add -I']);
  if (!usesRegex(options) && hasOperators)
    readings.push([{ regex: true }, 'OLD would as a regular expression; add -E']);
  if (usesRegex(options) && hasOperators)
    readings.push([
      { regex: false, multiline: false },
      'OLD would as a plain string; leave out -E',
    ]);
  if (rules.some(({ search }) => /\\[({+?|]/.test(search.toString())))
    readings.push([
      { regex: true },
      'OLD would in the basic syntax of sed; use -E, and no backslash before ( ) { } + ? |',
      rules.map((rule) => plainRule(fromBasic(rule.search.toString()), EMPTY)),
    ]);
  if (selectsLines(options))
    readings.push([
      { onlyLines: undefined, skipLines: undefined },
      'other lines would; lines are chosen by a regular expression, with no slashes or line numbers',
    ]);
  if (options.word) readings.push([{ word: false }, 'a part of a word would; leave out -w']);
  if (!options.multiline && rules.some(({ search }) => search.includes('\\n')))
    readings.push([{ multiline: true }, 'OLD would as a regular expression across lines; add -U']);
  return readings;
}

export class Samples {
  private readonly paths: BytePath[] = [];
  private readonly piped = new HeldBytes();

  addFile(path: BytePath): void {
    if (path !== '-' && this.paths.length < MOST_FILES) this.paths.push(path);
  }

  addPiped(chunk: Buffer): void {
    if (this.piped.length < CHUNK_BYTES) this.piped.add(chunk);
  }

  whyNoMatch(engine: Engine): string | undefined {
    if (engine.rules.length > MOST_RULES || engine.options.maxCount === 0) return undefined;
    const rules = engine.rules.map((rule) => ({ ...rule, replacement: EMPTY }));
    const trials = otherReadings(engine).flatMap(([changed, advice, reread = rules]) => {
      const trial = attempt(
        () =>
          new Engine(reread, {
            ...engine.options,
            ...changed,
            simultaneous: true,
            isInspected: false,
            countOnly: true,
          }),
        'BAD_RULE',
        'BAD_OPTION',
        'LIMIT',
        'ENCODING',
      );
      // A pattern that matches the empty text would seem to match anything.
      return trial && !attempt(() => trial.countIn(Buffer.of(LF)), 'LIMIT', 'ENCODING')
        ? [{ trial, advice }]
        : [];
    });
    for (const sample of trials.length > 0 ? this.samples() : []) {
      const found = trials.find(({ trial }) =>
        attempt(() => trial.countIn(sample), 'LIMIT', 'ENCODING'),
      );
      if (found) return found.advice;
    }
    return undefined;
  }

  private *samples(): Generator<Buffer> {
    yield this.piped.bytes;
    const room = Buffer.allocUnsafe(CHUNK_BYTES);
    let size = 0;
    for (const path of this.paths) {
      const read = (): Buffer =>
        disk.stat(native(path)).isFile()
          ? withDescriptor(disk.open(native(path), 'r'), (fd) => fill(readerOf(fd), room, 0))
          : EMPTY;
      const sample = attempt(read) ?? EMPTY;
      yield sample;
      if ((size += sample.length) > MOST_BYTES) return;
    }
  }
}
