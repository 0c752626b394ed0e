import { groupsOf, type CommandTable } from './table.js';

const WIDTH = 80;

export async function helpText(table: CommandTable): Promise<string> {
  const { default: yargs } = await import('yargs');
  const column = Math.max(...table.examples.map(([command]) => command.length));
  const examples = table.examples.map(
    ([command, remark]) => `  ${command.padEnd(column)}  # ${remark}`,
  );
  const usage = table.usage.map((form) => `  ${table.name} ${form}`);
  const layout = yargs([]).locale('en').help(false).version(false).wrap(WIDTH).usage('');
  for (const [title, options] of groupsOf(table)) {
    for (const [name, { short, value, help }] of options) {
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
  ];
  return `${sections.join('\n\n')}\nSee also: man ${table.name}\n`;
}
