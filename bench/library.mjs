// usage: node library.mjs OLD NEW
// Edits the files below here through the library.
import { editInPlace, filetree } from '../dist/lib/index.js';

const [search, replacement] = process.argv.slice(2);
await editInPlace(filetree('*', { subdirectories: true }), { search, replacement });
