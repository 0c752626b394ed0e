// Each job is a shell command of ours, and its peers.
// `$name` is an input. A peer with `differs` does other work, so its output is not compared.
// A job with `once` takes long, and is timed by its one run under time(1).
import { HARD_REGEX_JOBS, REGEX_JOBS } from './regex-jobs.mjs';
import { RARE_WORD, RUSSIAN_WORD } from './text.mjs';
import { TREE_JOBS } from './tree-jobs.mjs';

const WORST = `${'a'.repeat(2000)}b${'a'.repeat(2000)}`;

function replacing(old, replacement, input, wrap = (command) => `${command} < $${input}`) {
  return {
    ours: wrap(`mulch ${old} ${replacement}`),
    peers: {
      sed: { run: wrap(`sed s/${old}/${replacement}/g`) },
      perl: { run: wrap(`perl -pe s/${old}/${replacement}/g`) },
      rg: { run: wrap(`rg --passthru -F -r ${replacement} ${old}`) },
      sd: { run: wrap(`sd -s ${old} ${replacement}`) },
      cat: { run: wrap('cat'), differs: true },
    },
  };
}

function only({ ours, peers }, ...names) {
  return { ours, peers: Object.fromEntries(names.map((name) => [name, peers[name]])) };
}

// The floor is two processes, each on one half of the input.
function onThreads(name, words, input, from = (file) => file) {
  const alone = (file) => `mulch --threads 1 ${words} < ${from(file)}`;
  return {
    [`threads: ${name}`]: {
      prepare: `test -e $${input}.ab || split -n l/2 $${input} $${input}.`,
      ours: `mulch ${words} < ${from(`$${input}`)}`,
      peers: {
        'mulch --threads 1': { run: alone(`$${input}`) },
        floor: {
          run: `${alone(`$${input}.aa`)} & ${alone(`$${input}.ab`)}; wait $!`,
          differs: true,
        },
      },
      against: ['mulch --threads 1', 'floor'],
    },
  };
}

const patternsOnThreads = (suffix, log, code) => ({
  ...onThreads(`-E, every number${suffix}`, "-E '\\d+' N", log),
  ...onThreads(`-E, counted${suffix}`, "-cE '([a-z])([A-Z])'", code),
  ...onThreads(`-E, from a pipe${suffix}`, "-E '^\\s+' ''", code, (file) => `<(cat ${file})`),
});

const piped = (command) => `cat $source | ${command} | cat`;
const RARE = [RARE_WORD, 'obsolete', 'source'];
const COMMON = ['return', 'yield', 'source'];
const DENSE = ['e', 'EE', 'source'];

