// usage: node library.mjs OLD NEW [peer]
// Edits the files below here through the library, or through replace-in-file.
const [search, replacement, peer] = process.argv.slice(2);
if (peer) {
  // Its other form opens all files at once, and runs out of descriptors in a tree of this size.
  const { replaceInFileSync } = await import('replace-in-file');
  replaceInFileSync({ files: '**/*', from: new RegExp(search, 'g'), to: replacement });
} else {
  const { editInPlace, filetree } = await import('../dist/lib/index.js');
  await editInPlace(filetree('*', { subdirectories: true }), { search, replacement });
}
