import { hex } from '../../common/errors';
import type { Table, TableCell } from '../../machine/engine/metrics';
import { placeCells, type SymbolAt } from '../../machine/engine/view';
import type { Loaded } from './context';
import { CONDITION_LR, LSU, PARTIES, SHARED_FILES } from './isa';
import type { Sprcp } from './sprcp';
import { partyName } from './sync-matrix';
import { CATEGORY_STATES } from './trace';

const wordCells = (word: number): TableCell[] => [hex(word), word | 0];

function stateOf({ activity }: Sprcp, { matrix }: Loaded, party: number): string {
  return matrix.describeWait(party) ?? CATEGORY_STATES[activity.categoryOfParty(party)].label;
}

function lsuView(unit: Sprcp, loaded: Loaded): Table {
  const { pc, halted, position } = unit.lsu;
  const instruction = loaded.design.instructions.at(pc);
  const state = halted ? 'Halted' : stateOf(unit, loaded, LSU);
  return {
    title: 'LSU',
    columns: ['PC', 'Source', 'Instruction', 'State'],
    rows: [[pc, instruction ? position : null, instruction?.mnemonic ?? null, state]],
  };
}

function threadsView(unit: Sprcp, loaded: Loaded): Table {
  return {
    title: 'Hardware threads',
    columns: ['Thread', 'At', 'State'],
    rows: unit.threads
      .filter(({ schedule }) => schedule)
      .map(({ party, position, finished }) => [
        party - 1,
        position!,
        finished ? 'Returned' : stateOf(unit, loaded, party),
      ]),
  };
}

function syncBitsView({ matrix }: Loaded): Table {
  const rows: TableCell[][] = [];
  for (let from = 0; from < PARTIES; from++) {
    for (let to = 0; to < PARTIES; to++) {
      if (!matrix.isSet(from, to)) continue;
      if (from === to) rows.push([`bit ${from} of BARR`, `${partyName(from)} is at a barrier`]);
      else
        rows.push([`bit ${to} of RLSR${from}`, `${partyName(from)} has released ${partyName(to)}`]);
    }
  }
  return { title: 'Sync bits that are set', columns: ['Bit', 'Meaning'], rows };
}

function mailboxView({ lsu }: Sprcp, symbolAt: SymbolAt): Table {
  return {
    title: 'Mailbox',
    columns: ['Register', 'Address', 'Symbol', 'Hex', 'Decimal'],
    rows: lsu
      .mailboxWords()
      .map(({ register, address, value }) => [
        `LR${register}`,
        ...placeCells(address, symbolAt),
        ...(value === undefined ? ['not fetched', null] : wordCells(value)),
      ]),
  };
}

function registersView({ lsu }: Sprcp, { registers }: Loaded, symbolAt: SymbolAt): Table {
  const own = lsu.lr.slice();
  own[CONDITION_LR] = registers.flags;
  const rows: TableCell[][] = [];
  for (const file of ['lr', ...SHARED_FILES] as const) {
    const holdsAddresses = file === 'lr' || file === 'ar';
    (file === 'lr' ? own : registers.files[file]).forEach((word, index) => {
      if (word === 0) return;
      const symbol = holdsAddresses ? symbolAt(word) : undefined;
      rows.push([`${file.toUpperCase()}${index}`, ...wordCells(word), symbol ?? null]);
    });
  }
  const columns = ['Register', 'Hex', 'Decimal', 'Symbol'];
  return { title: 'Registers that are not zero', columns, rows };
}

export function sprcpViews(unit: Sprcp, symbolAt: SymbolAt): Table[] {
  const { loaded } = unit;
  if (!loaded) return [];
  return [
    lsuView(unit, loaded),
    threadsView(unit, loaded),
    syncBitsView(loaded),
    mailboxView(unit, symbolAt),
    registersView(unit, loaded, symbolAt),
  ];
}
