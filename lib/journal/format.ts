// The lines of a journal of format version 3, which docs/journal.md describes. Version 2 has `rename`
// lines where this has `move`, and is otherwise a part of it.
import { MulchError, parseJson } from '../base/errors.js';
import { isProcessMark, type ProcessMark } from '../base/host.js';
import type { BytePath } from '../base/paths.js';
import type { Access } from '../disk/access.js';
import type { DirectoryIdentity } from '../disk/identity.js';
import type { Stats, Times } from '../disk/metadata.js';

export const JOURNAL_VERSION = 3;

export interface JournalHeader {
  readonly mulchJournal: number;
  readonly directory: BytePath;
  /** Version 1 has none. */
  readonly identity?: DirectoryIdentity;
  readonly started: string;
  readonly command: string;
  readonly token: string;
  readonly process: ProcessMark;
}

/** What a copy in the store does not have itself. Large numbers are decimal text. */
export interface StoredMetadata {
  readonly inode: string;
  readonly uid: number;
  readonly gid: number;
  readonly mode: number;
  readonly atimeNs: string;
  readonly mtimeNs: string;
  /** Values are base64. */
  readonly attributes?: Readonly<Record<string, string>>;
}

export interface DirectoryLine {
  readonly type: 'directory';
  readonly path: BytePath;
  readonly identity?: DirectoryIdentity;
  /** Its permissions. */
  readonly mode?: number;
}

export interface EditLine {
  readonly type: 'edit';
  /** The number of a directory line, counted from 0. */
  readonly in: number;
  readonly name: BytePath;
  /** When the edit was announced, in milliseconds. It orders the edits of one file across runs. */
  readonly at: number;
  /** SHA-256 of the content before and after. */
  readonly old: string;
  readonly new: string;
  /** The name of a backup beside the file, or what goes with one in the store. */
  readonly backup: BytePath | StoredMetadata;
  /** The modification time of a backup beside the file, in milliseconds. */
  readonly time?: number;
  readonly keepInode?: boolean;
}

/** A name in one directory, and another name in the same or another one. */
export interface TwoNames {
  readonly in: number;
  readonly name: BytePath;
  readonly into: number;
  readonly to: BytePath;
}

/** What an entry that was moved is known by. */
export interface Marks {
  /** Its inode number and its time of birth, as in the identity of a directory. */
  readonly id: string;
  readonly isDirectory?: boolean;
  /** The digests of its content before the run and when it was moved, if it could be read. */
  readonly before?: string;
  readonly after?: string;
  /** `after` is a digest of sizes and times, because the content could not be read or must not be recorded. */
  readonly byMetadata?: boolean;
}

export interface MoveLine extends TwoNames, Marks {
  readonly type: 'move';
  readonly at: number;
}

export interface FolderLine {
  readonly type: 'mkdir' | 'rmdir';
  readonly in: number;
  readonly name: BytePath;
  readonly at: number;
  /** For `rmdir`: what the directory had. */
  readonly metadata?: StoredMetadata;
}

/** Only in version 2. */
export interface RenameLine {
  readonly type: 'rename';
  readonly in: number;
  readonly name: BytePath;
  readonly to: BytePath;
  readonly at: number;
  readonly inode: string;
  readonly isDirectory?: boolean;
}

/** Steps are numbered together, from 0. */
export type StepLine = EditLine | MoveLine | FolderLine | RenameLine;

export function isStepLine(line: JournalLine): line is StepLine {
  return ['edit', 'move', 'mkdir', 'rmdir', 'rename'].includes(line.type);
}

export type JournalLine =
  | DirectoryLine
  | StepLine
  | ({ readonly type: 'split' } & TwoNames)
  | { readonly type: 'tree'; readonly path: BytePath }
  | { readonly type: 'void' | 'untimed' | 'unsettled'; readonly step: number }
  | { readonly type: 'settled' | 'joined' }
  | { readonly type: 'end'; readonly changed: number };

export function formatLine(line: object): string {
  return `${JSON.stringify(line)}\n`;
}

export type Fields = Readonly<Record<string, unknown>>;

const fits = (value: unknown, form: RegExp): boolean =>
  typeof value === 'string' && form.test(value);
const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && Number(value) >= 0;
const isName = (value: unknown): boolean => fits(value, /^(?!\.\.?$)[^/\0\u0100-\uffff]+$/);
const isInteger = (value: unknown): boolean => fits(value, /^-?\d+$/);
export const isPath = (value: unknown): boolean => fits(value, /^\/[^\0\u0100-\uffff]*$/);
export const isHash = (value: unknown): boolean => fits(value, /^[0-9a-f]{64}$/);

