// Writes each command's synopsis and options, from its option table, into its manual page.
// An entry whose text ends in a full stop was written by hand, and is kept.
// With --check it writes nothing, and fails if a page is out of date.
import fs from 'node:fs';
import path from 'node:path';
import { groupsOf } from '../dist/lib/cli/flags/table.js';

process.chdir(path.join(import.meta.dirname, '..'));

const roff = (text) => text.replaceAll('\\', '\\e').replaceAll('-', '\\-');
const bold = (text) => `\\fB${roff(text)}\\fR`;

function synopsis({ name, usage }) {
  return ['.nf', ...usage.map((form) => `${bold(name)} ${roff(form)}`), '.fi'];
}

function options(table, block) {
  const written = new Map(
    block.split(/^\.TP\n/m).map((entry) => {
      const [head, ...lines] = entry
        .replace(/^\.(SS|\\" end).*/ms, '')
        .trimEnd()
        .split('\n');
      return [head, lines.join('\n')];
    }),
  );
  return groupsOf(table).flatMap(([title, entries]) => [
    ...(title === 'Options' ? [] : [`.SS ${title}`]),
    ...entries.flatMap(([name, { short, value, help }]) => {
      const flags = [...(short ? [`-${short}`] : []), `--${name}`].map(bold).join(', ');
      const head = value ? `${flags} \\fI${value}\\fR` : flags;
      return ['.TP', head, written.get(head)?.endsWith('.') ? written.get(head) : roff(help)];
    }),
  ]);
}

for (const name of Object.keys(JSON.parse(fs.readFileSync('package.json', 'utf8')).bin)) {
  const module = await import(`../dist/lib/cli/commands/${name}/flags.js`);
  const table = module[`${name}Table`];
  const page = `man/${name}.1`;
  const before = fs.readFileSync(page, 'utf8');
  const after = before.replace(
    /^(\.\\" npm run man: (\w+))$.*?^(\.\\" end)$/gms,
    (block, start, part, end) =>
      [start, ...{ synopsis, options }[part](table, block), end].join('\n'),
  );
  if (after === before) continue;
  if (process.argv.includes('--check')) {
    console.error(`${page} is out of date; run: npm run man`);
    process.exitCode = 1;
  } else {
    fs.writeFileSync(page, after);
  }
}
