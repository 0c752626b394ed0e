// The SIMD search for one string compares just two of its bytes, the probes, at each position.
const SAMPLES = 1024;
// Sampling costs about as much as searching 50 KiB, so it is repeated only now and then.
const BYTES_BETWEEN_SAMPLES = 8 << 20;
const SMALLEST_SAMPLED = 4 * SAMPLES;

/** Chooses the two bytes of a needle that are rarest in the text at hand, whatever its language. */
export class Probes {
  a = 0;
  b: number;
  private untilSample = 0;

  constructor(private readonly needle: Uint8Array) {
    this.b = needle.length - 1;
  }

  adapt(text: Uint8Array, from: number, to: number): void {
    this.untilSample -= to - from;
    if (this.untilSample > 0 || to - from < SMALLEST_SAMPLED || this.needle.length <= 2) return;
    this.untilSample = BYTES_BETWEEN_SAMPLES + 16 * this.needle.length;
    const seen = new Int32Array(256);
    // An odd stride does not fall into step with two-byte characters.
    const stride = (Math.floor((to - from) / SAMPLES) - 1) | 1;
    for (let i = 0; i < SAMPLES; i++) seen[text[from + i * stride]!]!++;
    this.a = this.rarest((offset) => seen[this.needle[offset]!]! + 1);
    // Neighbours tend to come together, so a byte further off filters better.
    this.b = this.rarest((offset) => {
      const distance = Math.abs(offset - this.a);
      return (seen[this.needle[offset]!]! + 1) * (1 + 2 / distance);
    });
  }

  private rarest(weigh: (offset: number) => number): number {
    let best = 0;
    for (let offset = 1; offset < this.needle.length; offset++) {
      if (weigh(offset) < weigh(best)) best = offset;
    }
    return best;
  }
}
