import { toMulchError } from '../../base/errors.js';
import { LIMITS, overLimit } from '../../base/limits.js';
import { toBytePath } from '../../base/paths.js';
import { parseControlFile } from '../../rules/control-file.js';
import type { Rule } from '../../rules/rule.js';
import { readWhole, StreamSource } from '../../stream/source.js';
import type { CommandIo } from '../output/command-io.js';
import { STDIN } from '../terminal/terminal.js';
import { nameOfInput, withInput } from './inputs.js';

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
  const content = await readSmallFile(name, 'the control file', LIMITS.controlFileBytes);
  return parseControlFile(content, {
    name,
    reverse,
    onWarning: (message) => io.warn(message),
  });
}

export function readReplacementFile(name: string): Promise<Buffer> {
  return readSmallFile(name, 'the replacement', LIMITS.replacementFileBytes);
}
