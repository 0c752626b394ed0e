// Rules out the entries that a run which renames has nothing to say about, as the scan does for contents.
//
// An entry matters if a rule, or a search for leftovers, matches in any text that the namer is shown of it:
// its name, the name of a directory above it, or its path, also with dots for the slashes. Those texts are
// searched together, and in ever smaller parts only if that finds something.
import { attempt } from '../../base/errors.js';
import { directoryOf, joinPath, nameOf, relativePath, type BytePath } from '../../base/paths.js';
import { currentDirectory } from '../../disk/lookup.js';
import type { Target } from '../../edit/target.js';
import type { Directories, Directory, DirectoryNames } from '../../edit/select/directories.js';
import type { Engine } from '../../engine/engine.js';
import { engineFrom, specOf, type EngineSpec } from '../engine-spec.js';

// Such a name may be in Unicode's other form, or would not stay one line.
const UNUSUAL = /[^ -~]/;

const dotted = (path: string): string => path.replaceAll('/', '.');

export class NameFilter {
  private readonly engines: Engine[];
  private readonly here = currentDirectory();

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
    const entries = new Map<Target, DirectoryNames>();
    for (const target of targets) {
      const name = nameOf(target.path);
      const directory = attempt(() => this.directories.at(directoryOf(target.path)));
      if (directory && !this.directories.reasonIn(directory, name))
        entries.set(target, { directory, names: [name] });
    }
    const quiet = (part: readonly [Target, DirectoryNames][]): Target[] => {
      if (!this.anyMatters(part.map(([, entry]) => entry))) return part.map(([target]) => target);
      const half = part.length >> 1;
      return half === 0 ? [] : [...quiet(part.slice(0, half)), ...quiet(part.slice(half))];
    };
    return new Set(quiet([...entries]));
  }

  /** For entries that the editor would not skip for their names. */
  anyMatters(groups: readonly DirectoryNames[]): boolean {
    const lines: string[] = [];
    let latest: { directory: Directory; path: BytePath } | undefined;
    for (const { directory, names } of groups) {
      if (latest?.directory !== directory) {
        const path = relativePath(this.here, directory.real);
        if (UNUSUAL.test(path)) return true;
        latest = { directory, path };
        lines.push(path.replaceAll('/', '\n'), `${path}/`, path, dotted(`/${path}/`));
      }
      if (UNUSUAL.test(names.join(''))) return true;
      lines.push(names.join('\n'));
      if (!this.isMove) continue;
      const above = joinPath(latest.path, '');
      const aboveDotted = dotted(`/${above}`);
      lines.push(above + names.join(`\n${above}`));
      lines.push(`${aboveDotted}${names.join(`.\n${aboveDotted}`)}.`);
    }
    return lines.length > 0 && this.matchesIn(lines.join('\n'));
  }

  private matchesIn(lines: string): boolean {
    const joined = Buffer.from(`${lines}\n`, 'latin1');
    return this.engines.some((engine) =>
      engine.mayJoin(joined)
        ? engine.countIn(joined) > 0
        : lines.split('\n').some((line) => engine.countIn(Buffer.from(line, 'latin1')) > 0),
    );
  }
}
