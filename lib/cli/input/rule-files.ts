// Reads the files that rules come from.
import { isUtf8 } from 'node:buffer';
import { toMulchError } from '../../base/errors.js';
import { LIMITS, overLimit } from '../../base/limits.js';
import { toBytePath } from '../../base/paths.js';
import { NUL } from '../../base/utf8.js';
import { parseControlFile } from '../../rules/control-file.js';
import { parsePairs } from '../../rules/pairs.js';
import { plainRule, reversed, textRule, type Rule } from '../../rules/rule.js';
import { readWhole, StreamSource } from '../../stream/source.js';
import type { CommandIo } from '../output/command-io.js';
import { AT_CONTROL_FILE, AT_RULES, refuseMistakes } from '../guesses/table.js';
import { STDIN } from '../terminal/terminal.js';
import { nameOfInput, withInput } from './inputs.js';

/** Rules that stand on the command line, or the file that has them. */
export type RuleSource =
  | { readonly kind: 'given'; readonly rules: readonly Rule[] }
  | { readonly kind: 'control-file'; readonly name: string }
  | { readonly kind: 'pairs'; readonly name: string; readonly header: boolean }
  | { readonly kind: 'with-file'; readonly search: string; readonly name: string };

async function readSmallFile(name: string, what: string, limit: number): Promise<Buffer> {
  const path = toBytePath(name);
  try {
    const content = await withInput(new StreamSource(STDIN), path, (source) =>
      readWhole(source, limit),
    );
    if (content === undefined) throw overLimit(what, limit);
    return content;
  } catch (error) {
    throw toMulchError(error, nameOfInput(path));
  }
}

export async function readControlFile(
  name: string,
  reverse: boolean,
  io: CommandIo,
): Promise<Rule[]> {
  refuseMistakes(AT_CONTROL_FILE, name, io);
  const content = await readSmallFile(name, 'the control file', LIMITS.controlFileBytes);
  const ruleTexts: { text: string; place: string }[] = [];
  const onLine = (text: string, place: string): void => {
    // A file may have very many rules, so only those that a guess could apply to are kept.
    if (ruleTexts.length === 0 || /^[^ -/:-@[-`{-~]|@/.test(text)) ruleTexts.push({ text, place });
  };
  try {
    return parseControlFile(content, {
      name,
      reverse,
      onLine,
      onWarning: (message) => io.warn(message),
    });
  } finally {
    refuseMistakes(AT_RULES, ruleTexts, io);
  }
}

async function rulesOf(
  source: RuleSource,
  reverse: boolean,
  io: CommandIo,
): Promise<readonly Rule[]> {
  if (source.kind === 'given') return source.rules;
  if (source.kind === 'control-file') return readControlFile(source.name, reverse, io);
  if (source.kind === 'pairs') {
    const { name, header } = source;
    const table = await readSmallFile(name, 'the table of pairs', LIMITS.controlFileBytes);
    return parsePairs(table, {
      name,
      header: header || undefined,
      reverse,
      onWarning: (message) => io.warn(message),
    });
  }
  const content = await readSmallFile(source.name, 'the replacement', LIMITS.replacementFileBytes);
  const isText = isUtf8(content) && !content.includes(NUL);
  const rules = [{ ...(isText ? textRule : plainRule)(source.search, content), isVerbatim: true }];
  return reverse ? reversed(rules) : rules;
}

/** All rules in the order in which they run. Those that are `given` are already swapped for `reverse`. */
export async function loadRules(
  sources: readonly RuleSource[],
  reverse: boolean,
  io: CommandIo,
): Promise<Rule[]> {
  const groups = [];
  for (const source of sources) groups.push(await rulesOf(source, reverse, io));
  return reverse ? groups.flat().reverse() : groups.flat();
}
