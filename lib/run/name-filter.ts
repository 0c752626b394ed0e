// Rules out the entries that a run which renames has nothing to say about, as the search ahead does for contents.
//
// An entry matters if a rule, or a search for leftovers, matches in any text that the namer is shown of it:
// its name, the name of a directory above it, or its path, also with dots for the slashes. Those texts are
// searched together, and one by one only if that finds something.
import { attempt } from '../base/errors.js';
import { directoryOf, joinPath, nameOf, relativePath, type BytePath } from '../base/paths.js';
import { currentDirectory } from '../disk/lookup.js';
import type { Target } from '../edit/outcome.js';
import type { Directories, Directory } from '../edit/select/directories.js';
import type { Engine } from '../engine/engine.js';
import { engineFrom, specOf, type EngineSpec } from './engine-spec.js';

// Such a name may be in Unicode's other form, or would not stay one line.
const UNUSUAL = /[^ -~]/;

export class NameFilter {
  private readonly engines: Engine[];
  private readonly here = currentDirectory();
  /** The path from here of each directory, unless that path matters itself. */
  private readonly quietPaths = new Map<Directory, BytePath | undefined>();

  constructor(
    searches: readonly EngineSpec[],
    private readonly directories: Directories,
    private readonly isMove: boolean,
  ) {
    // The rule for a dotted name also serves its folders, which no option narrows.
    const widest = { word: false, notIn: undefined, maxCount: undefined, expectEach: undefined };
    this.engines = searches.map((spec) =>
      engineFrom(specOf(spec), { ...widest, encoding: undefined, countOnly: true }),
    );
  }

  /** Those of the targets that do not matter. */
  quietAmong(targets: readonly Target[]): Set<Target> {
    const texts: string[] = [];
    const plain = targets.filter(({ path }) => this.addTextsOf(path, texts));
    if (!this.matchesIn(texts)) return new Set(plain);
    return new Set(
      plain.filter(({ path }) => {
        const own: string[] = [];
        return this.addTextsOf(path, own) && !this.matchesIn(own);
      }),
    );
  }

  /** Returns false if the entry matters for another reason. */
  private addTextsOf(path: BytePath, texts: string[]): boolean {
    const name = nameOf(path);
    const directory = attempt(() => this.directories.at(directoryOf(path)));
    if (!directory || UNUSUAL.test(name) || this.directories.reasonIn(directory, name))
      return false;
    const above = this.quietPathOf(directory);
    if (above === undefined) return false;
    texts.push(name);
    if (this.isMove) texts.push(...this.formsOf(joinPath(above, name)));
    return true;
  }

  private formsOf(path: BytePath): string[] {
    return [path, `.${path.replaceAll('/', '.')}.`];
  }

  private quietPathOf(directory: Directory): BytePath | undefined {
    if (!this.quietPaths.has(directory)) {
      const path = relativePath(this.here, directory.real);
      const texts = [...path.split('/'), `${path}/`, ...this.formsOf(path)];
      this.quietPaths.set(
        directory,
        UNUSUAL.test(path) || this.matchesIn(texts) ? undefined : path,
      );
    }
    return this.quietPaths.get(directory);
  }

  private matchesIn(texts: readonly string[]): boolean {
    const joined = Buffer.from(`${texts.join('\n')}\n`, 'latin1');
    return this.engines.some((engine) =>
      engine.mayJoin(joined)
        ? engine.countIn(joined) > 0
        : texts.some((text) => engine.countIn(Buffer.from(text, 'latin1')) > 0),
    );
  }
}
