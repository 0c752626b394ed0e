import { mayBecomeWideBom } from '../../base/bom.js';
import { EMPTY } from '../../base/utf8.js';

/** Gathers the first bytes of an input until it is clear whether they are a wide BOM. */
export class BomSniffer {
  private held = EMPTY;

  /** All bytes so far, or undefined while they are too few. */
  add(chunk: Buffer, last: boolean): Buffer | undefined {
    const head = this.held.length > 0 ? Buffer.concat([this.held, chunk]) : chunk;
    const waits = !last && mayBecomeWideBom(head);
    this.held = waits ? Buffer.from(head) : EMPTY;
    return waits ? undefined : head;
  }
}
