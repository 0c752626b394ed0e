// Calls the replacement functions of an edit in place. It tells them the file's path, and sees to it that a
// run which reads a file more than once still calls them once for each match.
import type { BytePath } from '../../base/paths.js';
import { asMatchInfo } from '../../engine/replacer.js';
import type { Replacer } from '../../rules/rule.js';
import { textOfPath } from '../results.js';

/** @internal */
export class ReplacerCalls {
  private path = '' as BytePath;
  private isName = false;
  private functions = 0;
  private readonly results = new Map<BytePath, Map<string, ReturnType<Replacer>>>();

  /** In a run that `rereads` its files, each result is kept until its file is done. */
  constructor(private readonly rereads: boolean) {}

  begin(path: BytePath, isName = false): void {
    [this.path, this.isName] = [path, isName];
  }

  forget(path: BytePath): void {
    this.results.delete(path);
  }

  wrap(replace: Replacer): Replacer {
    const number = this.functions++;
    return (match, ...groups) => {
      const call = (): ReturnType<Replacer> =>
        replace(asMatchInfo({ ...match, path: textOfPath(this.path) }), ...groups);
      if (!this.rereads || this.isName) return call();
      const known = this.results.get(this.path) ?? new Map<string, ReturnType<Replacer>>();
      const key = JSON.stringify([number, match.offset, match.text, groups]);
      const result = known.get(key) ?? call();
      // The caller may use its own buffer again for the next match.
      known.set(key, result instanceof Uint8Array ? Buffer.from(result) : result);
      this.results.set(this.path, known);
      return result;
    };
  }
}
