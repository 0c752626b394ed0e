// Jobs on trees of files. Each run gets a fresh copy, or has the changes of the one before taken back.
import { NEEDLE } from './text.mjs';

const fresh = (input) => `rm -rf site "$XDG_STATE_HOME"; cp -r $${input} site; sync`;
const contents = (extension) => `find site -name '*.${extension}' | sort | xargs cat`;
const UNEDITED = `cd $project; printf '%s\\n' node_modules/ '*.log' /dist '.env*' coverage > .gitignore; find . -name '*.bak' -delete;
  { grep -rl modernFetch . || true; } | xargs -r sed -i s/modernFetch/${NEEDLE}/; rm -rf "$XDG_STATE_HOME"; sync`;
const FEW = '100 of 50,000 files: replall';

const few = (command, more) => ({
  prepare: UNEDITED,
  ours: `cd $project; ${command}`,
  result: "grep -rl --include '*.js' modernFetch $project | sort",
  ...more,
});
const withSed = (finder) => ({
  run: `cd $project; ${finder} ${NEEDLE} . | xargs sed -i s/${NEEDLE}/modernFetch/g`,
});

function allChange(name, input, extension, [old, replacement], { floor, ...more } = {}) {
  const ours = `cd site; filetree -S '*.${extension}' | mulch -q ${old} ${replacement}`;
  const sed = {
    run: `cd site; find . -name '*.${extension}' -print0 | xargs -0 sed -i s/${old}/${replacement}/g`,
  };
  return {
    [name]: {
      prepare: fresh(input),
      ours,
      peers: { sed, ...(floor && { floor }) },
      result: contents(extension),
      against: ['sed', 'floor'],
      ...more,
    },
    [`${name}, undone`]: {
      prepare: `${fresh(input)}; ${ours}; sync`,
      ours: 'cd site; restbak -q',
      against: [`${name}: ours`],
      ...more,
    },
  };
}

const bare = (command) => ({ run: `cd $project; ${command}` });
const bareList = (form, text) =>
  bare(`node $BENCH/bare-list.cjs ${form} | node $BENCH/bare-search.cjs ${form} ${text}`);

export const TREE_JOBS = {
  [FEW]: few(`replall -qS '*' / ${NEEDLE} / modernFetch`, {
    peers: {
      grep: withSed('grep -rl'),
      rg: withSed('rg -l'),
      floor: bare(`node $BENCH/bare-search.cjs walk ${NEEDLE} modernFetch`),
    },
    against: ['grep', 'rg', 'floor'],
  }),
  'the same, -E': few("replall -qSE '*' / 'legacy(Fetch)\\b' / 'modern$1'", {
    against: [`${FEW}: grep`],
  }),
  'the same, --gitignore': few(`replall -qS --gitignore '*' / ${NEEDLE} / modernFetch`, {
    against: [`${FEW}: grep`],
  }),
  'the same, filetree -S and mulch': few(`filetree -S | mulch -q ${NEEDLE} modernFetch`, {
    peers: { floor: bareList('records', `${NEEDLE} modernFetch`) },
    against: [`${FEW}: grep`, 'floor'],
  }),
  'the same, editInPlace': few(`node $BENCH/library.mjs ${NEEDLE} modernFetch`, {
    peers: {
      'replace-in-file': { run: `cd $project; node $BENCH/library.mjs ${NEEDLE} modernFetch peer` },
    },
    against: [`${FEW}: ours`, 'replace-in-file'],
  }),
  'no match in 50,000 files': {
    ours: "cd $project; replall -qS '*' / absentFetch / modernFetch",
    peers: { floor: bare('node $BENCH/bare-search.cjs walk absentFetch') },
    against: ['floor'],
  },
  'count in 50,000 files': {
    ours: 'cd $project; filetree -S0 | mulch -0 -c return',
    peers: {
      grep: { run: 'cd $project; grep -rc return .', differs: true },
      floor: { ...bareList('list', 'absentFetch'), differs: true },
    },
    against: ['grep', 'floor'],
  },
  'one small file in place': {
    prepare: 'rm -rf one* "$XDG_STATE_HOME"; echo a > one; mulch -iq a b one; sync',
    ours: 'mulch -iq b c one',
    peers: {
      node: { run: 'node $BENCH/empty.cjs', differs: true },
      floor: { run: 'node $BENCH/bare-edit.cjs b c one' },
    },
    result: 'cat one',
    against: ['node', 'floor'],
  },
  ...allChange('5,000 pages that all change', 'pages', 'html', ['a', 'b'], {
    floor: { run: "cd site; filetree -S '*.html' | node $BENCH/bare-edit.cjs a b" },
  }),
  ...allChange('50,000 files that all change', 'project', 'js', ['return', 'yield']),
  ...allChange('300,000 tiny files that all change', 'crumbs', 'js', ['return', 'yield'], {
    once: true,
  }),
};
