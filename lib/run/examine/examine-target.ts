// Takes one file of a selection as an edit would, and examines it unless the scan has.
import { disk } from '../../disk/calls.js';
import type { FileSelector } from '../../edit/select/selector.js';
import type { Target } from '../../edit/target.js';
import type { Examination } from './examination.js';
import type { Examiner, Hooks } from './examiner.js';
import { inputOfFile } from './input.js';

/** A file that the scan passes on. */
export interface Scanned extends Target {
  /** Set if the scan has found out all that its job wants to know. */
  readonly examined?: Examination;
}

/** For a file that the scan has examined. Undefined if it has come before under another name. */
export function admitted(
  target: Target,
  examined: Examination,
  selector: FileSelector,
): Examination | undefined {
  const verdict = selector.admit(target);
  return typeof verdict === 'object' ? examined : verdict && { skip: verdict, count: 0 };
}

/** Counts in the file. Undefined if it is passed over in silence. */
export async function examineTarget(
  target: Scanned,
  selector: FileSelector,
  examiner: Examiner,
  hooks: Hooks,
): Promise<Examination | undefined> {
  if (target.examined) return admitted(target, target.examined, selector);
  const file = selector.select(target);
  if (typeof file !== 'object') return file && { skip: file, count: 0 };
  try {
    return await examiner.examine(inputOfFile(file, target), {}, hooks);
  } finally {
    disk.close(file.fd);
  }
}
