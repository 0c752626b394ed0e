// The steps of a run as an undo sees them, with each path as it is today.
import type { BytePath } from '../base/paths.js';
import type { DirectoryIdentity } from '../disk/identity.js';
import type { Marks, StoredMetadata } from './format.js';

/** A directory in which the run worked, as the journal has it. */
export interface RecordedDirectory {
  /** Version 1 recorded none. */
  readonly identity?: DirectoryIdentity;
  /** Its permissions during the run. Older journals do not have them. */
  readonly mode?: number;
  /** The path under which the run knew it. */
  readonly formerPath: BytePath;
  /** That path after any move of the directory in which the run was started. */
  readonly expectedPath: BytePath;
}

/** Such a directory, with the path that it has now. */
export interface RunDirectory extends RecordedDirectory {
  readonly path: BytePath;
  /** The directory at that path has the recorded identity. */
  readonly hasIdentity?: boolean;
  /** It is not at the expected path, because of renames of this very run that are still to be undone. */
  readonly isRenamed?: boolean;
}

export interface Step {
  readonly step: number;
  readonly directory: RunDirectory;
  readonly path: BytePath;
  readonly at: number;
  /** False if the run was stopped before it could say whether the step took place. */
  readonly settled: boolean;
}

export interface RecordedEdit extends Step {
  readonly backup: BytePath;
  /** Set for a backup in the store. */
  readonly stored?: StoredMetadata;
  readonly old: string;
  readonly new: string;
  /** The modification time that a backup beside the file must have, if that could be set. */
  readonly time?: number;
  readonly keepInode: boolean;
}

export interface RecordedMove extends Step, Marks {
  readonly into: RunDirectory;
  readonly to: BytePath;
  /** The hidden name under which the entry may wait for another to make way. */
  readonly via: BytePath;
  /** A journal of version 2 knows too little to tell the entry from another one with its name. */
  readonly isVersion2?: boolean;
  /** Version 2 took a second step for an entry that waited under a hidden name. */
  readonly secondStep?: number;
}

/** A directory that the run has made, or with `metadata` one that it has removed. */
export interface RecordedFolder extends Step {
  readonly metadata: StoredMetadata | undefined;
}

/** A line of the journal that is a step, with its place among the others. */
export interface NumberedLine<Line> {
  readonly line: Line;
  readonly step: number;
  /** The steps of one round were announced together. Later rounds have higher numbers. */
  readonly round: number;
  readonly settled: boolean;
}
