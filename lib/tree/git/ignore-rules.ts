// Applies nested files in the syntax of `.gitignore` to the names in a directory. It reads no file.
import { Automaton, type GitPattern, type State } from './automaton.js';
import { readPattern } from './wildmatch.js';

interface IgnoreRule extends GitPattern {
  readonly isNegated: boolean;
  readonly onlyDirectories: boolean;
}

export interface IgnoreFile {
  readonly text: string;
  /** The length of the scope's `path` in the file's own directory. */
  readonly offset: number;
  /** The automaton's state after the path from that directory to the scope's. */
  readonly state: State<IgnoreRule>;
}

/** The files that apply in one directory. */
export interface RuleScope {
  /** From the top to this directory: empty, or ending in a slash. */
  readonly path: string;
  /** The nearest comes first, and has the last word. */
  readonly files: readonly IgnoreFile[];
  readonly ignoresCase: boolean;
}

// Only a pattern that matches every name matches this one.
const UNLIKELY_NAME = '\x01';

/** git drops one CR from a line, and then the spaces at its end that are not escaped. */
function patternIn(line: string): string {
  const [text = ''] = line.replace(/\r$/, '').split('\0', 1);
  if (!text.endsWith(' ')) return text;
  return text.replace(/\\[^]| +/g, (part, at: number) =>
    part.startsWith(' ') && at + part.length === text.length ? '' : part,
  );
}

function rulesIn(text: string, ignoresCase: boolean): IgnoreRule[] {
  const rules: IgnoreRule[] = [];
  for (const [line, written] of text.split('\n').entries()) {
    if (written.startsWith('#')) continue;
    const whole = patternIn(written);
    const [isNegated, onlyDirectories] = [whole.startsWith('!'), whole.endsWith('/')];
    const pattern = whole.slice(isNegated ? 1 : 0, onlyDirectories ? -1 : undefined);
    const glob = pattern === '' ? undefined : readPattern(pattern, ignoresCase);
    if (glob)
      rules.push({ tokens: glob.tokens, name: glob.name, line, isNegated, onlyDirectories });
  }
  return rules;
}

function verdictOf(matches: readonly IgnoreRule[], isDirectory: boolean): boolean | undefined {
  const rule = matches.find(({ onlyDirectories }) => isDirectory || !onlyDirectories);
  return rule && !rule.isNegated;
}

/** It compiles each text once, and keeps the result. */
export class IgnoreRules {
  private readonly automaton = new Automaton<IgnoreRule>();
  private readonly starts = new Map<string, State<IgnoreRule>>();
  private readonly foldedStarts = new Map<string, State<IgnoreRule>>();

  /** The scope of a top directory. The first of the `texts` has the last word. */
  top(texts: readonly (string | undefined)[], ignoresCase: boolean): RuleScope {
    // git fills a new `info/exclude` with comments.
    const files = texts.flatMap((text) =>
      text && /^[^#\n]/m.test(text)
        ? { text, offset: 0, state: this.startOf(text, ignoresCase) }
        : [],
    );
    return { path: '', files, ignoresCase };
  }

  /** The scope of the subdirectory `name`, whose own ignore file holds `text`. */
  enter(outer: RuleScope, name: string, text: string | undefined): RuleScope {
    const { ignoresCase } = outer;
    const step = `${name}/`;
    const path = outer.path + step;
    const files = text
      ? [{ text, offset: path.length, state: this.startOf(text, ignoresCase) }]
      : [];
    // Of two files in the same state, the nearer one decides every name that the other would.
    const states = new Set(files.map(({ state }) => state));
    for (const file of outer.files) {
      const state = this.automaton.after(file.state, step);
      if (states.has(state) || state.nodes.length === 0) continue;
      states.add(state);
      files.push(state === file.state ? file : { text: file.text, offset: file.offset, state });
    }
    return { path, files, ignoresCase };
  }

  excludes({ files }: RuleScope, name: string, isDirectory: boolean): boolean {
    for (const { state } of files) {
      const matches = this.automaton.matches(state, name);
      const verdict = matches && verdictOf(matches, isDirectory);
      if (verdict !== undefined) return verdict;
    }
    return false;
  }

  /** Whether one file of the scope has a pattern for everything here, such as `dist/*` in `dist`. */
  excludesAll(scope: RuleScope, file: IgnoreFile): boolean {
    return this.excludes({ ...scope, files: [file] }, UNLIKELY_NAME, false);
  }

  private startOf(text: string, ignoresCase: boolean): State<IgnoreRule> {
    const starts = ignoresCase ? this.foldedStarts : this.starts;
    const start = starts.get(text) ?? this.automaton.start(rulesIn(text, ignoresCase), ignoresCase);
    starts.set(text, start);
    return start;
  }
}
