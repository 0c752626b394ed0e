// An engine that keeps its last input and output, so that a diff shows the very bytes that were written.
// To run the rules once more for it would call a replacement function twice, and that may answer differently.
import type { BytePath } from '../../base/paths.js';
import { Engine } from '../../engine/engine.js';
import type { Pieces } from '../../engine/stage.js';
import { Collector, previewOf, type Preview } from './preview.js';

export class RecordingEngine extends Engine {
  private input = new Collector();
  private output = new Collector();

  override reset(): void {
    super.reset();
    [this.input, this.output] = [new Collector(), new Collector()];
  }

  override *push(chunk: Buffer, last = false): Pieces {
    this.input.add(chunk);
    // With `last`, the call comes from `end`, which records the pieces itself.
    yield* last ? super.push(chunk, last) : this.recorded(super.push(chunk));
  }

  override end(): Pieces {
    return this.recorded(super.end());
  }

  lastChange(realPath: BytePath, newPath: BytePath | undefined): Preview {
    return previewOf([this.input.whole, this.output.whole], this.count, realPath, newPath);
  }

  private *recorded(pieces: Pieces): Pieces {
    for (const piece of pieces) {
      this.output.add(piece);
      yield piece;
    }
  }
}
