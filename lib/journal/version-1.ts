// Reads a journal of format version 1 as if it were of version 2, and words the lines that an undo
// adds to one. The file itself keeps its version. It knew an edit by the path of its backup.
import { defined } from '../base/assert.js';
import { directoryOf, nameOf, type BytePath } from '../base/paths.js';
import {
  damaged,
  fieldsOf,
  isHash,
  isPath,
  type Fields,
  type JournalHeader,
  type JournalLine,
} from './format.js';

interface EditOfVersion1 {
  readonly path: BytePath;
  readonly backup: BytePath;
  readonly old: string;
  readonly new: string;
  readonly time?: number;
  readonly keepInode?: boolean;
}

function isEdit(fields: Fields): fields is Fields & EditOfVersion1 {
  const { type, path, backup } = fields;
  if (type !== 'edit' || !isPath(path) || !isPath(backup)) return false;
  return (
    isHash(fields.old) &&
    isHash(fields.new) &&
    directoryOf(path as BytePath) === directoryOf(backup as BytePath)
  );
}

export function* parseVersion1Lines(
  header: JournalHeader,
  texts: Iterable<string>,
): Generator<JournalLine> {
  const at = Date.parse(header.started);
  const directories = new Map<BytePath, number>();
  const steps = new Map<unknown, number>();
  let stepCount = 0;
  let lineNumber = 1;
  function* enter(path: BytePath): Generator<JournalLine> {
    if (directories.has(path)) return;
    directories.set(path, directories.size);
    yield { type: 'directory', path };
  }

  for (const text of texts) {
    const fields = fieldsOf(text);
    const { type } = fields;
    lineNumber++;
    // A second line for the same backup takes the place of the first.
    const earlier = steps.get(fields.backup);
    if (earlier !== undefined) yield { type: 'void', step: earlier };
    if (isEdit(fields)) {
      const { path, backup, old, time, keepInode } = fields;
      yield* enter(directoryOf(path));
      steps.set(backup, stepCount++);
      const place = {
        in: defined(directories.get(directoryOf(path))),
        name: nameOf(path),
        backup: nameOf(backup),
      };
      yield { type: 'edit', ...place, at, old, new: fields.new, time, keepInode };
    } else if (type === 'directory' && isPath(fields.path)) {
      yield* enter(fields.path as BytePath);
    } else if (type === 'settled') {
      yield { type };
    } else if (type === 'end' && typeof fields.changed === 'number') {
      yield { type, changed: fields.changed };
    } else if (type !== 'void' || !isPath(fields.backup)) {
      throw damaged(lineNumber);
    }
  }
}

export function version1Line(type: 'void' | 'unsettled', edit: EditOfVersion1): object {
  const { path, backup, old } = edit;
  return type === 'void'
    ? { type, backup }
    : { type: 'edit', path, backup, old, new: edit.new, keepInode: true };
}
