import { SAFETY } from '../../flags/shared.js';
import type { CommandTable, NamesIn } from '../../flags/table.js';

const groups = {
  Options: { force: { help: 'overwrite OUTFILE without asking' }, ...SAFETY },
} as const;

export type RxmulchOption = NamesIn<typeof groups>;

export const rxmulchTable: CommandTable<RxmulchOption> = {
  name: 'rxmulch',
  examples: [
    ['rxmulch in.txt out.txt /C.old.new.', 'change'],
    ['rxmulch in.txt /F.@c@l', 'count CR-LF pairs'],
    ['rxmulch page.txt html.ctl', 'in place, by a control file'],
    ['rxmulch page.txt -html.ctl', 'and back'],
    ['rxmulch /L2H2 < data.bin', 'spell out low and high bytes'],
  ],
  usage: [
    '[INFILE] [OUTFILE] [-]CONTROLFILE',
    '[INFILE] [OUTFILE] /[-]{CRULE | FRULE | L[1-5] | H[1-2] | LH}',
  ],
  groups,
  dashedLastOperand: true,
};
