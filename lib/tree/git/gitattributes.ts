// Finds the attributes of a file, from the files and in the order that gitattributes(5) describes.
import { attempt, type MulchError } from '../../base/errors.js';
import { variable } from '../../base/host.js';
import { joinPath, nameOf, toBytePath, type BytePath } from '../../base/paths.js';
import { perDirectory } from '../per-directory.js';
import { parseAttributes, type Assignment, type AttributeRule } from './attributes-file.js';
import { Automaton, type State } from './automaton.js';
import { readText, readUnlessSymlink } from './files.js';
import { isRepository, Repository } from './repository.js';
import { isTrue } from './settings.js';

/** By name, the assignment that counts. */
export type Attributes = ReadonlyMap<string, Assignment>;

interface AttributeScope {
  readonly repository: Repository | undefined;
  /** The state of `info/attributes`, which overrides all other files. */
  readonly info: readonly State<AttributeRule>[];
  /** The states of the other files that have rules, the nearest first. */
  readonly states: readonly State<AttributeRule>[];
  readonly macros: ReadonlyMap<string, readonly Assignment[]>;
  /** The names that the rules of all those files assign. */
  readonly names: ReadonlySet<string>;
  readonly error: MulchError | undefined;
}

const BUILT_IN = '[attr]binary -diff -merge -text';
const NO_ATTRIBUTES: Attributes = new Map();

function assign(
  found: Map<string, Assignment>,
  assignments: readonly Assignment[],
  macros: AttributeScope['macros'],
): void {
  for (const assignment of assignments) {
    if (found.has(assignment.name)) continue;
    found.set(assignment.name, assignment);
    if (assignment.value === true) assign(found, macros.get(assignment.name) ?? [], macros);
  }
}

/** It keeps what it has read. Each directory is given by its real path. */
export class GitAttributes {
  private readonly automaton = new Automaton<AttributeRule>();
  private readonly scopeAt = perDirectory<AttributeScope>((directory, outer) => {
    const repository = isRepository(directory) ? new Repository(directory) : undefined;
    const above = repository ? undefined : outer();
    const inherited = above ? this.enter(above, nameOf(directory)) : this.outermost(repository);
    const file = joinPath(directory, '.gitattributes');
    const text = readUnlessSymlink(file) ?? inherited.repository?.attributesInIndex(file);
    // Outside a repository, any directory may have been the top of one.
    const allowsMacros = !above?.repository;
    const scope = this.adding(inherited, file, text, { allowsMacros });
    const info = repository?.infoFile('attributes');
    return info ? this.adding(scope, info, readText(info), { list: 'info' }) : scope;
  });

  /** Like git, this passes over a line that cannot be read. */
  of(directory: BytePath, name: BytePath): Attributes {
    const { info, states, macros, repository } = this.scopeAt(directory);
    const known = repository?.asKnown(name) ?? name;
    let found: Map<string, Assignment> | undefined;
    for (const state of info.length > 0 ? info.concat(states) : states)
      for (const { assignments } of this.automaton.matches(state, known) ?? [])
        assign((found ??= new Map<string, Assignment>()), assignments, macros);
    return found ?? NO_ATTRIBUTES;
  }

  /** False if no file in the directory can have any of these attributes, not even through a macro. */
  mayAssign(directory: BytePath, attributes: readonly string[]): boolean {
    const { names, macros } = this.scopeAt(directory);
    return [...names].some((name) => attributes.includes(name) || macros.has(name));
  }

  repositoryAt(directory: BytePath): Repository | undefined {
    return this.scopeAt(directory).repository;
  }

  /** About a line that cannot be read, in a file that applies in the directory. */
  errorAt(directory: BytePath): MulchError | undefined {
    return this.scopeAt(directory).error;
  }

  /** What applies before any file of the tree: git's own macro, the system's file and the user's. */
  private outermost(repository: Repository | undefined): AttributeScope {
    const empty: AttributeScope = {
      repository,
      info: [],
      states: [],
      macros: new Map(),
      names: new Set(),
      error: undefined,
    };
    let scope = this.adding(empty, '' as BytePath, BUILT_IN);
    if (!repository) return scope;
    for (const file of [
      isTrue(variable('GIT_ATTR_NOSYSTEM')) ? undefined : toBytePath('/etc/gitattributes'),
      repository.userFile('core.attributesfile', 'attributes'),
    ])
      if (file)
        scope = this.adding(
          scope,
          file,
          attempt(() => readText(file)),
        );
    return scope;
  }

  private enter(outer: AttributeScope, name: BytePath): AttributeScope {
    const after = (state: State<AttributeRule>): State<AttributeRule> =>
      this.automaton.after(state, `${outer.repository?.asKnown(name) ?? name}/`);
    return { ...outer, info: outer.info.map(after), states: outer.states.map(after) };
  }

  /** The scope with one more file, which overrides those before it. */
  private adding(
    scope: AttributeScope,
    file: BytePath,
    text: string | undefined,
    {
      allowsMacros = true,
      list = 'states',
    }: { allowsMacros?: boolean; list?: 'info' | 'states' } = {},
  ): AttributeScope {
    if (!text) return scope;
    const ignoresCase = scope.repository?.ignoresCase === true;
    const { rules, macros, error } = parseAttributes(file, text, { ignoresCase, allowsMacros });
    const own = rules.length > 0 ? [this.automaton.start(rules, ignoresCase)] : [];
    return {
      ...scope,
      [list]: own.concat(scope[list]),
      macros: new Map([...scope.macros, ...macros]),
      names: new Set([
        ...scope.names,
        ...rules.flatMap((rule) => rule.assignments.map(({ name }) => name)),
      ]),
      error: scope.error ?? error,
    };
  }
}
