// A draft is a file's new content, written under a temporary name beside it.
import type { Hash } from 'node:crypto';
import { attempt, errno, ioError, MulchError } from '../../base/errors.js';
import * as load from '../../base/lazy.js';
import { CHUNK_BYTES } from '../../base/limits.js';
import { directoryOf, native, toBytePath, type BytePath } from '../../base/paths.js';
import { accessOf, copyAccess, describeLost, type Access } from '../../disk/access.js';
import { constants, disk } from '../../disk/calls.js';
import { hasHoles, newHash, type OpenFile } from '../../disk/content.js';
import { realPath } from '../../disk/lookup.js';
import { copyTimes, statsOf, type Stats } from '../../disk/metadata.js';
import { newReadBuffer } from '../../disk/read-buffer.js';
import { TemporaryFile } from '../../disk/temporary.js';
import { refuseUnseenAcl } from '../../disk/unseen-acl.js';
import type { Comparison } from '../../stream/comparison.js';
import { OldContent } from '../../backup/old-content.js';
import type { Store } from '../../backup/store.js';
import type { SelectedFile } from '../select/selector.js';
import type { EditContext } from './context.js';

/** The SHA-256 of a file's content before and after its edit. */
interface Hashes {
  readonly old: string;
  readonly new: string;
}

/** Takes a file's new content. Nothing is written unless, and until, that differs from the old. */
export interface DraftSink {
  /** `piece` is the first that differs. All before it is as in the file. */
  begin(comparison: Comparison, piece: Buffer): Promise<void>;
  write(piece: Buffer): void;
  /** Gets each chunk of the old content as it is read. */
  noteOld(chunk: Buffer): void;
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
  /** Set if the backup goes there. */
  readonly store: Store | undefined;
  readonly warnings: readonly string[];
  /** Set when a backup will be recorded. */
  readonly hashes: Hashes | undefined;
}

const READ_ONLY_DIRECTORY = ['EACCES', 'EPERM', 'EROFS'];

let catchUpChunk: Buffer | undefined;

export function sharedTemporaryDirectory(): BytePath {
  return realPath(toBytePath(load.os().tmpdir()));
}

export function noBackup(cause: unknown, store: Store | undefined): MulchError {
  const isInStore = store !== undefined;
  return ioError((reason) => ({ kind: 'no-backup-possible', cause: reason, isInStore }), cause);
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
    if (options.keepInode && (!options.backup || context.storeFor(path))) {
      const directory = sharedTemporaryDirectory();
      await journal?.enter(directory, options.sync);
      return TemporaryFile.for(access, directory, token);
    }
    throw ioError((reason) => ({ kind: 'no-room-for-draft', cause: reason }), cause);
  }
}

function prepareBackup(
  file: OpenFile,
  access: Access,
  keptOwner: boolean,
  store: Store | undefined,
  { options, token }: EditContext,
): OldContent {
  try {
    // A link to another user's inode would stay in that user's hands.
    const mayLink = (store?.prepareFor(file.stats) ?? true) && keptOwner;
    return new OldContent(file, access, { mayLink, sync: options.sync, token, store: store?.path });
  } catch (cause) {
    throw noBackup(cause, store);
  }
}

/** A draft that may be begun, and must then be finished or discarded. */
export class DraftWriter implements DraftSink {
  private hashing: { old: Hash; new: Hash } | undefined;
  private begun: { temporary: TemporaryFile; access: Access } | undefined;

  constructor(
    private readonly file: SelectedFile,
    private readonly context: EditContext,
  ) {}

  async begin(comparison: Comparison, piece: Buffer): Promise<void> {
    const { file, context } = this;
    // A rename asks only the directory, and would override the file's own protection.
    disk.access(native(file.path), constants.W_OK);
    const { keepInode, backup } = context.options;
    if (!keepInode || (backup && !context.storeFor(file.path))) refuseUnseenAcl(file.path);
    context.onDraft();
    const access = accessOf(file.fd, file.stats);
    const temporary = await createTemporary(file, access, context);
    temporary.keepsHoles = hasHoles(file.stats);
    this.begun = { temporary, access };
    await this.catchUp(comparison);
    this.write(piece);
  }

  /** Reads the start of the file again, which went by before it was known that the file changes. */
  private async catchUp({ read, agreed }: Comparison): Promise<void> {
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
    this.begun?.temporary.write(piece);
  }

  discard(): void {
    this.begun?.temporary.discard();
  }

  /** Undefined if it was never begun. */
  finish(): Draft | undefined {
    const { file, context, hashing } = this;
    if (!this.begun) return undefined;
    const { temporary, access } = this.begun;
    const { options } = context;
    const hashes = hashing && { old: hashing.old.digest('hex'), new: hashing.new.digest('hex') };
    temporary.complete();
    if (options.keepTimes) copyTimes(temporary.fd, file.stats);
    const successor = options.keepInode ? file.stats : statsOf(temporary.fd);
    const copied = options.keepInode ? undefined : copyAccess(temporary.fd, access, successor);
    const store = context.storeFor(file.path);
    return {
      file,
      store,
      temporary,
      access,
      successor,
      warnings: copied ? describeLost(copied) : [],
      hashes,
      oldContent: options.backup
        ? prepareBackup(file, access, copied?.keptOwner === true, store, context)
        : undefined,
    };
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
