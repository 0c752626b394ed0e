// The journal's lines, written and read. docs/journal.md describes the format.
import { defined } from '../../base/assert.js';
import { attempt, MulchError } from '../../base/errors.js';
import { isProcessMark, type ProcessMark } from '../../base/host.js';
import type { BytePath } from '../../base/paths.js';

export const JOURNAL_VERSION = 1;

export interface JournalHeader {
  readonly mulchJournal: typeof JOURNAL_VERSION;
  readonly directory: BytePath;
  readonly started: string;
  readonly command: string;
  readonly token: string;
  readonly process: ProcessMark;
}

export interface JournalEdit {
  readonly path: BytePath;
  readonly backup: BytePath;
  /** SHA-256 of the content before and after. */
  readonly old: string;
  readonly new: string;
  /** The backup's modification time in milliseconds, unless it could not be set. */
  readonly time?: number;
  readonly keepInode?: boolean;
}

export type JournalLine =
  | { readonly type: 'directory'; readonly path: BytePath }
  | ({ readonly type: 'edit' } & JournalEdit)
  | { readonly type: 'void'; readonly backup: BytePath }
  | { readonly type: 'settled' }
  | { readonly type: 'end'; readonly changed: number };

export interface RecordedEdit extends JournalEdit {
  /** False if the run was stopped before it could say whether the edit took place. */
  settled: boolean;
}

export interface RunRecord {
  /** Missing if the run was stopped before its first line was whole. */
  readonly header: JournalHeader | undefined;
  /** Where temporary files may lie. */
  readonly directories: BytePath[];
  /** The edits that are still to be undone, oldest first. */
  readonly edits: RecordedEdit[];
  /** How many files were changed, if the run came to its end. */
  readonly changed: number | undefined;
}

export function formatLine(line: JournalHeader | JournalLine): string {
  return `${JSON.stringify(line)}\n`;
}

type Fields = Readonly<Record<string, unknown>>;

const fits = (value: unknown, form: RegExp): boolean =>
  typeof value === 'string' && form.test(value);
const isPath = (value: unknown): boolean => fits(value, /^\/[^\0\u0100-\uffff]*$/);
const isHash = (value: unknown): boolean => fits(value, /^[0-9a-f]{64}$/);

const IS_VALID = new Map<unknown, (line: Fields) => boolean>([
  ['directory', (line): boolean => isPath(line.path)],
  [
    'edit',
    (line): boolean =>
      isPath(line.path) && isPath(line.backup) && isHash(line.old) && isHash(line.new),
  ],
  ['void', (line): boolean => isPath(line.backup)],
  ['settled', (): boolean => true],
  ['end', (line): boolean => typeof line.changed === 'number'],
]);

function fieldsOf(text: string): Fields {
  return (attempt((): unknown => JSON.parse(text)) ?? {}) as Fields;
}

function damaged(lineNumber: number): MulchError {
  return new MulchError(
    'JOURNAL',
    `line ${lineNumber} of this journal is damaged; it is left alone, but restbak FILESPEC and restbak --run ID work without it`,
  );
}

function parseHeader(text: string): JournalHeader {
  const fields = fieldsOf(text);
  const { mulchJournal: version, directory, started, command, token } = fields;
  if (typeof version === 'number' && version !== JOURNAL_VERSION) {
    const reason = `this journal has format version ${version}, which this release does not know`;
    throw new MulchError('JOURNAL', `${reason}; it is left alone`);
  }
  const texts =
    typeof started === 'string' && typeof command === 'string' && fits(token, /^[0-9a-z]+$/);
  if (version !== JOURNAL_VERSION || !texts || !isPath(directory) || !isProcessMark(fields.process))
    throw damaged(1);
  return fields as unknown as JournalHeader;
}

export function parseJournal(text: string): RunRecord {
  // What follows the last line end is a write that was cut short.
  const [first, ...rest] = text.split('\n').slice(0, -1);
  const header = first === undefined ? undefined : parseHeader(first);
  const directories: BytePath[] = [];
  const edits = new Map<BytePath, RecordedEdit>();
  let unsettled: RecordedEdit[] = [];
  let changed: number | undefined;
  rest.forEach((lineText, index) => {
    const fields = fieldsOf(lineText);
    if (!IS_VALID.get(fields.type)?.(fields)) throw damaged(index + 2);
    const line = fields as unknown as JournalLine;
    if (line.type === 'directory') directories.push(line.path);
    else if (line.type === 'void') edits.delete(line.backup);
    else if (line.type === 'end') changed = line.changed;
    else if (line.type === 'edit') {
      unsettled.push({ ...line, settled: false });
      edits.set(line.backup, defined(unsettled.at(-1)));
    } else {
      for (const edit of unsettled) edit.settled = true;
      unsettled = [];
    }
  });
  return { header, directories, edits: [...edits.values()], changed };
}
