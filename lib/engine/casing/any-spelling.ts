// All the ways to write the letters of a name, for the search for what a rename in case styles has left.
// The letters may be in any case, and words may be joined that the user has typed apart: `GitHubToken`
// is also `GITHUB_TOKEN`, and `Point3D` is `point_3d`.
import type { Rule } from '../../rules/rule.js';
import { lower, title, upper } from '../../options/styles.js';
import { isIdentifierEdge } from './identifier-edges.js';
import {
  asWholeWordsInProse,
  nearestStyle,
  parseName,
  written,
  type Choice,
  type Spelling,
} from './identifier-styles.js';

const SEPARATORS = ['_', '__', '-', '.', ' '];
// Each joint doubles the spellings. Beyond so many, all joints but one are alike.
const MOST_JOINTS_COMBINED = 5;

/** Its words, cut once more where a number starts. */
function partsOf(name: string): string[] {
  return parseName(name).words.flatMap((word) => word.split(/(?<=\D)(?=\d)/));
}

/** For each joint, whether it has a separator. */
function* waysToJoin(joints: number): Generator<(joint: number) => boolean> {
  if (joints <= MOST_JOINTS_COMBINED)
    for (let way = 0; way < 2 ** joints; way++)
      yield (joint): boolean => (way & (1 << joint)) !== 0;
  else {
    yield (): boolean => false;
    for (let closed = -1; closed < joints; closed++) yield (joint): boolean => joint !== closed;
  }
}

/** In mixed case, only whole words count: `mapItem` holds no `api`. */
const ifWholeOrInOneCase: Choice = (bytes, start, end, to) => {
  const text = bytes.toString('utf8', start, end);
  const isWhole = isIdentifierEdge(bytes, start, to) && isIdentifierEdge(bytes, end, to);
  return isWhole || text === lower(text) || text === upper(text) ? 0 : -1;
};

/** To be searched for without regard to case. */
export function anySpellings({ search, replacement }: Rule): Spelling[] {
  const { before, after } = parseName(search.toString());
  const [first = '', ...rest] = partsOf(search.toString());
  const texts = new Set([search.toString()]);
  for (const isApart of waysToJoin(rest.length))
    for (const separator of SEPARATORS) {
      const text =
        before +
        first +
        rest.map((part, joint) => (isApart(joint) ? separator : '') + part).join('') +
        after;
      // The capital of `ß` is `SS`, which no folding of single letters finds.
      texts.add(lower(text)).add(lower(upper(text)));
    }
  return Array.from(texts, (text) => ({
    search: Buffer.from(text),
    replacements: [replacement],
    choose: asWholeWordsInProse(text, ifWholeOrInOneCase),
  }));
}

/** NEW, written the way that OLD is in `found`, part for part if they have equally many. */
export function writtenLike(found: string, { search, replacement }: Rule): string {
  const [old, parts] = [partsOf(search.toString()), partsOf(replacement.toString())];
  const name = parseName(replacement.toString());
  if (old.length !== parts.length) return written(name, nearestStyle(parseName(found)));
  let at = parseName(found).before.length;
  const pieces = parts.map((part, index) => {
    const separator = /^[-_. ]*/.exec(found.slice(at))?.[0] ?? '';
    at += separator.length;
    const model = found.slice(at, (at += old[index]?.length ?? 0));
    if (lower(model) === lower(part)) return separator + model;
    const sample = model.length > 1 ? model : found;
    const isCapitals = sample === upper(sample);
    return separator + (model === lower(model) ? lower : isCapitals ? upper : title)(part);
  });
  return name.before + pieces.join('') + name.after;
}
