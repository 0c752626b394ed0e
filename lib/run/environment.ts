// The values for `--env`. No message here may show one.
import { ioError, MulchError } from '../base/errors.js';
import { LIMITS, overLimit } from '../base/limits.js';
import { environmentVariable } from '../base/host.js';
import { CR, LF } from '../base/utf8.js';
import { disk } from '../disk/calls.js';
import { readSomeSync, withDescriptor } from '../disk/descriptor.js';
import { HeldBytes } from '../engine/held-bytes.js';
import type { MatchOptions } from '../options/option-table.js';
import type { EngineOptions } from '../engine/passes.js';

// An input may hold any number of names that are not set.
const MOST_REMEMBERED = 10_000;

/** It may be a pipe, so it is read once and to its end. */
function readSecret(fd: number): Buffer {
  const [content, chunk] = [new HeldBytes(), Buffer.allocUnsafe(4096)];
  for (let size; (size = readSomeSync(fd, chunk)) > 0; content.add(chunk.subarray(0, size)))
    if (content.length > LIMITS.controlFileBytes) throw overLimit('it', LIMITS.controlFileBytes);
  const { bytes } = content;
  const lineEnd = bytes.at(-1) !== LF ? 0 : bytes.at(-2) === CR ? 2 : 1;
  return bytes.subarray(0, bytes.length - lineEnd);
}

function valueOf(name: string): Buffer | undefined {
  const text = environmentVariable(name);
  if (text?.includes('\ufffd'))
    throw new MulchError(
      'ENCODING',
      `the variable ${name} is not UTF-8 (or holds U+FFFD), so it cannot be received whole; put its value in a file, and name that in ${name}_FILE`,
    );
  if (text !== undefined) return Buffer.from(text);
  const file = environmentVariable(`${name}_FILE`);
  if (!file) return undefined;
  try {
    return withDescriptor(disk.open(file, 'r'), readSecret);
  } catch (cause) {
    const { message } = ioError(
      (reason) => `cannot read ${file}, which ${name}_FILE names (${reason})`,
      cause,
    );
    // Without its cause, nothing takes the missing file for the input.
    throw new MulchError('IO', message);
  }
}

/** A file is read only when a placeholder needs it, since many variables that end in `_FILE` are no secrets. */
export function withEnvironment<Options extends MatchOptions>(
  options: Options,
): Options & EngineOptions {
  if (options.env === undefined) return options;
  const values = new Map<string, Buffer | undefined>();
  const variables = (name: string): Buffer | undefined => {
    const known = values.get(name);
    if (known || values.has(name)) return known;
    const value = valueOf(name);
    if (value || values.size < MOST_REMEMBERED) values.set(name, value);
    return value;
  };
  return { ...options, variables };
}
