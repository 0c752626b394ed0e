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

function allChange(name, input, extension, [old, replacement], more) {
  const ours = `cd site; filetree -S '*.${extension}' | mulch -q ${old} ${replacement}`;
  const sed = {
    run: `cd site; find . -name '*.${extension}' -print0 | xargs -0 sed -i s/${old}/${replacement}/g`,
  };
  return {
    [name]: {
      prepare: fresh(input),
      ours,
      peers: { sed },
      result: contents(extension),
      against: ['sed'],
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

export const TREE_JOBS = {
  [FEW]: few(`replall -qS '*' / ${NEEDLE} / modernFetch`, {
    peers: { grep: withSed('grep -rl'), rg: withSed('rg -l') },
    against: ['grep', 'rg'],
  }),
  'the same, filetree -S and mulch': few(`filetree -S | mulch -q ${NEEDLE} modernFetch`, {
    against: [`${FEW}: grep`],
  }),
  'the same, -E': few("replall -qSE '*' / 'legacy(Fetch)\\b' / 'modern$1'", {
    against: [`${FEW}: ours`],
  }),
  'the same, --gitignore': few(`replall -qS --gitignore '*' / ${NEEDLE} / modernFetch`, {
    against: [`${FEW}: ours`],
  }),
  'count in 50,000 files': {
    ours: 'cd $project; filetree -S0 | mulch -0 -c return',
    peers: { grep: { run: 'cd $project; grep -rc return .', differs: true } },
    against: ['grep'],
  },
  ...allChange('5,000 pages that all change', 'pages', 'html', ['a', 'b']),
  ...allChange('50,000 files that all change', 'project', 'js', ['return', 'yield']),
  ...allChange('300,000 tiny files that all change', 'crumbs', 'js', ['return', 'yield'], {
    once: true,
  }),
};
