// Runs the user's pager, and keeps this process alive until the pager has given the terminal back.
import type { ChildProcessByStdio } from 'node:child_process';
import type { Writable } from 'node:stream';
import { attempt } from '../../base/errors.js';
import * as load from '../../base/lazy.js';
import { LIMITS, MIB } from '../../base/limits.js';
import { IS_WINDOWS } from '../../base/platform.js';
import { writeAllSync } from '../../disk/descriptor.js';
import { isTerminal, STDIN, STDOUT } from './terminal.js';

// Its options go into `LESS`, which a less that lacks some of them passes over.
const DEFAULT_PAGER = 'less';
// A pager that fails at once has taken no more than a pipe holds. So much is kept, to be printed after all.
const MOST_KEPT = MIB;
/** The first word of a shell command, after any assignments. */
const PROGRAM = /^(?:\w+=\S*\s+)*((?:"[^"]*"|'[^']*'|[^\s"';|&<>()])+)/;
const SIGNALS: readonly NodeJS.Signals[] = IS_WINDOWS
  ? ['SIGINT']
  : ['SIGINT', 'SIGQUIT', 'SIGTERM'];

function isInstalled(command: string): boolean {
  const program = PROGRAM.exec(command)?.[1];
  if (program === undefined) return true;
  const lookUp = `${IS_WINDOWS ? 'where' : 'command -v'} ${program}`;
  return load.childProcess().spawnSync(lookUp, { shell: true, stdio: 'ignore' }).status === 0;
}

/** Undefined if nobody is there to turn the pages, or if there is no pager. */
function pagerCommand(): string | undefined {
  const { CI, PAGER, TERM } = process.env;
  if (CI || TERM === 'dumb' || !isTerminal(STDOUT) || !isTerminal(STDIN)) return undefined;
  const command = PAGER?.trim() ?? DEFAULT_PAGER;
  return command !== '' && command !== 'cat' && isInstalled(command) ? command : undefined;
}

function printPlainly(bytes: Buffer): void {
  attempt(() => writeAllSync(STDOUT, bytes));
}

/** Node has no public way to make a pipe block. It uses this one for its own stdout. */
interface PipeWithHandle extends Writable {
  readonly _handle?: { setBlocking?(isBlocking: boolean): void } | null;
}

export class Pager {
  private readonly input: PipeWithHandle;
  private readonly exited: Promise<void>;
  /** All that was written, as long as that is little, and the pager may still fail. */
  private kept: Buffer[] | undefined = [];
  private keptBytes = 0;
  private hasFailed = false;

  private constructor(child: ChildProcessByStdio<Writable, null, null>, onExit: () => void) {
    this.input = child.stdin;
    // The work waits for the reader, so that a long diff does not pile up in memory.
    this.input._handle?.setBlocking?.(true);
    // A pager may quit before it has read everything.
    this.input.on('error', () => undefined);

    // Ctrl-C reaches the pager too, and less survives it. If this process died at once, the shell and
    // the pager would both read the terminal. So the signal takes effect when the pager has ended.
    let pending: NodeJS.Signals | undefined;
    const postpone = (signal: NodeJS.Signals): void => {
      pending ??= signal;
      this.input.end();
    };
    for (const signal of SIGNALS) process.on(signal, postpone);
    this.exited = new Promise((resolve) => child.on('exit', resolve).on('error', resolve)).then(
      (code) => {
        this.hasFailed = code !== 0 && code !== null && !pending && this.kept !== undefined;
        if (this.hasFailed) for (const bytes of this.kept ?? []) printPlainly(bytes);
        this.kept = undefined;
        for (const signal of SIGNALS) process.off(signal, postpone);
        onExit();
        if (pending) process.kill(process.pid, pending);
      },
    );
  }

  /** Gives undefined if the output should go straight to stdout. */
  static start(onExit: () => void): Pager | undefined {
    const command = pagerCommand();
    if (command === undefined) return undefined;
    // The shell in between has to outlive Ctrl-C as well.
    const script = IS_WINDOWS ? command : `trap : INT QUIT; ${command}`;
    const child = load.childProcess().spawn(script, {
      shell: true,
      stdio: ['pipe', 'inherit', 'inherit'],
      // Without these settings, a plain `less` or `lv` would show colours as escape codes.
      env: { LESS: 'FRX', LV: '-c', ...process.env },
    });
    if (child.pid !== undefined) return new Pager(child, onExit);
    child.on('error', () => undefined);
    return undefined;
  }

  get isReading(): boolean {
    return this.hasFailed || this.kept !== undefined || this.input.writable;
  }

  /** What comes after the pager has quit is dropped. */
  write(bytes: Buffer): void {
    if (this.hasFailed) return printPlainly(bytes);
    if (this.input.writable) this.input.write(bytes);
    if (!this.kept) return;
    this.kept.push(Buffer.from(bytes));
    // Once it takes no more, only its exit code tells whether the user has left it, and that may come late.
    const most = this.input.writable ? MOST_KEPT : LIMITS.diffBytes;
    if ((this.keptBytes += bytes.length) > most) this.kept = undefined;
  }

  /** Ends the input, and waits until the user has left the pager. */
  close(): Promise<void> {
    this.input.end();
    return this.exited;
  }
}
