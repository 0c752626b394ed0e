// What the main thread sends to the others, and gets back. All of it is plain data.
import type { PartCounts } from '../../engine/parts.js';
import type { EngineSpec } from '../engine-spec.js';
import type { ScanQuery } from '../scan/scanner.js';
import type { TaskResult } from '../scan/task-result.js';
import type { Task } from '../scan/task.js';

export interface BlockSetup {
  readonly engine: EngineSpec;
  readonly countOnly: boolean;
  readonly tracksIdle: boolean;
}

/** Whole lines from the middle of an input, and room for what becomes of them. Both are in shared memory. */
export interface BlockTask {
  readonly input: Uint8Array;
  readonly output: Uint8Array;
}

export type BlockReply = { readonly size: number; readonly counts: PartCounts } | 'too large';

/** What a thread needs before it can do the tasks of one kind. It is sent once. */
export type ThreadJob =
  | { readonly kind: 'scan'; readonly query: ScanQuery }
  | { readonly kind: 'block'; readonly setup: BlockSetup };

export interface Tasks {
  readonly scan: { readonly task: Task; readonly reply: TaskResult };
  readonly block: { readonly task: BlockTask; readonly reply: BlockReply };
}

export interface ThreadMessage {
  readonly kind: ThreadJob['kind'];
  readonly task: Tasks[ThreadJob['kind']]['task'];
  readonly job: ThreadJob | undefined;
}
