import type { MulchError } from '../base/errors.js';
import { toBytePath, type BytePath } from '../base/paths.js';
import { untilAborted } from '../base/scheduling.js';
import { isData } from '../base/utf8.js';
import { Editor } from '../edit/editor.js';
import type { EditOptions, Outcome } from '../edit/outcome.js';
import { Engine } from '../engine/engine.js';
import { toRules, type MulchOptions, type Rules } from './replace.js';

type Path = string | Uint8Array;

export interface EditInPlaceOptions extends MulchOptions, EditOptions {
  /** Record the call, so that `restbak` in the current directory can undo it. Default: true. */
  readonly journal?: boolean;
  /** Edit binary files without a warning. */
  readonly binary?: boolean;
  /** Only find out what would change. */
  readonly dryRun?: boolean;
}

export interface EditResult {
  readonly path: string;
  readonly status: 'changed' | 'unchanged' | 'skipped' | 'failed';
  readonly count: number;
  readonly backup?: string;
  /** Why the file failed; on a changed file, what went wrong after it took its new content. */
  readonly error?: MulchError;
  readonly warnings: readonly string[];
}

const textOf = (path: BytePath): string => Buffer.from(path, 'latin1').toString();

/**
 * Edits files as `mulch -i` does: atomically, synced and with backups. A file that fails does not
 * stop the others; look at each result. Only bad rules or options, or an abort, reject.
 */
export async function editInPlace(
  paths: Path | Iterable<Path> | AsyncIterable<Path>,
  rules: Rules,
  options: EditInPlaceOptions = {},
): Promise<EditResult[]> {
  const results: EditResult[] = [];
  const engine = new Engine(toRules(rules), options);
  const runWarnings = [...engine.ruleWarnings];
  const editor = new Editor(engine, {
    ...options,
    command: options.journal === false ? undefined : 'editInPlace()',
    onWarning: (message) => runWarnings.push(message),
    onOutcome({ path, status, count, backup, error, warnings = [] }: Outcome): void {
      results.push({
        path: textOf(path),
        status,
        count,
        backup: backup && textOf(backup),
        error,
        warnings: [...runWarnings.splice(0), ...warnings],
      });
    },
  });
  try {
    for await (const path of untilAborted(isData(paths) ? [paths] : paths, options.signal)) {
      await editor.add({ path: toBytePath(path), named: true });
    }
    await editor.flush();
  } finally {
    await editor.close();
  }
  return results;
}
