// A draft is a file's new content, written under a temporary name beside it.
import type { Hash } from 'node:crypto';
import { attempt, errno, ioError, MulchError } from '../../base/errors.js';
import * as load from '../../base/lazy.js';
import { CHUNK_BYTES } from '../../base/limits.js';
import { directoryOf, native, toBytePath, type BytePath } from '../../base/paths.js';
import { EMPTY, toBytes } from '../../base/utf8.js';
import { worded } from '../../base/vocabulary.js';
import { accessOf, copyAccess, describeLost, type Access } from '../../disk/access.js';
import { constants, disk } from '../../disk/calls.js';
import { hasHoles, newHash, type OpenFile } from '../../disk/content.js';
import { realPath } from '../../disk/lookup.js';
import { copyTimes, statsOf, type Stats } from '../../disk/metadata.js';
import { newReadBuffer } from '../../disk/read-buffer.js';
import { TemporaryFile } from '../../disk/temporary.js';
import type { Sink } from '../../stream/pump.js';
import { OldContent } from '../backup/old-content.js';
import type { SelectedFile } from '../select/selector.js';
import { Comparison } from './comparison.js';
import type { EditContext } from './context.js';

/** The SHA-256 of a file's content before and after its edit. */
interface Hashes {
  readonly old: string;
  readonly new: string;
}

/** What the rules have made of a file before the editor opened it. */
export interface NewContent {
  readonly bytes: Uint8Array;
  readonly hashes: Hashes | undefined;
  /** It holds only while the file has this stamp. */
  readonly stamp: string;
}

/** A file's new content, complete, under a temporary name. */
export interface Draft {
  isOriginalClosed?: boolean;
  readonly file: OpenFile;
  readonly temporary: TemporaryFile;
  readonly access: Access;
  /** The inode that the file will have afterwards. */
  readonly successor: Stats;
  /** Set unless no backup is wanted. */
  readonly oldContent: OldContent | undefined;
  readonly warnings: readonly string[];
  /** Set when a backup will be recorded. */
  readonly hashes: Hashes | undefined;
}

const READ_ONLY_DIRECTORY = ['EACCES', 'EPERM', 'EROFS'];

let catchUpChunk: Buffer | undefined;

export function sharedTemporaryDirectory(): BytePath {
  return realPath(toBytePath(load.os().tmpdir()));
}

export function noBackup(cause: unknown): MulchError {
  const advice = errno(cause) === 'ENAMETOOLONG' ? worded`; use --backup store or --no-backup` : '';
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
  // The journal must know the file's own directory, wherever the temporary file is made.
  await journal?.enter(directoryOf(path), options.sync);
  try {
    return TemporaryFile.for(access, directoryOf(path), token);
  } catch (cause) {
    if (cause instanceof MulchError || !READ_ONLY_DIRECTORY.includes(errno(cause) ?? ''))
      throw cause;
    if (options.keepInode && (!options.backup || context.store)) {
      const directory = sharedTemporaryDirectory();
      await journal?.enter(directory, options.sync);
      return TemporaryFile.for(access, directory, token);
    }
    const advice = worded`--keep-inode with --backup store or --no-backup edits the file without one`;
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

/** A draft that is being written. */
class DraftWriter {
  private hashing: { old: Hash; new: Hash } | undefined;

  private constructor(
    private readonly file: SelectedFile,
    private readonly access: Access,
    readonly temporary: TemporaryFile,
    private readonly context: EditContext,
  ) {
    temporary.keepsHoles = hasHoles(file.stats);
  }

  static async open(file: SelectedFile, context: EditContext): Promise<DraftWriter> {
    // A rename asks only the directory, and would override the file's own protection.
    disk.access(native(file.path), constants.W_OK);
    context.onDraft();
    const access = accessOf(file.fd, file.stats);
    return new DraftWriter(file, access, await createTemporary(file, access, context), context);
  }

  /** Reads the start of the file again, which went by before it was known that the file changes. */
  async catchUp({ read, agreed }: Comparison): Promise<void> {
    const { yielder, needsHashes } = this.context;
    if (needsHashes) this.hashing = { old: newHash(), new: newHash() };
    const end = this.hashing ? Math.max(read, agreed) : agreed;
    for (let at = 0, size = -1; at < end && size !== 0; at += size) {
      const room = (catchUpChunk ??= newReadBuffer(CHUNK_BYTES)).subarray(0, end - at);
      size = this.file.readAt(room, at);
      this.noteOld(room.subarray(0, size));
      if (at < agreed) this.write(room.subarray(0, Math.min(size, agreed - at)));
      if (yielder.isDue) await yielder.yieldToEventLoop();
    }
  }

  noteOld(chunk: Buffer): void {
    this.hashing?.old.update(chunk);
  }

  write(piece: Buffer): void {
    this.hashing?.new.update(piece);
    this.temporary.write(piece);
  }

  private hashes(): Hashes | undefined {
    const { hashing } = this;
    return hashing && { old: hashing.old.digest('hex'), new: hashing.new.digest('hex') };
  }

  finish(hashes = this.hashes()): Draft {
    const { file, temporary, access, context } = this;
    const { options } = context;
    temporary.complete();
    if (options.keepTimes) copyTimes(temporary.fd, file.stats);
    const successor = options.keepInode ? file.stats : statsOf(temporary.fd);
    const copied = options.keepInode ? undefined : copyAccess(temporary.fd, access, successor);
    return {
      file,
      temporary,
      access,
      successor,
      warnings: copied ? describeLost(copied) : [],
      hashes,
      oldContent: options.backup
        ? prepareBackup(file, access, copied?.keptOwner === true, context)
        : undefined,
    };
  }
}

/** Runs the rules over the file once. Nothing is written unless, and until, they change something. */
export async function writeDraft(
  file: SelectedFile,
  context: EditContext,
): Promise<Draft | undefined> {
  let writer: DraftWriter | undefined;
  const comparison = new Comparison(file, context, (chunk) => writer?.noteOld(chunk));
  const begin = async (piece: Buffer): Promise<void> => {
    writer = await DraftWriter.open(file, context);
    await writer.catchUp(comparison);
    writer.write(piece);
  };
  const sink: Sink = (piece) =>
    writer ? writer.write(piece) : comparison.agreesWith(piece) || begin(piece);
  try {
    await context.pump(comparison.source, sink, context.yielder);
    if (!writer && comparison.agreed !== comparison.read) await begin(EMPTY);
    return writer?.finish();
  } catch (error) {
    writer?.temporary.discard();
    throw error;
  }
}

export async function writeDraftOf(
  { bytes, hashes }: NewContent,
  file: SelectedFile,
  context: EditContext,
): Promise<Draft> {
  context.onBytes?.(Number(file.stats.size));
  const writer = await DraftWriter.open(file, context);
  try {
    writer.write(toBytes(bytes));
    return writer.finish(hashes);
  } catch (error) {
    writer.temporary.discard();
    throw error;
  }
}

/** Closes a draft's files, and removes those that have not taken a real name. */
export function release(draft: Draft): void {
  draft.temporary.discard();
  draft.oldContent?.copy?.discard();
  closeOriginal(draft);
}

export function closeOriginal(draft: Draft): void {
  if (!draft.isOriginalClosed) attempt(() => disk.close(draft.file.fd));
  draft.isOriginalClosed = true;
}
