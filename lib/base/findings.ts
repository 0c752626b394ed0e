// What the engine and a run find, as plain data. The commands and the library each put a finding into their
// own words, because a remedy is a flag for the one and an option for the other.

type NoFacts = object;

/** Names one undo. */
export interface UndoCall {
  readonly directory?: string;
  readonly run?: number;
  readonly force?: boolean;
}

/** One thing that an unclear rule may mean, and how to say it. */
export interface Rewrite {
  /** It follows the word "for". */
  readonly meaning: string;
  /** What to write in place of the unclear text. */
  readonly text?: string;
  /** The switch to add. */
  readonly option?: 'verbatim' | 'multiline';
}

/** An `option` is named as in the library. */
export interface OptionFacts {
  'conflicting-options': { option: string; other: string };
  'not-a-range': { option: string; given: string };
  'empty-range': { option: string; given: string };
  'not-a-count': { option: string; least: number };
  'unknown-style': { given: string; known: readonly string[] };
  'unknown-line-end': { given: string };
  'bad-placeholder-form': { given: string };
  'values-without-form': { option: string };
  'no-own-rules': { option: string };
  'no-bom-in-encoding': { encoding: string };
  'unreachable-expectation': { because: 'maxCount' | 'expect' };
  'empty-not-in': NoFacts;
  'records-without-pattern': NoFacts;
  'line-zero': NoFacts;
  'auto-without-file': NoFacts;
  'no-rule-for-names': NoFacts;
  'about-contents-only': { what: 'lines' | 'added-rules' | 'expectations' };
}

export interface RuleFacts {
  'unclear-rule': { cause: Message; rewrites: readonly Rewrite[] };
  'pattern-across-lines': { typed: string; choosesLines: boolean };
  'escape-across-lines': { letter: string };
  'escape-in-text': { escape: string; word?: string; meaning: string; inHex: string };
  'word-as-delimiter': { rule: string; other: string; isCounting: boolean };
  'reversed-twice': NoFacts;
  'too-many-passes': NoFacts;
  'styles-of-bytes': NoFacts;
  'case-of-bytes': NoFacts;
  'append-with-group': NoFacts;
  'reserved-characters': { ranges: string };
  'partial-characters': { encoding: string };
  'neither-switch-nor-file': { given: string };
}

export interface ContentFacts {
  compressed: { format: string; reader: string };
  'doubled-crs': NoFacts;
  'other-normal-form': { typed: string; found: string };
  'rule-in-code-page': NoFacts;
  'input-not-utf8': NoFacts;
  'high-bytes-in-pattern': NoFacts;
  'bytes-in-wide-text': { encoding: string; rule: number };
  'wide-text-without-bom': { guess: string; hasNoMatch: boolean };
  'stretch-without-end': NoFacts;
  'held-line': { isForStretch: boolean };
  /** `reason` is that for which the file would be skipped, had it not been named. */
  'not-text': { reason: string };
  /** `message` is the template's own. */
  'no-value': { name: string; message?: string; hasUnreadFile?: boolean };
  'faulty-placeholder': { name: string };
  'value-not-utf8': { name: string };
  'not-copied': { isLink: boolean };
  'is-a-directory': NoFacts;
  /** The search would have matched under another reading of the call. */
  'would-match': { reading: ReadingName; canIgnoreCase?: boolean };
}

export type ReadingName =
  | 'without-other-rules'
  | 'all-lines'
  | 'within-words'
  | 'within-exceptions'
  | 'with-escapes'
  | 'any-line-end'
  | 'across-lines'
  | 'other-normal-form'
  | 'any-case'
  | 'as-pattern'
  | 'as-plain-string'
  | 'as-basic-pattern'
  | 'any-space'
  | 'any-space-and-case'
  | 'any-case-in-all-lines';

/** A `cause` is the system's own reason. */
export interface EditFacts {
  'other-hard-links': { links: number };
  'no-attributes-kept': NoFacts;
  'unreadable-acl': NoFacts;
  /** `file` is the name of the ignore file. */
  'unprotected-by-edit': { entry: string; file: string; isLeft: boolean };
  'unprotected-by-move': { from: string; to: string; file: string; more: number };
  'cannot-replace': { cause: string; isRefused: boolean };
  'cannot-replace-output': { cause: string; path: string };
  'no-backup-possible': { cause: string; isInStore: boolean };
  'no-room-for-draft': { cause: string };
  'journal-needed': { cause: string; isForNames: boolean };
  'journal-unwritable': { cause: string; loses: 'store' | 'names' | 'undo' };
  'exposed-copy': { path: string; copy: string; isBackup: boolean };
  'output-exists': NoFacts;
  'case-of-folder': NoFacts;
  'folders-spell-old': { folders: string };
  'left-under-other-name': { why: string; name: string };
  'submodule-path-edited': { file: string; submodule: string };
  'would-break-git': {
    what: string;
    path: string;
    newPath: string;
    from: string;
    to: string;
    name: string;
  };
}

export interface UndoFacts {
  'no-run-here': { above?: string; predecessor?: number };
  'newer-run-below': {
    run: number;
    command: string;
    newer: number;
    newerCommand: string;
    directory: string;
  };
  'no-such-run': { run: number };
  'nothing-to-restore': { run: number; what: string; isDropped: boolean };
  'other-directory': NoFacts;
  'backup-gone': { backup: string };
  'backup-changed': { backup: string };
  'edited-since': { isRenamedBack: boolean };
  'backup-kept': { backup: string; because: 'changed' | 'changed-in-store' | 'time' | 'stopped' };
  'renamed-entry-differs': { name: string };
  'renamed-entry-gone': { stranger?: string };
  'old-name-taken': { name: string };
  'stopped-in-swap': { run: number; path: string; name: string };
  'undo-unrecorded': { run: number };
  'run-out-of-reach': { run: number };
  'renamed-again': { run: number };
  'changed-by-later-run': { run: number; directory?: string };
  'moved-and-copied': { run: number; recorded: string; moved: string; hasMoves: boolean };
  'damaged-journal': { line: number };
}

interface Facts extends OptionFacts, RuleFacts, ContentFacts, EditFacts, UndoFacts {}

export type Finding = {
  [Kind in keyof Facts]: Readonly<{ kind: Kind } & Facts[Kind]>;
}[keyof Facts];

/** A string states a bare fact, to which no caller has anything to add. */
export type Message = Finding | string;

export type Wording = (finding: Finding) => string;

// An Error must have its message when it is made, so the entry point hands its wording down once. Another
// thread has none: it sends findings, and leaves a task that fails to the main thread.
let wording: Wording = (finding) => JSON.stringify(finding);

/** Returns the wording that held before. */
export function useWording(next: Wording): Wording {
  const before = wording;
  wording = next;
  return before;
}

export function inWords(message: Message): string {
  return typeof message === 'string' ? message : wording(message);
}
