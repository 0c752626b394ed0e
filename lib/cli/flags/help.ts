// Lays out `--help` from a command's table of flags.
import * as load from '../../base/lazy.js';
import { groupsOf, optionsOf, type CommandTable, type Option } from './table.js';

const WIDTH = 80;
const MOST_DESCRIBED = 32;

function namesOnly(options: readonly [string, Option][]): string {
  const names = options.map(([name, { short }]) => (short ? `-${short}/--${name}` : `--${name}`));
  return `More, which the manual describes:\n${`${names.join(' ')} `.replace(/(.{1,78}) /g, '  $1\n').trimEnd()}`;
}

export async function helpText(table: CommandTable): Promise<string> {
  const column = Math.max(...table.examples.map(([command]) => command.length));
  const examples = table.examples.map(
    ([command, remark]) => `  ${command.padEnd(column)}  # ${remark}`,
  );
  const usage = table.usage.map((form) => `  ${table.name} ${form}`);
  const rare =
    optionsOf(table).length > MOST_DESCRIBED
      ? optionsOf(table).filter(([, { isRare }]) => isRare)
      : [];
  const layout = load.yargs()([]).locale('en').help(false).version(false).wrap(WIDTH).usage('');
  for (const [title, options] of groupsOf(table)) {
    for (const [name, { short, value, help }] of options) {
      if (rare.some(([other]) => other === name)) continue;
      layout.option(value ? `${name} ${value}` : name, {
        alias: short,
        describe: help,
        group: `${title}:`,
      });
    }
  }
  // yargs takes a digit for a long name.
  const options = (await layout.getHelp()).trim().replace(/ {4}(--[a-z]+), -(-\d)/, '$2, $1     ');
  const sections = [
    ['Examples:', ...examples].join('\n'),
    ['Usage:', ...usage].join('\n'),
    options,
    ...(rare.length > 0 ? [namesOnly(rare)] : []),
  ];
  return `${sections.join('\n\n')}\nSee also: man ${table.name}\n`;
}
