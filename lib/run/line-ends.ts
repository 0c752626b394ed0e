// Tells an engine, before each file, what that file's line ends are to become.
import { CHUNK_BYTES } from '../base/limits.js';
import type { BytePath } from '../base/paths.js';
import { CR } from '../base/utf8.js';
import { newReadBuffer } from '../disk/read-buffer.js';
import type { SkipReason, Target } from '../edit/outcome.js';
import { Directories } from '../edit/select/directories.js';
import { usualLineEnd } from '../engine/built-in/line-ends.js';
import { autoNeedsFiles, type CoreEngine } from '../engine/engine.js';
import type { LineEnd } from '../engine/stage.js';
import { LineCounter } from '../stream/line-counter.js';
import type { ReadAt, Source } from '../stream/source.js';
import { Declarations } from '../tree/declarations.js';

export class LineEndChooser {
  private readonly directories = new Directories();
  private readonly declarations = new Declarations((path) => this.directories.at(path).real);
  private readonly counter: LineCounter | undefined;
  private readonly chunk = newReadBuffer(CHUNK_BYTES);

  private constructor(private readonly engine: CoreEngine) {
    const { eol, encoding } = engine.options;
    this.counter = eol === 'auto' ? new LineCounter(['eol'], { encoding }) : undefined;
  }

  /** Undefined if the engine converts no line ends. */
  static for(engine: CoreEngine): LineEndChooser | undefined {
    return engine.options.eol && new LineEndChooser(engine);
  }

  /** Returns the reason if the file's line ends are to stay. A file that is named gets the kind that was asked for. */
  prepare(
    { path, named }: Pick<Target, 'path' | 'named'>,
    content: ReadAt | Buffer,
  ): SkipReason | undefined {
    const { facts, options } = this.engine;
    const asked = options.eol;
    const declared = named && asked !== 'auto' ? undefined : this.declarations.lineEndOf(path);
    facts.isLeftAlone = declared === 'binary';
    if (declared === 'binary' || (declared && asked !== 'auto' && declared !== asked)) {
      facts.lineEnd = undefined;
      return declared === 'binary' ? 'declared-binary' : 'declared-eol';
    }
    facts.lineEnd = declared ?? (this.counter ? this.usualIn(content, this.counter) : asked);
    return undefined;
  }

  /** Whether `prepare` would ask for LFs, and give no reason, for a file that has no CR. */
  wantsLfIn(path: BytePath): boolean {
    return (this.declarations.lineEndOf(path) ?? 'lf') === 'lf';
  }

  /** For inputs that the engine has allowed to be joined, all of which were to have LFs. */
  prepareJoined(): void {
    this.engine.facts.lineEnd = 'lf';
    this.engine.facts.isLeftAlone = false;
  }

  /** For an input that may not be a file. `target` is missing for stdin. */
  prepareStream(target: Pick<Target, 'path' | 'named'> | undefined, { readAt }: Source): void {
    const { facts, options } = this.engine;
    if (target && readAt) this.prepare(target, readAt);
    else if (options.eol === 'auto') throw autoNeedsFiles();
    else Object.assign(facts, { lineEnd: options.eol, isLeftAlone: false });
  }

  private usualIn(content: ReadAt | Buffer, counter: LineCounter): LineEnd {
    if (typeof content !== 'function' && !content.includes(CR)) return 'lf';
    const readAt: ReadAt =
      typeof content === 'function' ? content : (into, at) => content.copy(into, 0, at);
    counter.reset();
    for (let at = 0, size = -1; size !== 0; at += size) {
      const room = counter.inputBuffer() ?? this.chunk;
      size = readAt(room, at);
      counter.push(room.subarray(0, size));
    }
    counter.end();
    return usualLineEnd(counter.counts);
  }
}