function isIdentity(value: unknown): boolean {
  const { id, device } = (value ?? {}) as Fields;
  return fits(id, /^\d+-\d+$/) && isInteger(device);
}

function isStoredMetadata(value: unknown): boolean {
  const { inode, uid, gid, mode, atimeNs, mtimeNs, attributes } = (value ?? {}) as Fields;
  return (
    [inode, atimeNs, mtimeNs].every(isInteger) &&
    [uid, gid, mode].every(isCount) &&
    Object.values(attributes ?? {}).every((text) => typeof text === 'string')
  );
}

function isValid(line: Fields): boolean {
  const isStep = isCount(line.in) && isName(line.name) && typeof line.at === 'number';
  const hasSecondName = isCount(line.into) && isName(line.to);
  switch (line.type) {
    case 'directory':
      return isPath(line.path) && isIdentity(line.identity) && isCount(line.mode ?? 0);
    case 'tree':
      return isPath(line.path);
    case 'edit':
      return (
        isStep &&
        isHash(line.old) &&
        isHash(line.new) &&
        (isName(line.backup) || isStoredMetadata(line.backup))
      );
    case 'move':
      return (
        isStep &&
        hasSecondName &&
        fits(line.id, /^\d+-\d+$/) &&
        [line.before, line.after].every((hash) => hash === undefined || isHash(hash))
      );
    case 'split':
      return isCount(line.in) && isName(line.name) && hasSecondName;
    case 'mkdir':
      return isStep;
    case 'rmdir':
      return isStep && isStoredMetadata(line.metadata);
    case 'rename':
      return isStep && isName(line.to) && isInteger(line.inode);
    case 'void':
    case 'untimed':
    case 'unsettled':
      return isCount(line.step);
    case 'end':
      return isCount(line.changed);
    default:
      return line.type === 'settled' || line.type === 'joined';
  }
}

export function fieldsOf(text: string): Fields {
  return (parseJson(text) ?? {}) as Fields;
}

export function damaged(lineNumber: number): MulchError {
  return new MulchError('JOURNAL', { kind: 'damaged-journal', line: lineNumber });
}

export function parseHeader(text: string): JournalHeader {
  const fields = fieldsOf(text);
  const { mulchJournal: version, directory, identity, started, command, token } = fields;
  if (typeof version === 'number' && ![1, 2, JOURNAL_VERSION].includes(version)) {
    const reason = `this journal has format version ${version}, which this release does not know`;
    throw new MulchError('JOURNAL', `${reason}; it is left alone`);
  }
  const hasTexts =
    typeof started === 'string' && typeof command === 'string' && fits(token, /^[0-9a-z]+$/);
  const hasPlace =
    isPath(directory) && (version === 1 || (typeof version === 'number' && isIdentity(identity)));
  if (!hasTexts || !hasPlace || !isProcessMark(fields.process)) throw damaged(1);
  return fields as unknown as JournalHeader;
}

/** The lines that follow the header. */
export function* parseLines(texts: Iterable<string>): Generator<JournalLine> {
  let lineNumber = 1;
  let directories = 0;
  for (const text of texts) {
    const fields = fieldsOf(text);
    lineNumber++;
    const highest = Math.max(Number(fields.in ?? -1), Number(fields.into ?? -1));
    if (!isValid(fields) || !(highest < directories)) throw damaged(lineNumber);
    if (fields.type === 'directory') directories++;
    yield fields as unknown as JournalLine;
  }
}

export function toStoredMetadata({ ino, atimeNs, mtimeNs }: Stats, access: Access): StoredMetadata {
  const { uid, gid, mode } = access;
  const values = [...access.attributes].flatMap(([name, value]) =>
    value ? [[name, value.toString('base64')] as const] : [],
  );
  const attributes = values.length > 0 ? Object.fromEntries(values) : undefined;
  return {
    inode: String(ino),
    uid,
    gid,
    mode,
    atimeNs: String(atimeNs),
    mtimeNs: String(mtimeNs),
    attributes,
  };
}

export function fromStoredMetadata(stored: StoredMetadata): { access: Access; times: Times } {
  const { uid, gid, mode, atimeNs, mtimeNs } = stored;
  const values = Object.entries(stored.attributes ?? {});
  const attributes = new Map(values.map(([name, text]) => [name, Buffer.from(text, 'base64')]));
  return {
    access: { uid, gid, mode, attributes },
    times: { atimeNs: BigInt(atimeNs), mtimeNs: BigInt(mtimeNs) },
  };
}
