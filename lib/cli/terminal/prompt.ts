import { attempt } from '../../base/errors.js';
import { disk } from '../../disk/calls.js';
import { readSome, writeAllSync } from '../../disk/descriptor.js';

/** Asks on the terminal itself, because stdin may be carrying data or a list. */
export class Prompt {
  private constructor(private readonly fd: number) {}

  static open(): Prompt | undefined {
    return attempt(() => new Prompt(disk.open('/dev/tty', 'r+')));
  }

  show(text: string): void {
    writeAllSync(this.fd, Buffer.from(text));
  }

  /** One of `answers`, or a start of one; undefined after Ctrl-D. */
  async ask<Answer extends string>(
    question: string,
    answers: readonly Answer[],
  ): Promise<Answer | undefined> {
    const line = Buffer.alloc(4096);
    for (;;) {
      this.show(
        `${question} ${answers.map((answer) => `[${answer[0]}]${answer.slice(1)}`).join(', ')}: `,
      );
      const size = await readSome(this.fd, line);
      if (size === 0) {
        this.show('\n');
        return undefined;
      }
      const typed = line.toString('utf8', 0, size).trim().toLowerCase();
      const answer = answers.find((candidate) => typed !== '' && candidate.startsWith(typed));
      if (answer) return answer;
    }
  }
}
