// `--confirm`: shows each file's diff, and takes one key.
import type { BytePath } from '../../../base/paths.js';
import type { Rename } from '../../../edit/rename/plan.js';
import type { Reviewer, ReviewState } from '../../../edit/review/reviewer.js';
import type { SelectedFile } from '../../../edit/select/selector.js';
import type { Engine } from '../../../engine/engine.js';
import { discard, pump, watchedBy } from '../../../stream/pump.js';
import { fileSource } from '../../../stream/source.js';
import type { CommandIo } from '../../output/command-io.js';
import { DiffSink, pathInDiff, withHeader } from '../../../run/preview/preview.js';
import { colouredDiff, shownName } from '../../output/coloured-diff.js';
import { ExcerptSink } from '../../output/excerpts.js';
import { shortened } from '../../output/match-in-context.js';
import { KeyPrompt } from '../../terminal/key-prompt.js';

const LONGEST_LINE = 1000;

/** A changed line that is longer, as in minified code, would push its changes off the screen. */
function changesLongLine(diff: string): boolean {
  return diff.split('\n').some((line) => line.length > LONGEST_LINE && /^[-+]/.test(line));
}

export class Confirmation implements Reviewer {
  state: ReviewState = 'asking';
  private readonly prompt = new KeyPrompt('--confirm');
  private readonly diffs = new DiffSink();

  constructor(
    private readonly engine: Engine,
    private readonly io: CommandIo,
  ) {}

  async reviewFile(file: SelectedFile, path: BytePath): Promise<boolean> {
    if (this.state !== 'asking') return this.state === 'all';
    const { engine, diffs } = this;
    const excerpts = new ExcerptSink();
    await pump(fileSource(file.readAt), watchedBy(engine, [diffs, excerpts]), discard);
    const result = withHeader(diffs.body(engine.count), pathInDiff(file.path));
    this.io.progress.clear();
    const name = shownName(path);
    // A diff too long for memory comes in several pieces, and is too long to read.
    const [diff = '', more] = 'diff' in result ? result.diff : [];
    if ('remark' in result) this.prompt.show(`${name}: ${result.remark}\n`);
    else if (more !== undefined || changesLongLine(diff)) this.prompt.show(excerpts.describe(name));
    else this.prompt.show(colouredDiff(diff, (text) => shortened(text, LONGEST_LINE)));
    return this.ask(`Change ${name}?`);
  }

  async reviewRename({ path, newName }: Rename): Promise<boolean> {
    return this.state === 'asking'
      ? this.ask(`Rename ${shownName(path)} to ${shownName(newName)}?`)
      : this.state === 'all';
  }

  private async ask(question: string): Promise<boolean> {
    const answer = (await this.prompt.askWord(question, ['yes', 'no', 'all', 'quit'])) ?? 'quit';
    if (answer === 'all' || answer === 'quit') this.state = answer;
    return answer === 'yes' || answer === 'all';
  }
}
