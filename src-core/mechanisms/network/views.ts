import { hex } from '../../common/errors';
import type { Table, TableCell } from '../../machine/engine/metrics';
import { placeCells, yesOrNo, type SymbolAt } from '../../machine/engine/view';
import type { Crossbar, SwitchInput } from './crossbar';
import type { ProcessingElement } from './processing-element';
import { Sending, SENDING_STATES } from './trace';

function idTable({ flags, overrun, awaited }: ProcessingElement): Table {
  const rows: TableCell[][] = [];
  flags.forEach((flag, id) => {
    const marks = [flag === 1, id === awaited, overrun[id] === 1];
    if (marks.includes(true)) rows.push([id, ...marks.map(yesOrNo)]);
  });
  return { title: 'ID table', columns: ['Id', 'Flag set', 'Awaited', 'Ever set twice'], rows };
}

function sendQueue({ sender }: ProcessingElement, symbolAt: SymbolAt): Table {
  const { entries, state } = sender;
  return {
    title: 'Send queue',
    columns: ['State', 'To PE', 'Id', 'Words', 'From', 'Symbol', 'To', 'Issued', 'At', 'Code'],
    rows: entries.map(({ target, id, words, from, to, issuedAt, pc }, index) => [
      index > 0 || state === Sending.Idle ? 'Queued' : SENDING_STATES[state].label,
      target,
      id,
      words,
      ...placeCells(from, symbolAt),
      hex(to),
      issuedAt,
      ...placeCells(pc, symbolAt),
    ]),
  };
}

function arrivals({ receiver }: ProcessingElement, symbolAt: SymbolAt): Table {
  const { arriving, answered, caller, isBusy, stored } = receiver;
  const stages = [
    { state: 'Receiving', transfer: arriving, stored },
    { state: 'Acknowledged', transfer: isBusy && !arriving ? answered : undefined, stored: 0 },
    { state: 'Requested', transfer: caller, stored: 0 },
  ];
  return {
    title: 'Incoming transfers',
    columns: ['State', 'From PE', 'Id', 'Words', 'Stored', 'To', 'Symbol'],
    rows: stages.flatMap(({ state, transfer, stored }) => {
      if (!transfer) return [];
      const { source, id, words, to } = transfer;
      return [[state, source, id, words, stored, ...placeCells(to, symbolAt)]];
    }),
  };
}

export function peViews(pe: ProcessingElement, symbolAt: SymbolAt): Table[] {
  return [idTable(pe), sendQueue(pe, symbolAt), arrivals(pe, symbolAt)];
}

export function connectionsView({ name, inputs, uplink }: Crossbar): Table {
  const portName = (port: number): string => (port === uplink ? 'uplink' : `port ${port}`);
  const stateOf = (input: SwitchInput): string =>
    input.connected ? 'connected' : (input.obstacle()?.[1] ?? 'requested');
  return {
    title: `Connections of ${name}`,
    columns: ['Input', 'Output', 'From PE', 'To PE', 'Id', 'Words', 'State'],
    rows: inputs.flatMap((input) => {
      if (!input.transfer) return [];
      const { source, target, id, words } = input.transfer;
      const ports = [input.port, input.output].map(portName);
      return [[...ports, source, target, id, words, stateOf(input)]];
    }),
  };
}
