// What the lines of a journal add up to: its directories, and which of its steps are still to be undone.
import { defined } from '../base/assert.js';
import type { BytePath } from '../base/paths.js';
import type { DirectoryLine, JournalLine, TwoNames } from './format.js';
import type { RecordedDirectory } from './steps.js';

const FLAG = { void: 1, untimed: 2, unsettled: 4 } as const;

export class JournalState {
  /** How many files were changed, if the run came to its end. */
  changed: number | undefined;
  /** How many steps are still to be undone. */
  openSteps = 0;
  hasRenames = false;
  hasEdits = false;
  /** A directory that was being moved entry by entry when the run, or its undo, was stopped. */
  split: TwoNames | undefined;
  readonly directories: RecordedDirectory[] = [];
  /** Directories below which a power cut may have left temporary files that `directories` do not show. */
  readonly trees: BytePath[] = [];
  /** For each step, its FLAGs. */
  private readonly flags: number[] = [];
  private settledSteps = 0;

  constructor(private readonly expectedPathOf: (line: Omit<DirectoryLine, 'type'>) => BytePath) {}

  has(step: number, flag: keyof typeof FLAG): boolean {
    return ((this.flags[step] ?? FLAG.void) & FLAG[flag]) !== 0;
  }

  isSettled(step: number): boolean {
    return step < this.settledSteps && !this.has(step, 'unsettled');
  }

  add(line: JournalLine): void {
    switch (line.type) {
      case 'directory': {
        const { identity, mode, path: formerPath } = line;
        const expectedPath = this.expectedPathOf(line);
        this.directories.push({ identity, mode, formerPath, expectedPath });
        break;
      }
      case 'split':
      case 'joined':
        this.split = line.type === 'split' ? line : undefined;
        break;
      case 'tree':
        this.trees.push(this.expectedPathOf(line));
        break;
      case 'edit':
      case 'move':
      case 'mkdir':
      case 'rmdir':
      case 'rename':
        this.hasRenames ||= line.type !== 'edit';
        this.hasEdits ||= line.type === 'edit';
        this.flags.push(0);
        this.openSteps++;
        break;
      case 'settled':
        this.settledSteps = this.flags.length;
        break;
      case 'end':
        this.changed = line.changed;
        break;
      default:
        if (this.has(line.step, 'void')) break;
        this.flags[line.step] = defined(this.flags[line.step]) | FLAG[line.type];
        if (line.type === 'void') this.openSteps--;
    }
  }
}
