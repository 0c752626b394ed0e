// Reads single keys from the terminal. In raw mode it sends no signals, so that is done here.
import type { ReadStream } from 'node:tty';
import * as load from '../../base/lazy.js';
import { disk } from '../../disk/calls.js';
import { TERMINAL } from './terminal.js';

const CTRL_D = '\x04';
const SIGNAL_KEYS: Readonly<Record<string, NodeJS.Signals>> = {
  '\x03': 'SIGINT',
  '\x1a': 'SIGTSTP',
  '\x1c': 'SIGQUIT',
};
// An arrow key ends in a capital letter, and must not pass for `A`.
// eslint-disable-next-line no-control-regex -- ESC is what starts such a sequence.
const KEY = /\x1b(?:\[[ -?]*[@-~]|O.|.)?|[^]/gs;

export class Keyboard {
  private readonly stream: ReadStream = new (load.tty().ReadStream)(disk.open(TERMINAL.keys, 'r+'));
  private readonly typed: string[] = [];
  private hasEnded = false;
  private wake = (): void => undefined;

  constructor() {
    const end = (): void => {
      this.hasEnded = true;
      this.wake();
    };
    this.stream.on('end', end).on('error', end);
    this.stream.on('data', (chunk: Buffer) => {
      this.typed.push(...(chunk.toString().match(KEY) ?? []));
      this.wake();
    });
  }

  /** Only a wait for a key keeps the process alive. */
  setRaw(isRaw: boolean): void {
    if (this.hasEnded) return;
    this.stream.setRawMode(isRaw);
    if (isRaw) this.stream.ref();
    else this.stream.unref();
  }

  /** Undefined after Ctrl-D, or when the terminal is gone. */
  async nextKey(): Promise<string | undefined> {
    for (;;) {
      while (this.typed.length === 0 && !this.hasEnded)
        await new Promise<void>((resolve) => (this.wake = resolve));
      const key = this.typed.shift();
      const signal = SIGNAL_KEYS[key ?? ''];
      if (!signal) return key === CTRL_D ? undefined : key;
      // As the terminal would, to the whole pipeline. After Ctrl-Z, the call returns when the job goes on.
      this.setRaw(false);
      process.kill(0, signal);
      this.setRaw(true);
    }
  }
}
