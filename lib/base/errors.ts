// The one kind of error, and the ways in which an expected failure is passed over.
import { getSystemErrorMap } from 'node:util';
import { AssertionFailure } from './assert.js';
import { inWords, type Message } from './findings.js';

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
  | 'UNEXPECTED'
  | 'INTERNAL';

/** An expectation that is not met. */
export interface Unmet {
  /** The place of the rule among the rules, from 0, and what it searches for. */
  readonly rule: number;
  readonly search: string;
  readonly count: number;
  /** The range, as it was given. */
  readonly expected: string;
  /** For an expectation of each file: this one. */
  readonly path?: string;
  /** With too many matches: the first few, as `path:line`. */
  readonly places: readonly string[];
  /** With too few: what may be the cause. */
  readonly reasons: readonly string[];
}

/** The one error that this package raises. A system error stands in `cause`. */
export class MulchError extends Error {
  override readonly name = 'MulchError';
  readonly code: MulchErrorCode;
  /** The file concerned, if there is one. */
  readonly path: string | undefined;
  /** The message without the path. */
  readonly reason: string;
  /** With the code `UNEXPECTED`: the first of the expectations that are not met. */
  declare readonly unmet?: readonly Unmet[];

  constructor(code: MulchErrorCode, what: Message, more: { path?: string; cause?: unknown } = {}) {
    const reason = inWords(what);
    super(more.path === undefined ? reason : `${more.path}: ${reason}`, { cause: more.cause });
    this.code = code;
    this.path = more.path;
    this.reason = reason;
  }
}

/** A call that cannot be carried out as it stands. */
export function usageError(reason: Message): MulchError {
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

export function rethrow(error: unknown): never {
  throw error;
}

/** For a `catch` that turns any failure into an answer or a warning. */
export function rethrowIfBug(error: unknown): void {
  if (isBug(error) || (error instanceof MulchError && error.code === 'INTERNAL')) throw error;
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

/** Whether a system call has refused, also where a MulchError wraps that. */
export function isSystemError(error: unknown): boolean {
  if (error instanceof MulchError) return isSystemError(error.cause);
  // Node refuses a path with a NUL itself. No file has such a name.
  return /^(E[A-Z0-9]+|UNKNOWN|ERR_INVALID_ARG_VALUE|ERR_SYSTEM_ERROR)$/.test(errno(error) ?? '');
}

/**
 * Runs a step that may be refused without harm, such as a look at a file that may be missing, or a
 * clean-up after an error. A failed system call gives undefined, and so does a MulchError with one
 * of the `expected` codes. All else is thrown, so that a bug of ours is never passed over.
 */
export function attempt<T>(action: () => T, ...expected: MulchErrorCode[]): T | undefined {
  try {
    return action();
  } catch (error) {
    rethrowUnless(error, ...expected);
    return undefined;
  }
}

/** The test of `attempt`, for a caller that has its own `try`. */
export function rethrowUnless(error: unknown, ...expected: MulchErrorCode[]): void {
  if (!isSystemError(error) && !(error instanceof MulchError && expected.includes(error.code)))
    throw error;
}

/** Text from a file that may be damaged. Undefined if it is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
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
export function ioError(explain: (reason: string) => Message, cause: unknown): MulchError {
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
