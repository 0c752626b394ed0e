// Knows whose turn it is in a run, for the sake of a caller's replacement function.
import type { BytePath } from '../base/paths.js';
import { asMatchInfo } from '../engine/replacer.js';
import type { Replacer } from '../rules/rule.js';
import { textOfPath } from './results.js';

/** @internal */
export class Turns {
  private path = '' as BytePath;
  private isName = false;
  private functions = 0;
  private readonly answers = new Map<BytePath, Map<string, ReturnType<Replacer>>>();

  /** A run that `readsTwice` keeps each answer until its file is done, so that a function is asked once for each match. */
  constructor(private readonly readsTwice: boolean) {}

  begin(path: BytePath, isName = false): void {
    [this.path, this.isName] = [path, isName];
  }

  forget(path: BytePath): void {
    this.answers.delete(path);
  }

  serving(replace: Replacer): Replacer {
    const number = this.functions++;
    return (match, ...groups) => {
      const ask = (): ReturnType<Replacer> =>
        replace(asMatchInfo({ ...match, path: textOfPath(this.path) }), ...groups);
      if (!this.readsTwice || this.isName) return ask();
      const known = this.answers.get(this.path) ?? new Map<string, ReturnType<Replacer>>();
      const key = JSON.stringify([number, match.offset, match.text, groups]);
      const answer = known.get(key) ?? ask();
      // The caller may use its own buffer again for the next match.
      this.answers.set(
        this.path,
        known.set(key, answer instanceof Uint8Array ? Buffer.from(answer) : answer),
      );
      return answer;
    };
  }
}
