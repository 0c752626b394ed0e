// Asks about one match after another. The engine cannot wait for an answer, so it is run in turns:
// once to find some open matches, once to collect the text around them, and at last to write.
// A later rule sees what the earlier ones have made, so the passes are settled one by one.
import { throwIfAborted } from '../../base/errors.js';
import { nameOf, type BytePath } from '../../base/paths.js';
import { Yielder } from '../../base/scheduling.js';
import { EMPTY, LF } from '../../base/utf8.js';
import type { Engine, Inspector } from '../../engine/engine.js';
import type { Match } from '../../engine/stage.js';
import { discard, pump } from '../../stream/pump.js';
import { fileSource } from '../../stream/source.js';
import type { Rename } from '../rename/plan.js';
import type { SelectedFile } from '../select/selector.js';
import type { Reviewer, ReviewState } from './reviewer.js';

/** `file` accepts the rest of this file, `skip` leaves it, and `all` everything from here on. */
export type Answer = 'yes' | 'no' | 'file' | 'skip' | 'all' | 'quit';

/** The texts are UTF-8, or the file's own bytes. */
export interface Question {
  readonly path: BytePath;
  /** Counted from 1. Missing if the question is about the file's name. */
  readonly line?: number;
  readonly before: Buffer;
  readonly match: Buffer;
  readonly replacement: Buffer;
  readonly after: Buffer;
}

interface OpenMatch {
  readonly offset: number;
  readonly match: Buffer;
  readonly replacement: Buffer;
}

const MATCHES_PER_TURN = 500;
const CONTEXT_BYTES = 400;

/** Cuts the text around some matches out of a stream, and counts the lines before each. */
class Surroundings {
  private position = 0;
  private readonly found: { open: OpenMatch; line: number; before: Buffer[]; after: Buffer[] }[];
  private line = 1;

  constructor(matches: readonly OpenMatch[]) {
    this.found = matches.map((open) => ({ open, line: 1, before: [], after: [] }));
  }

  add(text: Buffer): void {
    const local = (offset: number): number =>
      Math.min(text.length, Math.max(0, offset - this.position));
    let lineEnd = text.indexOf(LF);
    const countUpTo = (end: number): number => {
      for (; lineEnd >= 0 && lineEnd < end; lineEnd = text.indexOf(LF, lineEnd + 1)) this.line++;
      return this.line;
    };
    for (const item of this.found) {
      const start = item.open.offset;
      const end = start + item.open.match.length;
      if (start >= this.position) item.line = countUpTo(local(start));
      for (const [parts, from, to] of [
        [item.before, start - CONTEXT_BYTES, start],
        [item.after, end, end + CONTEXT_BYTES],
      ] as const)
        if (local(from) < local(to)) parts.push(Buffer.from(text.subarray(local(from), local(to))));
    }
    countUpTo(text.length);
    this.position += text.length;
  }

  questions(path: BytePath): Question[] {
    return this.found.map(({ open, line, before, after }) => ({
      ...open,
      path,
      line,
      before: Buffer.concat(before),
      after: Buffer.concat(after),
    }));
  }
}

function changes({ bytes, replacement }: Match): boolean {
  return !bytes.equals(replacement);
}

/** The answers for one file: for each pass, one for each match that would change something. */
class Answers {
  /** What was shown and accepted is what is written, even if a function would now give another text. */
  private readonly byPass: (Buffer | false)[][] = [];

  add(pass: number, accepted: Buffer | false): void {
    (this.byPass[pass] ??= []).push(accepted);
  }

  get acceptsAny(): boolean {
    return this.byPass.some((answers) => answers.some(Boolean));
  }

  /** For one run of the engine. `otherwise` decides on the matches that have no answer. */
  inspector(otherwise: Inspector['accepts']): Inspector {
    const seen: number[] = [];
    return {
      accepts: (match, pass): boolean | Buffer => {
        if (!changes(match)) return true;
        const index = (seen[pass] = (seen[pass] ?? -1) + 1);
        return this.byPass[pass]?.[index] ?? otherwise(match, pass);
      },
    };
  }
}

export class EachMatch implements Reviewer {
  state: ReviewState = 'asking';

  /** The engine must have been built with `isInspected`. */
  constructor(
    private readonly engine: Engine,
    private readonly ask: (question: Question) => Promise<Answer>,
    private readonly signal?: AbortSignal,
  ) {}

  async reviewRename({ path, newName, isMove }: Rename): Promise<boolean> {
    if (this.state !== 'asking') return this.state === 'all';
    const [match, replacement] = [
      Buffer.from(isMove ? path : nameOf(path), 'latin1'),
      Buffer.from(newName, 'latin1'),
    ];
    const answer = await this.answerTo({ path, before: EMPTY, match, replacement, after: EMPTY });
    return answer !== 'no' && answer !== 'skip' && answer !== 'quit';
  }

  async reviewFile(file: SelectedFile, path: BytePath): Promise<boolean | Inspector> {
    if (this.state !== 'asking') return this.state === 'all';
    const answers = new Answers();
    for (let turn; (turn = await this.openMatches(file, answers));) {
      const { pass, matches } = turn;
      const surroundings = new Surroundings(matches);
      await this.run(file, {
        ...answers.inspector(() => false),
        onInput: (text, other) => other === pass && surroundings.add(text),
      });
      for (const question of surroundings.questions(path)) {
        const answer = await this.answerTo(question);
        if (answer === 'quit' || answer === 'skip')
          return answers.acceptsAny && answers.inspector(() => false);
        answers.add(pass, answer !== 'no' && question.replacement);
        if (answer === 'file' || answer === 'all') return answers.inspector(() => true);
      }
    }
    return answers.acceptsAny && answers.inspector(() => false);
  }

  private async answerTo(question: Question): Promise<Answer> {
    throwIfAborted(this.signal);
    const answer = await this.ask(question);
    if (answer === 'all' || answer === 'quit') this.state = answer;
    return answer;
  }

  /** The first matches without an answer, in the first pass that has any. */
  private async openMatches(
    file: SelectedFile,
    answers: Answers,
  ): Promise<{ pass: number; matches: OpenMatch[] } | undefined> {
    let turn: { pass: number; matches: OpenMatch[] } | undefined;
    const note = ({ offset, bytes, replacement }: Match, pass: number): boolean => {
      if (!turn || pass < turn.pass) turn = { pass, matches: [] };
      if (pass === turn.pass && turn.matches.length < MATCHES_PER_TURN)
        turn.matches.push({ offset, match: Buffer.from(bytes), replacement });
      return false;
    };
    await this.run(file, answers.inspector(note));
    return turn;
  }

  private async run({ readAt }: SelectedFile, inspector: Inspector): Promise<void> {
    this.engine.inspector = inspector;
    try {
      await pump(fileSource(readAt), this.engine, discard, new Yielder(this.signal));
    } finally {
      this.engine.inspector = undefined;
    }
  }
}
