import { specOf } from '../../dist/lib/run/engine-spec.js';
import { Scanner } from '../../dist/lib/run/scan/scanner.js';
import { filesOf } from '../../dist/lib/run/scan/task-result.js';
import { taskOf } from '../../dist/lib/run/scan/task.js';

/** Returns a function that scans some paths as one task, and gives what was found out about each. */
export function scannerOf(subject) {
  const scanner = new Scanner({
    subject: Array.isArray(subject) ? subject.map(specOf) : subject,
    taking: {},
    wants: 'counts',
  });
  return async (paths) =>
    [...filesOf(await scanner.scan(taskOf(paths, true)))].map(({ examined }) => examined);
}
