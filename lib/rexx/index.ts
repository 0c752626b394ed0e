export { arrayIn, arrayOut, type ArrayUnit } from './arrays.js';
export { rxMulch } from './rx-mulch.js';
export { fromStem, toStem, type Stem } from './stem.js';
export { Stream, type OpenMode, type StreamOptions, type StreamState } from './stream.js';
export { sysFileTree } from './sys-file-tree.js';
