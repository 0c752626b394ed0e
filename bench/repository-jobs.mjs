// Jobs on a real tree, beside ripgrep. They run on a copy, $tree, and the edits are taken back before each run.
// $RARE is a name in few files, $STYLED one of several words, and $COMMON a word in many files.
const RG = "rg --hidden -g '!.git'";

const inTree = (command) => `cd $tree; ${command}`;
// A check that finds something exits with 1.
const reading = (command, peers) => ({
  ours: inTree(`${command} || test $? = 1`),
  peers: { rg: { run: inTree(`${RG} -c $RARE .`), differs: true }, ...peers },
  against: ['rg', 'floor'],
});

const UNEDITED = inTree(
  `find . -name '*.bak' -delete; { ${RG} -l0 _Zq9 . || true; } | xargs -0r sed -i s/_Zq9//g; rm -rf "$XDG_STATE_HOME"; sync`,
);
const editing = (command, more) => ({
  prepare: UNEDITED,
  ours: inTree(command),
  result: inTree(`${RG} --count-matches _Zq9 . | sort`),
  ...more,
});
const withSd = (flags, name, pattern, peers) => ({
  peers: {
    ...peers,
    'sd after rg': {
      run: inTree(`${RG} -l0 ${flags} ${name} . | xargs -0 sd "${pattern}" ${name}_Zq9`),
    },
  },
  against: ['sd after rg', 'floor'],
});

export const REPOSITORY_JOBS = {
  'tree: count a rare name': reading('mulch -rc $RARE', {
    floor: { run: inTree('node $BENCH/bare-search.cjs walk $RARE'), differs: true },
  }),
  'tree: preview a rare name': reading('mulch -r $RARE other'),
  'tree: the same, -E': reading('mulch -rE "($RARE)\\b" other'),
  'tree: preview in case styles': reading('mulch -r --case-styles $STYLED other_name'),
  'tree: the same, --rename': reading('mulch -r --case-styles --rename $STYLED other_name'),
  'tree: the same, --move': reading('mulch -r --case-styles --move $STYLED other_name'),
  'tree: preview a common word': reading('mulch -rw $COMMON other'),
  'tree: lines -r --eol': reading('lines -r --eol'),
  'tree: --check --eol auto': reading('mulch -r --check --eol auto'),
  'tree: edit a rare name': editing(
    'mulch -riq $RARE ${RARE}_Zq9',
    withSd('', '${RARE}', '${RARE}', {
      floor: { run: inTree('node $BENCH/bare-search.cjs walk $RARE ${RARE}_Zq9'), differs: true },
    }),
  ),
  'tree: edit a common word': editing(
    'mulch -riqw $COMMON ${COMMON}_Zq9',
    withSd('-w', '${COMMON}', '\\b$COMMON\\b', {
      floor: {
        run: inTree('node $BENCH/bare-search.cjs walk $COMMON ${COMMON}_Zq9 word'),
        differs: true,
      },
    }),
  ),
  'tree: filetree -S and mulch': {
    prepare: UNEDITED,
    ours: inTree('filetree -S "*.$EXTENSION" | mulch -q $RARE ${RARE}_Zq9'),
    peers: {
      floor: {
        run: inTree(
          'node $BENCH/bare-list.cjs records .$EXTENSION | node $BENCH/bare-search.cjs records $RARE ${RARE}_Zq9',
        ),
        differs: true,
      },
    },
    against: ['floor'],
  },
};
