// AssemblyScript, compiled by the build. ../kernels.ts documents each function.
export { findLiteral, findSet, gaveUpAt } from './find';
export { findSequences } from './sequences';
export { gather, splice, splicedTo, translate, translatedCount, outputEnd } from './write';
export { fold, shrinkCount } from './fold';
export { countByte, countPairs, countWords } from './count';
