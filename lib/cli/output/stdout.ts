// Writes to stdout. Lines of a report are gathered for a moment, and data goes out at once.
import { isUtf8 } from 'node:buffer';
import { errno, MulchError, toMulchError } from '../../base/errors.js';
import { KIB } from '../../base/limits.js';
import { pathText, spellingOf, toByteText, type BytePath } from '../../base/paths.js';
import { writeAll, writeAllSync } from '../../disk/descriptor.js';
import type { Pager } from '../terminal/pager.js';
import type { Progress } from '../terminal/progress.js';
import { escapeControls, isTerminal, STDOUT } from '../terminal/terminal.js';

const BUFFER_BYTES = 64 * KIB;
const BUFFER_MS = 50;

/** Ends a command, whichever input it is at: nothing more can be written. */
export class OutputFailed extends MulchError {
  /** The reader has gone, as after `| head`. That is no fault. */
  readonly readerLeft: boolean;

  constructor(cause: unknown, name = 'stdout') {
    const { code, reason, path } = toMulchError(cause, name);
    super(code, reason, { path, cause });
    this.readerLeft = ['EPIPE', 'ECONNRESET'].includes(errno(cause) ?? '');
  }
}

/** A path for JSON. One that is not UTF-8 gets its exact bytes beside it. */
export function pathFields(path: BytePath, key = 'path'): Record<string, string> {
  const bytes = Buffer.from(spellingOf(path), 'latin1');
  return {
    [key]: bytes.toString(),
    ...(isUtf8(bytes) ? {} : { [`${key}Base64`]: bytes.toString('base64') }),
  };
}

/** File descriptor 1 itself: `process.stdout` would make a pipe non-blocking for all who share it. */
export class Stdout {
  /** Once it is set, it gets all that would go to stdout. */
  pager: Pager | undefined;
  private text = '';
  private flushedAt = 0;

  constructor(private readonly progress: Progress) {}

  /** Data, at once. */
  write(bytes: Buffer): void {
    if (this.pager) return this.pager.write(bytes);
    try {
      writeAllSync(STDOUT, bytes);
    } catch (error) {
      throw new OutputFailed(error);
    }
  }

  /** Adds text, one latin1 character for each byte, to what the next flush writes. */
  print(text: string): void {
    this.text += text;
  }

  /** `places` are the items of one more field, which may be too many for one string. */
  printJsonWithPlaces(object: object, places: Iterable<string>): void {
    this.print(toByteText(`${JSON.stringify(object).slice(0, -1)},"places":[`));
    for (const piece of places) {
      this.print(piece);
      if (this.isFull) this.flush();
    }
    this.print(']}\n');
  }

  printJson(object: object): void {
    this.print(`${toByteText(JSON.stringify(object))}\n`);
  }

  /** A path as it is; on a terminal, escaped. One that holds the `end` of its row is quoted, as `wc` does it. */
  shown(path: BytePath, end = '\n'): string {
    if (isTerminal(STDOUT)) return toByteText(escapeControls(pathText(path)));
    if (!path.includes(end)) return spellingOf(path);
    return path.replace(/\n+|[^\n]+/g, (part) =>
      part.startsWith('\n')
        ? `$'${'\\n'.repeat(part.length)}'`
        : `'${part.replaceAll("'", "'\\''")}'`,
    );
  }

  get isFull(): boolean {
    return this.text.length >= BUFFER_BYTES;
  }

  /** True often enough that a slow job's results still stream. On a terminal they keep in step with messages. */
  get isDue(): boolean {
    return (
      this.text !== '' &&
      (this.isFull || isTerminal(STDOUT) || Date.now() - this.flushedAt >= BUFFER_MS)
    );
  }

  flushIfDue(): void {
    if (this.isDue) this.flush();
  }

  flush(): void {
    if (this.text !== '') this.write(this.take());
  }

  /** A flush during which signal handlers can run. */
  async flushInterruptibly(): Promise<void> {
    if (this.text === '' || this.pager) return this.flush();
    await writeAll(STDOUT, this.take()).catch((error) => Promise.reject(new OutputFailed(error)));
  }

  private take(): Buffer {
    const bytes = Buffer.from(this.text, 'latin1');
    this.text = '';
    this.flushedAt = Date.now();
    this.progress.clear();
    return bytes;
  }
}