// Our time is given as a multiple of each in `against`: a peer, or `job: who` of an earlier job.
export const JOBS = {
  'rare word': {
    ...replacing(...RARE),
    against: ['rg', 'cat'],
  },
  'common word': { ...replacing(...COMMON), against: ['sed'] },
  'e to EE': { ...only(replacing(...DENSE), 'sed', 'rg'), against: ['sed'] },
  'rare word, between pipes': { ...only(replacing(...RARE, piped), 'cat'), against: ['cat'] },
  'common word, between pipes': {
    ...only(replacing(...COMMON, piped), 'cat'),
    against: ['cat'],
  },
  'e to EE, between pipes': {
    ...only(replacing(...DENSE, piped), 'sed'),
    against: ['sed'],
  },
  'Transform, common word': {
    ours: 'node $BENCH/transform.mjs mulch return yield $source',
    peers: {
      replacestream: { run: 'node $BENCH/transform.mjs replacestream return yield $source' },
    },
    against: ['replacestream'],
  },
  '-I, common word': {
    ours: 'mulch -I return yield < $source',
    peers: { rg: { run: 'rg --passthru -iF -r yield return < $source' } },
    against: ['common word: ours'],
  },
  '-w, common word': {
    ours: 'mulch -w return yield < $source',
    peers: { sed: { run: "sed 's/\\breturn\\b/yield/g' < $source" } },
    against: ['common word: ours'],
  },
  'count a common word': {
    ours: 'mulch -c return $source',
    peers: { rg: { run: 'rg --count-matches -F return $source' } },
    against: ['rg'],
  },
  lines: {
    ours: 'lines < $source',
    peers: { wc: { run: 'wc -l < $source' } },
    against: ['wc'],
  },
  'lines --crlf': {
    ours: 'lines --crlf < $crlf',
    peers: { wc: { run: 'wc -l < $crlf' } },
    against: ['wc'],
  },
  'lines -w': {
    ours: 'lines -w < $source',
    peers: { wc: { run: 'wc -w < $source' } },
    against: ['wc'],
  },
  '-L1 -H1': { ours: 'mulch -L1 -H1 < $source', against: ['e to EE: sed'] },
  '1,000 words at once': {
    ours: 'mulch -s -f $thousand < $source',
    peers: { rg: { run: 'rg --count-matches -F -f $thousand.txt $source', differs: true } },
    against: ['rg'],
  },
  '100 independent words in turn': {
    ours: 'mulch -f $hundred < $source',
    peers: { 'mulch -s': { run: 'mulch -s -f $hundred < $source' } },
    against: ['mulch -s'],
  },
  'lines by number': {
    ours: 'mulch --lines 1000..20000000 return yield < $source',
    peers: { sed: { run: 'sed 1000,20000000s/return/yield/g < $source' } },
    against: ['sed'],
  },
  'lines between two patterns': {
    ours: "mulch --after '^for ' --before '^}' return yield < $source",
    peers: { sed: { run: "sed '/^for /,/^}/s/return/yield/g' < $source" } },
    against: ['sed'],
  },
  '--eol lf': {
    ours: 'mulch --eol lf < $crlf',
    peers: { dos2unix: { run: 'dos2unix < $crlf' } },
    against: ['dos2unix'],
  },
  '--env': {
    ours: "mulch --env '${*}' < $template",
    peers: { envsubst: { run: 'envsubst < $template' } },
    against: ['envsubst'],
  },
  ...patternsOnThreads('', 'log', 'longCode'),
  ...onThreads('1,000 words', '-s -f $thousand', 'source'),
  ...onThreads('e to EE', 'e EE', 'source'),
  ...patternsOnThreads(', short', 'access', 'code'),
  ...REGEX_JOBS,
  ...HARD_REGEX_JOBS,
  '-E, no newline': { ours: "mulch -E '(\\w+)Error|\\s+$' '$1' < $oneline" },
  'worst case': { ours: `mulch ${WORST} x < $as`, against: ['rare word: ours'] },
  ...TREE_JOBS,
  'list 200,000 files': {
    ours: "filetree -SO $entries/'*.html'",
    peers: {
      find: { run: "find $entries -name '*.html'" },
      fdfind: { run: "fdfind -u -g '*.html' $entries" },
    },
    unordered: true,
    against: ['find'],
  },
  'start-up': {
    ours: 'echo a | mulch -C .a.b.',
    peers: { node: { run: 'echo a | node $BENCH/empty.cjs', differs: true } },
    against: ['node'],
  },
  'start-up of lines': {
    ours: 'echo a | lines',
    peers: { node: { run: 'echo a | node $BENCH/empty.cjs', differs: true } },
    against: ['node'],
  },
  'no newline': { ours: 'mulch return yield < $oneline' },
  '80 times the input, piped': {
    ours: 'for i in {1..80}; do cat $source; done | mulch return yield',
    once: true,
  },
  '20 times the input, piped, -E': {
    ours: "for i in {1..20}; do cat $longCode; done | mulch -E '^\\s+' ''",
    once: true,
  },
  'UTF-16: a common word': {
    ours: 'mulch --encoding utf-16le return yield < $utf16',
    against: ['common word: ours'],
  },
  'cp1251: a common word': {
    ours: `mulch --encoding cp1251 ${RUSSIAN_WORD} что < $cp1251`,
    against: ['common word: ours'],
  },
  'log: a status': only(replacing('404', '410', 'log'), 'sed', 'rg'),
  'HTML: an attribute': only(replacing('href', 'src', 'html'), 'sed', 'rg'),
  'Russian: a common word': only(replacing(RUSSIAN_WORD, 'что', 'russian'), 'sed', 'rg'),
  'Russian: -I': {
    ours: `mulch -I ${RUSSIAN_WORD} что < $russian`,
    peers: { rg: { run: `rg --passthru -iF -r что ${RUSSIAN_WORD} < $russian` } },
  },
};
