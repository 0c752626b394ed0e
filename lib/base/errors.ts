import { getSystemErrorMap } from 'node:util';
import { AssertionFailure } from './assert.js';

/** What went wrong. A code keeps its meaning in every release. */
export type MulchErrorCode =
  | 'BAD_RULE'
  | 'BAD_OPTION'
  | 'BAD_FILESPEC'
  | 'BAD_LIST'
  | 'LIMIT'
  | 'ENCODING'
  | 'IO'
  | 'CHANGED'
  | 'JOURNAL'
  | 'ABORTED'
  | 'NOTREADY'
  | 'CALLBACK'
  | 'RENAME'
  | 'INTERNAL';

/** The one error that this package raises. A system error stands in `cause`. */
export class MulchError extends Error {
  override readonly name = 'MulchError';
  readonly code: MulchErrorCode;
  /** The file concerned, if there is one. */
  readonly path: string | undefined;
  /** The message without the path. */
  readonly reason: string;

  constructor(code: MulchErrorCode, reason: string, more: { path?: string; cause?: unknown } = {}) {
    super(more.path === undefined ? reason : `${more.path}: ${reason}`, { cause: more.cause });
    this.code = code;
    this.path = more.path;
    this.reason = reason;
  }
}

/** A call that cannot be carried out as it stands. */
export function usageError(reason: string): MulchError {
  return new MulchError('BAD_OPTION', reason);
}

/** For callers in plain JavaScript, whom no compiler has checked. */
export function wrongType(wanted: string, given: unknown): MulchError {
  return new MulchError(
    'BAD_OPTION',
    `expected ${wanted}, not ${given === null ? 'null' : typeof given}`,
  );
}

/** The system's name for an error (`ENOENT`), also through a MulchError that wraps it. */
export function errno(error: unknown): string | undefined {
  if (error instanceof MulchError) return errno(error.cause);
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** An error in words, without the system call and path that Node adds. */
export function reasonOf(error: unknown): string {
  if (error instanceof MulchError) return error.reason;
  if (!(error instanceof Error)) return String(error);
  if (errno(error) === 'EISDIR') return 'is a directory';
  return getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? error.message;
}

/** The errors that the language raises for faulty code. A path with a NUL is refused with one too. */
function isBug(error: unknown): error is Error {
  const kinds = [TypeError, RangeError, ReferenceError, AssertionFailure];
  return kinds.some((kind) => error instanceof kind) && errno(error) !== 'ERR_INVALID_ARG_VALUE';
}

/** Any error as a MulchError, about `path` unless it already names a file. */
export function toMulchError(error: unknown, path?: string): MulchError {
  if (isBug(error)) {
    const reason = `internal error (${String(error)}); please report it, with the stack that MULCH_DEBUG=1 prints`;
    return new MulchError('INTERNAL', reason, { path, cause: error });
  }
  if (!(error instanceof MulchError)) {
    return new MulchError('IO', reasonOf(error), { path, cause: error });
  }
  if (error.path !== undefined || path === undefined) return error;
  return new MulchError(error.code, error.reason, { path, cause: error.cause });
}

/** Runs `action`; the system errors in `codes` give undefined instead of throwing. */
export function ignoring<T>(codes: readonly string[], action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (codes.includes(errno(error) ?? '')) return undefined;
    throw error;
  }
}

/** Runs a step whose failure changes nothing that matters, such as a clean-up after an error. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Like `attempt`, for an action without a result: returns whether it took place. */
export function tries(action: () => unknown): boolean {
  return attempt(() => succeeds([], action)) === true;
}

/** Like `ignoring`, for an action without a result: returns whether it took place. */
export function succeeds(codes: readonly string[], action: () => unknown): boolean {
  const done = ignoring(codes, () => {
    action();
    return true;
  });
  return done === true;
}

/** A failure of the system, in words of ours. A bug stays a bug. */
export function ioError(explain: (reason: string) => string, cause: unknown): MulchError {
  const error = toMulchError(cause);
  return error.code === 'INTERNAL' ? error : new MulchError('IO', explain(error.reason), { cause });
}

/** A failure of the caller's own code, which is no bug of ours even if it is a TypeError. */
export function callerFailed(what: string, cause: unknown): MulchError {
  return new MulchError('CALLBACK', `${what} failed: ${reasonOf(cause)}`, { cause });
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new MulchError('ABORTED', 'aborted', { cause: signal.reason });
}
