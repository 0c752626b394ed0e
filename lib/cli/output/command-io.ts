// The one way by which a command speaks: data to stdout, messages to stderr, and the exit code.
import { attempt, errno, toMulchError, type MulchError } from '../../base/errors.js';
import { inWords, type Message } from '../../base/findings.js';
import { encodeLossless } from '../../base/utf8.js';
import { plural, shellQuote } from '../../base/wording.js';
import { writeAllSync } from '../../disk/descriptor.js';
import { UnclearRule } from '../../rules/unclear.js';
import { CommandLine } from '../command-line.js';
import { Pager } from '../terminal/pager.js';
import { Progress } from '../terminal/progress.js';
import { escapeControls, isTerminal, STDERR } from '../terminal/terminal.js';
import { callsFor } from './rewrites.js';
import { Stdout } from './stdout.js';

const EXIT = { done: 0, no: 1, trouble: 2 } as const;

const MOST_ALIKE = 3;
const MOST_WORDS_SHOWN = 98;

/** Starts a further line of a message. */
export const MORE = '\n    ';

function stackOf({ cause, stack }: Error): string {
  return cause instanceof Error ? stackOf(cause) : (stack ?? '');
}

/** Some names look right, and are not. */
function missingFile(path: string, reason: string): string {
  if (path.includes('\ufffd'))
    return `${path}: ${reason}; a name that is not UTF-8 must come in a list, as from filetree -0`;
  const side = /[ \t]$/.test(path) ? 'ends' : /^[ \t]/.test(path) ? 'starts' : undefined;
  return side
    ? `'${path}': ${reason}; the name ${side} with blanks, which count as a part of it`
    : `${path}: ${reason}`;
}

/** A command's stdout, messages, progress and exit code. */
export class CommandIo {
  exitCode: number = EXIT.done;
  /** It has its tokens once the arguments have been parsed. */
  call: CommandLine;
  readonly progress: Progress;
  readonly out: Stdout;
  private readonly warned = new Map<string, number>();
  private hasTriedPager = false;
  /** The messages that wait while a pager has the terminal. */
  private held: string[] | undefined;

  constructor(
    readonly command: string,
    private readonly argv: readonly string[],
  ) {
    this.call = new CommandLine(command);
    this.progress = new Progress(command);
    this.out = new Stdout(this.progress);
  }

  /** The call as it could be typed again. A shell's `*` may have made it very long, so it is cut. */
  get commandLine(): string {
    return [this.command, ...this.argv.slice(0, MOST_WORDS_SHOWN)].map(shellQuote).join(' ');
  }

  /** Sends the rest of stdout through the pager, if there is one to use. Messages then come after it. */
  startPager(): void {
    if (this.hasTriedPager) return;
    this.hasTriedPager = true;
    this.progress.clear();
    this.out.pager = Pager.start(() => {
      const messages = this.held ?? [];
      this.held = undefined;
      this.progress.isPaused = false;
      for (const message of messages) this.say(message);
    });
    if (!this.out.pager) return;
    this.progress.isPaused = true;
    if (isTerminal(STDERR)) this.held = [];
  }

  say(message: string): void {
    if (this.held) return void this.held.push(message);
    this.progress.clear();
    const text = isTerminal(STDERR) ? message.split(MORE).map(escapeControls).join(MORE) : message;
    // With stderr gone, there is nobody left to tell.
    attempt(() => writeAllSync(STDERR, encodeLossless(`${this.command}: ${text}\n`)));
  }

  /** Of the warnings that differ only in their file, the first few are printed, and the others counted. */
  warn(warning: Message, path?: string, givenKind?: string): void {
    const message = inWords(warning);
    const kind = givenKind ?? (path === undefined ? undefined : message);
    const times = kind === undefined ? 1 : (this.warned.get(kind) ?? 0) + 1;
    if (kind !== undefined) this.warned.set(kind, times);
    if (times > MOST_ALIKE && !this.call.has('verbose')) return;
    this.say(`${path === undefined ? '' : `${path}: `}warning: ${message}`);
  }

  /** Tells how many warnings were left out. */
  finishWarnings(): void {
    for (const [kind, times] of this.call.has('verbose') ? [] : this.warned)
      if (times > MOST_ALIKE)
        this.warn(`and ${plural(times - MOST_ALIKE, 'more file')}: ${kind.split(/[;\n]/)[0]}`);
    this.warned.clear();
  }

  /** Reports a failure; the work goes on. */
  fail(cause: unknown, path?: string): void {
    const error = toMulchError(cause, path);
    this.say(this.described(error));
    if (error.code === 'INTERNAL' && process.env.MULCH_DEBUG) this.say(stackOf(error));
    this.exitCode = EXIT.trouble;
  }

  private described(error: MulchError): string {
    const { message, path, reason } = error;
    if (error instanceof UnclearRule) return [message, ...callsFor(error, this.call)].join(MORE);
    if (errno(error) === 'ENOENT' && path) return missingFile(path, reason);
    const isDirectory = errno(error) === 'EISDIR' && this.isPlainOperand(path);
    return isDirectory ? `${message}; for the files in it, add -r` : message;
  }

  private isPlainOperand(path: string | undefined): boolean {
    return this.command === 'mulch' && path !== undefined && this.call.operands.includes(path);
  }

  /** For `--require-match`, `--expect` and `--check`. A failure says more, and stays. */
  answerNo(): void {
    this.exitCode ||= EXIT.no;
  }
}
