// The benchmark's files, each made when a job first asks for it.
import fs from 'node:fs';
import iconv from 'iconv-lite';
import { CHINESE_WORDS, LISTED_WORDS, NEEDLE, textOf, WORDS } from './text.mjs';

const MIB = 2 ** 20;
// Far larger than any cache or branch predictor, so repeating it favours nobody.
const BLOCK_CHARACTERS = 32 * MIB;

function repeatInto(path, block, size) {
  const fd = fs.openSync(path, 'w');
  for (let left = size; left > 0; left -= block.length) {
    // sed and rg would treat a cut last line each in its own way.
    const part =
      left >= block.length
        ? block
        : block.subarray(0, block.lastIndexOf('\n', left - 1) + 1 || left);
    fs.writeFileSync(fd, part);
  }
  fs.fsyncSync(fd);
  fs.closeSync(fd);
}

function tree(path, folders, filesEach, content, extension = 'html') {
  for (let folder = 0; folder < folders; folder++) {
    const directory = `${path}/${WORDS[folder % 10]}/${WORDS[folder]}`;
    fs.mkdirSync(directory, { recursive: true });
    for (let file = 0; file < filesEach; file++)
      fs.writeFileSync(`${directory}/${WORDS[file]}.${extension}`, content());
  }
}

function writeRules(path, words) {
  fs.writeFileSync(`${path}.txt`, words.map((word) => `${word}\n`).join(''));
  fs.writeFileSync(path, words.map((word) => `/${word}/${word.toUpperCase()}/\n`).join(''));
}

/** Words that cannot overlap: none ends as another begins, or holds another. */
function independentWords(count) {
  const words = [];
  const overlap = (a, b) => b.includes(a) || [...a].some((_, at) => b.startsWith(a.slice(at)));
  for (const word of WORDS) {
    if (
      words.length < count &&
      !words.some((other) => overlap(word, other) || overlap(other, word))
    )
      words.push(word);
  }
  return words;
}

/** Real source text: the scripts and typings of the installed packages, but none that is minified. */
function* installedSources() {
  const folder = `${import.meta.dirname}/../node_modules`;
  for (const name of fs.readdirSync(folder, { recursive: true }).sort()) {
    if (!/\.[cm]?[jt]s$/.test(name) || !fs.lstatSync(`${folder}/${name}`).isFile()) continue;
    const text = fs.readFileSync(`${folder}/${name}`, 'utf8');
    // Each tool has its own idea of a CR before a line end.
    if (text.endsWith('\n') && !/^.{1000}|\r/m.test(text)) yield text;
  }
}

export function inputMakers(size) {
  const block = (kind) => textOf(kind)(Math.min(size, BLOCK_CHARACTERS));
  const text = (kind) => (path) => repeatInto(path, Buffer.from(block(kind)), size);
  const code = (bytes) => (path) =>
    repeatInto(path, Buffer.from([...installedSources()].join('')), bytes);
  return {
    source: text('source'),
    code: code(size / 4),
    longCode: code(size),
    access: (path) => repeatInto(path, Buffer.from(block('log')), size / 4),
    ...Object.fromEntries(
      [
        ['prose', 'source'],
        ['cyrillic', 'names'],
        ['greek', 'greek'],
        ['chinese', 'chinese'],
      ].map(([name, kind]) => [
        name,
        (path) => repeatInto(path, Buffer.from(textOf(kind)(8 * MIB)), size / 4),
      ]),
    ),
    lists(path) {
      fs.mkdirSync(path);
      const write = (name, pattern) => {
        fs.writeFileSync(`${path}/${name}.txt`, pattern);
        fs.writeFileSync(`${path}/${name}`, `/${pattern}/<$0>/\n`);
      };
      for (const count of [100, 3000, 30_000]) {
        const words = LISTED_WORDS.slice(0, count).join('|');
        write(`plain-${count}`, words);
        write(`edges-${count}`, `\\b(${words})\\b`);
      }
      write('chinese-3000', CHINESE_WORDS.join('|'));
    },
    log: text('log'),
    html: text('html'),
    russian: text('russian'),
    crlf: (path) => repeatInto(path, Buffer.from(block('source').replaceAll('\n', '\r\n')), size),
    oneline: (path) => repeatInto(path, Buffer.from(block('source').replaceAll('\n', ' ')), size),
    template: (path) =>
      repeatInto(path, Buffer.from(block('source').replaceAll('null', '${HOME}')), size / 4),
    as: (path) => repeatInto(path, Buffer.alloc(MIB, 'a'), size),
    thousand: (path) =>
      writeRules(
        path,
        WORDS.filter((word, rank) => rank % 20 === 19),
      ),
    hundred: (path) => writeRules(path, independentWords(100)),
    pages(path) {
      const html = textOf('html');
      let made = 0;
      tree(path, 100, 50, () => html(2000 + ((made++ * 7919) % 18_000)));
    },
    project(path) {
      const source = textOf('source');
      let made = 0;
      // One file in 500 has the needle, and every file has the common word.
      tree(
        path,
        2500,
        20,
        () =>
          `return;\n${source(1000 + ((made * 7919) % 10_000))}${made++ % 500 === 0 ? `${NEEDLE}(1);\n` : ''}`,
        'js',
      );
    },
    crumbs: (path) => tree(path, 3000, 100, () => 'return;\n', 'js'),
    utf16: (path) => repeatInto(path, Buffer.from(block('source'), 'utf16le'), size),
    cp1251: (path) => repeatInto(path, iconv.encode(block('russian'), 'cp1251'), size),
    entries: (path) => tree(path, 2000, 100, () => ''),
  };
}
