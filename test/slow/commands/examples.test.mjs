// Runs what the README, the docs and the manual pages show, in a copy of the sample site.
import fs from 'node:fs';
import t from 'tap';
import { cases, ROOT, Sandbox, without } from '../../support/sandbox.mjs';

const filesIn = (folder) => fs.readdirSync(`${ROOT}/${folder}`).map((name) => `${folder}/${name}`);
const blocksOf = (text, pattern) => Array.from(text.matchAll(pattern), ([, block]) => block);
const ROFF = {
  '\\-': '-',
  '\\(aq': "'",
  '\\(ga': '`',
  '\\(ha': '^',
  '\\(ti': '~',
  '\\&': '',
  '\\e': '\\',
};

function site() {
  const box = new Sandbox({ '../.parallel/will-cite': '' });
  fs.cpSync(`${ROOT}/examples/site`, box.dir, { recursive: true });
  return box;
}

/** A session is `$ command` lines, each followed by what it prints. */
function checkSession(t, session) {
  const commands = blocksOf(session, /^\$ (.*)$/gm);
  const script = commands.map(
    (command) => `printf '$ %s\\n' '${command.replaceAll("'", "'\\''")}'\n${command}`,
  );
  const ageless = (text) => text.replace(/\d+ seconds? ago/g, 'just now');
  t.equal(
    ageless(site().sh(`exec 2>&1\n${script.join('\n')}`).out),
    ageless(session),
    `${commands.length} commands`,
  );
}

/** Each `console.log` ends in a comment with what it prints. */
function checkProgram(t, program) {
  const box = site();
  box.write('../node_modules/', '');
  fs.symlinkSync(ROOT, `${box.home}/node_modules/mulch-tools`);
  const printed = blocksOf(program, /console\.log.*; \/\/ (.*\n)/g).join('');
  t.strictSame(box.sh('node --input-type=module', program), { code: 0, out: printed, err: '' });
}

for (const page of ['README.md', ...filesIn('docs')]) {
  const text = fs.readFileSync(`${ROOT}/${page}`, 'utf8');
  const session = blocksOf(text, /^```console\n(.*?)^```$/gms).join('');
  const programs = blocksOf(text, /^```js\n(.*?)^```$/gms);
  t.test(
    page,
    { skip: without(...['git', 'parallel', 'rg'].filter((tool) => session.includes(`${tool} `))) },
    async (t) => {
      if (session) checkSession(t, session);
      for (const program of programs) checkProgram(t, program);
      const links = blocksOf(text, /\]\(([^)#]+)/g).map(
        (link) => new URL(link, `file://${ROOT}/${page}`),
      );
      t.same(
        links.filter((link) => !fs.existsSync(link)),
        [],
        'no link is broken',
      );
    },
  );
}

for (const page of filesIn('man')) {
  t.test(page, async (t) => {
    const roff = blocksOf(fs.readFileSync(`${ROOT}/${page}`, 'utf8'), /^\.EX\n(.*?)^\.EE$/gms).join(
      '',
    );
    t.match(roff, /^\$ /, 'it has examples');
    checkSession(
      t,
      roff.replace(/\\(\(..|.)/g, (escape) => ROFF[escape]),
    );
  });
}

cases(t, {
  'the manual pages are clean': {
    skip: without('mandoc'),
    script: `mandoc -Tlint -Wwarning ${ROOT}/man/*`,
    out: '',
  },
  'their options are those of the tables': {
    script: `node ${ROOT}/scripts/man-options.mjs --check`,
    err: '',
  },
  'the demo runs': {
    script: `node ${ROOT}/scripts/demo.mjs`,
    out: /favourite.*fbvourite.*favourite/s,
  },
});
