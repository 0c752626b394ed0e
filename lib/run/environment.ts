// The values for `--env`. No message here may show one.
import { ioError, MulchError, usageError } from '../base/errors.js';
import { LIMITS, overLimit } from '../base/limits.js';
import { environment } from '../base/host.js';
import { CR, LF, toBytes } from '../base/utf8.js';
import { disk } from '../disk/calls.js';
import { readSomeSync, withDescriptor } from '../disk/descriptor.js';
import { HeldBytes } from '../engine/held-bytes.js';
import type { MatchOptions } from '../options/option-table.js';
import type { EngineOptions } from '../engine/passes.js';

/** It may be a pipe, so it is read once and to its end. */
function readSecret(fd: number): Buffer {
  const [content, chunk] = [new HeldBytes(), Buffer.allocUnsafe(4096)];
  for (let size; (size = readSomeSync(fd, chunk)) > 0; content.add(chunk.subarray(0, size)))
    if (content.length > LIMITS.controlFileBytes) throw overLimit('it', LIMITS.controlFileBytes);
  const { bytes } = content;
  const lineEnd = bytes.at(-1) !== LF ? 0 : bytes.at(-2) === CR ? 2 : 1;
  return bytes.subarray(0, bytes.length - lineEnd);
}

function secretIn(file: string, name: string): Buffer {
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
  const { env, values, secretFiles } = options;
  if (env === undefined) {
    if (values ?? secretFiles)
      throw usageError({ kind: 'values-without-form', option: values ? 'values' : 'secretFiles' });
    return options;
  }
  // A copy knows each name only in its own letter case, also on Windows.
  const given = new Map(Object.entries(values ?? environment()));
  const fileOf = (name: string): string => String(given.get(`${name}_FILE`) ?? '');
  const valueOf = (name: string): Buffer | undefined => {
    const value = given.get(name);
    if (!values && String(value).includes('\ufffd'))
      throw new MulchError('ENCODING', { kind: 'value-not-utf8', name });
    if (value !== undefined) return toBytes(typeof value === 'number' ? String(value) : value);
    return secretFiles && fileOf(name) ? secretIn(fileOf(name), name) : undefined;
  };
  const known = new Map<string, Buffer>();
  const variables = (name: string): Buffer | undefined => {
    let value = known.get(name);
    if (!value && (value = valueOf(name))) known.set(name, value);
    return value;
  };
  return { ...options, variables, hasUnreadFile: (name) => !secretFiles && fileOf(name) !== '' };
}
