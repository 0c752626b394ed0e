import '../api/terms.js';

export type { RxMulchOptions } from '../api/rxmulch.js';
export type { ArrayUnit } from './arguments.js';
export { arrayIn, arrayOut } from './arrays.js';
export { charOut } from './char-out.js';
export { RexxArray } from './rexx-array.js';
export { rxMulch } from './rx-mulch.js';
export { fromStem, toStem, type Stem } from './stem.js';
export { Stream, type OpenMode, type StreamOptions, type StreamState } from './stream/stream.js';
export { sysFileTree } from './sys-file-tree.js';
