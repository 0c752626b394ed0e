// Compiles the WebAssembly kernels once, and gives each workspace an instance with memory of its own.
import { KERNELS_BASE64 } from './binary.generated.js';
import type { Kernels } from './kernels.js';

// Node's typings leave WebAssembly out, and `node --jitless` leaves it undefined.
declare const WebAssembly: {
  CompileError: ErrorConstructor;
  Module: new (binary: Uint8Array) => object;
  Memory: new (pages: { initial: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: unknown };
};

const PAGE_BYTES = 65_536;

let compiled: object | undefined;
let refused = false;

/** The SIMD kernels over a new memory of `size` bytes, where the runtime can give both. */
export function loadSimd(size: number): { buffer: ArrayBuffer; kernels: Kernels } | undefined {
  if (refused || typeof WebAssembly === 'undefined') return undefined;
  try {
    compiled ??= new WebAssembly.Module(Buffer.from(KERNELS_BASE64, 'base64'));
    const memory = new WebAssembly.Memory({ initial: Math.ceil(size / PAGE_BYTES) });
    const { exports } = new WebAssembly.Instance(compiled, { env: { memory } });
    return { buffer: memory.buffer, kernels: exports as Kernels };
  } catch (error) {
    // A processor without SIMD gives a CompileError, and a lack of address space a RangeError.
    if (!(error instanceof WebAssembly.CompileError || error instanceof RangeError)) throw error;
    // V8 collects garbage several times before it refuses, so asking again would be slow.
    refused = true;
    return undefined;
  }
}
