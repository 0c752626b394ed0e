// A draft is a file's new content, written under a temporary name beside it.
import { attempt, errno, MulchError, reasonOf } from '../../base/errors.js';
import * as load from '../../base/lazy.js';
import { directoryOf, native, toBytePath, type BytePath } from '../../base/paths.js';
import type { Yielder } from '../../base/scheduling.js';
import { constants, disk } from '../../disk/calls.js';
import { newHash, type OpenFile } from '../../disk/content.js';
import { realPath } from '../../disk/lookup.js';
import { copyOwnerAndMode, copyTimes } from '../../disk/metadata.js';
import { TemporaryFile } from '../../disk/temporary.js';
import type { Engine } from '../../engine/engine.js';
import { pump } from '../../stream/pump.js';
import { fileSource, fill, observed } from '../../stream/source.js';
import type { Journal } from '../journal/writer.js';
import type { EditOptions } from '../outcome.js';
import type { SelectedFile } from '../select/selector.js';

/** What the steps of one in-place run share. */
export interface EditContext {
  readonly engine: Engine;
  readonly options: Required<EditOptions>;
  readonly token: string;
  readonly journal: Journal | undefined;
  readonly yielder: Yielder;
  readonly onBytes?: (size: number) => void;
}

/** A file's new content, complete, under a temporary name. */
export interface Draft {
  readonly file: OpenFile;
  readonly temporary: TemporaryFile;
  readonly keptOwner: boolean;
  /** Set when a backup will be recorded. */
  readonly hashes: { readonly old: string; readonly new: string } | undefined;
}

const FIRST_LOOK_BYTES = 1024;

const READ_ONLY_DIRECTORY = ['EACCES', 'EPERM', 'EROFS'];

export function sharedTemporaryDirectory(): BytePath {
  return realPath(toBytePath(load.os().tmpdir()));
}

/** Whether the rules change the file. Reads no further than the first difference, and writes nothing. */
export async function wouldChange(
  { readAt }: SelectedFile,
  { engine, yielder, onBytes }: EditContext,
): Promise<boolean> {
  let position = 0;
  let differs = false;
  const compare = (piece: Buffer): boolean => {
    // A match can be replaced by itself, so a count proves nothing; but without one all is the same.
    for (
      let at = 0, size = FIRST_LOOK_BYTES;
      engine.count > 0 && !differs && at < piece.length;
      at += size, size *= 4
    ) {
      const part = piece.subarray(at, at + size);
      differs = !part.equals(fill(readAt, Buffer.allocUnsafe(part.length), position + at));
    }
    position += piece.length;
    return !differs;
  };
  let size = 0;
  const source = observed(fileSource(readAt), (chunk) => {
    size += chunk.length;
    onBytes?.(chunk.length);
  });
  await pump(source, engine, compare, yielder);
  differs ||= position !== size;
  // A file that changes is read again, and counts then.
  if (differs) onBytes?.(-size);
  return differs;
}

function createBeside({ path }: OpenFile, { options, token, journal }: EditContext): TemporaryFile {
  const createIn = (directory: BytePath): TemporaryFile => {
    journal?.enter(directory);
    return new TemporaryFile(directory, token);
  };
  try {
    return createIn(directoryOf(path));
  } catch (cause) {
    if (!READ_ONLY_DIRECTORY.includes(errno(cause) ?? '')) throw cause;
    if (options.keepInode && !options.backup) return createIn(sharedTemporaryDirectory());
    const advice = '--keep-inode with --no-backup edits the file without one';
    throw new MulchError(
      'IO',
      `cannot make a file in its directory (${reasonOf(cause)}); ${advice}`,
      { cause },
    );
  }
}

export async function writeDraft(file: SelectedFile, context: EditContext): Promise<Draft> {
  const { engine, options, journal, yielder, onBytes } = context;
  // A rename asks only the directory, and would override the file's own protection.
  disk.access(native(file.path), constants.W_OK);
  const hashes = options.backup && journal ? { old: newHash(), new: newHash() } : undefined;
  const temporary = createBeside(file, context);
  try {
    const source = observed(fileSource(file.readAt), (chunk) => {
      hashes?.old.update(chunk);
      onBytes?.(chunk.length);
    });
    const write = (piece: Buffer): void => {
      hashes?.new.update(piece);
      temporary.write(piece);
    };
    await pump(source, engine, write, yielder);
    const keptOwner = !options.keepInode && copyOwnerAndMode(temporary.fd, file.stats);
    if (options.keepTimes) copyTimes(temporary.fd, file.stats);
    const digests = hashes && { old: hashes.old.digest('hex'), new: hashes.new.digest('hex') };
    return { file, temporary, keptOwner, hashes: digests };
  } catch (error) {
    temporary.discard();
    throw error;
  }
}

/** Closes a draft's files, and removes it unless it has taken the file's name. */
export function release({ file, temporary }: Draft): void {
  temporary.discard();
  attempt(() => disk.close(file.fd));
}
