// A draft is a file's new content, written under a temporary name beside it.
import { attempt, errno, ioError, MulchError } from '../../base/errors.js';
import * as load from '../../base/lazy.js';
import { directoryOf, native, toBytePath, type BytePath } from '../../base/paths.js';
import { accessOf, copyAccess, describeLost, type Access } from '../../disk/access.js';
import { constants, disk } from '../../disk/calls.js';
import { newHash, type OpenFile } from '../../disk/content.js';
import { realPath } from '../../disk/lookup.js';
import { copyTimes, statsOf, type Stats } from '../../disk/metadata.js';
import { TemporaryFile } from '../../disk/temporary.js';
import { pump } from '../../stream/pump.js';
import { fileSource, fill, observed } from '../../stream/source.js';
import { OldContent } from '../backup/old-content.js';
import type { SelectedFile } from '../select/selector.js';
import type { EditContext } from './context.js';

/** A file's new content, complete, under a temporary name. */
export interface Draft {
  readonly file: OpenFile;
  readonly temporary: TemporaryFile;
  readonly access: Access;
  /** The inode that the file will have afterwards. */
  readonly successor: Stats;
  /** Set unless no backup is wanted. */
  readonly oldContent: OldContent | undefined;
  readonly warnings: readonly string[];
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

export function noBackup(cause: unknown): MulchError {
  const advice = errno(cause) === 'ENAMETOOLONG' ? '; use --backup store or --no-backup' : '';
  return ioError(
    (reason) => `not changed, because the backup cannot be made (${reason})${advice}`,
    cause,
  );
}

async function createTemporary(
  { path }: OpenFile,
  access: Access,
  context: EditContext,
): Promise<TemporaryFile> {
  const { options, token, journal } = context;
  const createIn = async (directory: BytePath): Promise<TemporaryFile> => {
    await journal?.enter(directory, options.sync);
    return TemporaryFile.for(access, directory, token);
  };
  try {
    return await createIn(directoryOf(path));
  } catch (cause) {
    if (cause instanceof MulchError || !READ_ONLY_DIRECTORY.includes(errno(cause) ?? ''))
      throw cause;
    if (options.keepInode && !options.backup) return createIn(sharedTemporaryDirectory());
    const advice = '--keep-inode with --no-backup edits the file without one';
    throw ioError((reason) => `cannot make a file in its directory (${reason}); ${advice}`, cause);
  }
}

function prepareBackup(
  file: OpenFile,
  access: Access,
  keptOwner: boolean,
  context: EditContext,
): OldContent {
  const { options, token, store } = context;
  try {
    // A link to another user's inode would stay in that user's hands.
    const mayLink = (store?.prepareFor(file.stats) ?? true) && keptOwner;
    return new OldContent(file, access, { mayLink, sync: options.sync, token, store: store?.path });
  } catch (cause) {
    throw noBackup(cause);
  }
}

export async function writeDraft(file: SelectedFile, context: EditContext): Promise<Draft> {
  const { engine, options, journal, yielder, onBytes } = context;
  // A rename asks only the directory, and would override the file's own protection.
  disk.access(native(file.path), constants.W_OK);
  const access = accessOf(file.fd, file.stats);
  const hashing = options.backup && journal ? { old: newHash(), new: newHash() } : undefined;
  const temporary = await createTemporary(file, access, context);
  try {
    const source = observed(fileSource(file.readAt), (chunk) => {
      hashing?.old.update(chunk);
      onBytes?.(chunk.length);
    });
    const write = (piece: Buffer): void => {
      hashing?.new.update(piece);
      temporary.write(piece);
    };
    await pump(source, engine, write, yielder);
    const copied = options.keepInode ? undefined : copyAccess(temporary.fd, access);
    if (options.keepTimes) copyTimes(temporary.fd, file.stats);
    return {
      file,
      temporary,
      access,
      successor: options.keepInode ? file.stats : statsOf(temporary.fd),
      warnings: copied ? describeLost(copied) : [],
      hashes: hashing && { old: hashing.old.digest('hex'), new: hashing.new.digest('hex') },
      oldContent: options.backup
        ? prepareBackup(file, access, copied?.keptOwner === true, context)
        : undefined,
    };
  } catch (error) {
    temporary.discard();
    throw error;
  }
}

/** Closes a draft's files, and removes those that have not taken a real name. */
export function release({ file, temporary, oldContent }: Draft): void {
  temporary.discard();
  oldContent?.copy?.discard();
  attempt(() => disk.close(file.fd));
}
