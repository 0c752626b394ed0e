// A set of texts that takes a few bytes more than the texts themselves, where a Set takes eighty.

const PAGE_BITS = 17;
const PAGE_BYTES = 1 << PAGE_BITS;
const FIRST_SLOTS = 256;
const FNV_OFFSET = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

/** For texts of up to 65,535 latin1 characters. */
export class CompactSet {
  /** Each text lies in a page, after its length in two bytes. */
  private readonly pages: Uint8Array[] = [];
  private used = PAGE_BYTES;
  /** A hash table of addresses, each plus 1. */
  private slots = new Uint32Array(FIRST_SLOTS);
  private size = 0;

  has(text: string): boolean {
    return this.slots[this.slotOf(text)] !== 0;
  }

  /** Returns false if the text was there already. */
  add(text: string): boolean {
    const slot = this.slotOf(text);
    if (this.slots[slot] !== 0) return false;
    if (this.used + 2 + text.length > PAGE_BYTES) {
      this.pages.push(new Uint8Array(PAGE_BYTES));
      this.used = 0;
    }
    const page = this.pages.at(-1)!;
    this.slots[slot] = (this.pages.length - 1) * PAGE_BYTES + this.used + 1;
    page[this.used++] = text.length >> 8;
    page[this.used++] = text.length;
    for (let at = 0; at < text.length; at++) page[this.used++] = text.charCodeAt(at);
    if (++this.size > this.slots.length * 0.6) this.grow();
    return true;
  }

  private slotOf(text: string): number {
    let hash = FNV_OFFSET;
    for (let at = 0; at < text.length; at++)
      hash = Math.imul(hash ^ text.charCodeAt(at), FNV_PRIME);
    let slot = this.firstSlot(hash);
    while (this.slots[slot] !== 0 && !this.holdsAt(this.slots[slot]! - 1, text))
      slot = (slot + 1) & (this.slots.length - 1);
    return slot;
  }

  private firstSlot(hash: number): number {
    return (hash ^ (hash >>> 15)) & (this.slots.length - 1);
  }

  private holdsAt(address: number, text: string): boolean {
    const page = this.pages[address >>> PAGE_BITS]!;
    const start = (address & (PAGE_BYTES - 1)) + 2;
    if (((page[start - 2]! << 8) | page[start - 1]!) !== text.length) return false;
    for (let at = text.length - 1; at >= 0; at--)
      if (page[start + at] !== text.charCodeAt(at)) return false;
    return true;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Uint32Array(2 * old.length);
    for (const entry of old) {
      if (entry === 0) continue;
      const page = this.pages[(entry - 1) >>> PAGE_BITS]!;
      const start = ((entry - 1) & (PAGE_BYTES - 1)) + 2;
      let hash = FNV_OFFSET;
      for (
        let at = start, end = start + ((page[start - 2]! << 8) | page[start - 1]!);
        at < end;
        at++
      )
        hash = Math.imul(hash ^ page[at]!, FNV_PRIME);
      let slot = this.firstSlot(hash);
      while (this.slots[slot] !== 0) slot = (slot + 1) & (this.slots.length - 1);
      this.slots[slot] = entry;
    }
  }
}
