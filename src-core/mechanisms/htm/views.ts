import { hex } from '../../common/errors';
import type { Table, TableCell } from '../../machine/engine/metrics';
import { placeCells, yesOrNo, type SymbolAt } from '../../machine/engine/view';
import { PHASE_STATES } from './trace';
import type { Checkpoint, Transaction } from './transaction';
import type { TransactionUnit } from './transaction-unit';

type Stack = 'logged' | 'signed' | 'touched';

const range = (length: number): number[] => Array.from({ length }, (_, index) => index);

const heldBy = ({ checkpoints, held }: Transaction): Checkpoint[] => checkpoints.slice(0, held);

/** The last checkpoint before an entry of one of the transaction's stacks. */
const checkpointOf = (transaction: Transaction, stack: Stack, index: number): number =>
  heldBy(transaction).findLastIndex((checkpoint) => checkpoint[stack] <= index);

function summary(unit: TransactionUnit, symbolAt: SymbolAt): Table {
  const { transaction, clock, irrevocability, guard, firstBegan } = unit;
  const row = [
    PHASE_STATES[clock.phase].label,
    transaction.depth,
    Number.isFinite(firstBegan) ? firstBegan : null,
    yesOrNo(irrevocability.held),
    ...placeCells(guard.refusedBlock, symbolAt),
  ];
  return {
    title: 'Transaction',
    columns: ['State', 'Depth', 'First began', 'Irrevocable', 'Refused line', 'Symbol'],
    rows: transaction.open || clock.phase !== 'nontrans' ? [row] : [],
  };
}

function checkpoints(transaction: Transaction, symbolAt: SymbolAt): Table {
  return {
    title: 'Checkpoints',
    columns: [
      'Checkpoint',
      'Cycle',
      'Resumes at',
      'Code',
      'Depth',
      'Instructions before',
      'Log entries before',
      'Signature bits before',
    ],
    rows: heldBy(transaction).map((checkpoint, number) => [
      number,
      checkpoint.takenAt,
      ...placeCells(checkpoint.registers.pc, symbolAt),
      checkpoint.depth,
      checkpoint.instructions,
      checkpoint.logged,
      checkpoint.signed,
    ]),
  };
}

function undoLog(transaction: Transaction, symbolAt: SymbolAt): Table {
  const { addresses, data, line, length } = transaction.log;
  const wordsOf = (entry: number): string =>
    range(line / 4)
      .map((word) => hex(data.getUint32(entry * line + 4 * word, true)).slice(2))
      .join(' ');
  return {
    title: 'Undo log',
    columns: ['Entry', 'After checkpoint', 'Line', 'Symbol', 'Old words (hex)'],
    rows: range(length).map((entry) => [
      entry,
      checkpointOf(transaction, 'logged', entry),
      ...placeCells(addresses.keys[entry], symbolAt),
      wordsOf(entry),
    ]),
  };
}

function accesses(transaction: Transaction, symbolAt: SymbolAt): Table {
  const { keys, values, length } = transaction.touches;
  return {
    title: 'Read and write sets',
    columns: ['Line', 'Symbol', 'Access', 'After checkpoint', 'First made at', 'Code'],
    rows: range(length).map((index) => [
      ...placeCells(keys[index] & ~1, symbolAt),
      keys[index] & 1 ? 'write' : 'read',
      checkpointOf(transaction, 'touched', index),
      ...placeCells(values[index], symbolAt),
    ]),
  };
}

/** An exact signature says no more than the read and write sets do. */
function signatures({ transaction, spec }: TransactionUnit): Table[] {
  if (spec.signature !== 'bloom' && spec.signature !== 'bit-select') return [];
  const { keys, length } = transaction.signature.bits;
  const rows = ['read', 'write'].flatMap((name, written): TableCell[][] => {
    const bits = keys.slice(0, length).filter((key) => (key & 1) === written);
    const numbers = [...bits.sort()].map((key) => key >> 1);
    return bits.length > 0 ? [[name, bits.length, spec.signatureBits, numbers.join(' ')]] : [];
  });
  return [{ title: 'Signatures', columns: ['Signature', 'Bits set', 'Of', 'Bits'], rows }];
}

function addressList(title: string, addresses: Iterable<number>, symbolAt: SymbolAt): Table {
  const rows = [...addresses].map((address) => placeCells(address, symbolAt));
  return { title, columns: ['Address', 'Symbol'], rows };
}

export function transactionViews(unit: TransactionUnit, symbolAt: SymbolAt): Table[] {
  const { transaction, predictor, spec } = unit;
  return [
    summary(unit, symbolAt),
    checkpoints(transaction, symbolAt),
    undoLog(transaction, symbolAt),
    accesses(transaction, symbolAt),
    ...signatures(unit),
    ...(spec.signature === 'cache-tags'
      ? [addressList('Overflow buffer', transaction.spilled, symbolAt)]
      : []),
    ...(predictor ? [addressList('Learned conflicts', predictor.keys, symbolAt)] : []),
  ];
}
