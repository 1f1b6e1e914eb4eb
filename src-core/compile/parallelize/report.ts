import { print, printLine } from '../c/print';
import { allRegions, type BasicBlock, type Region } from './blocks';
import { accessesOf, costOf, scalarsRead, writtenBy, type Statement, type Variable } from './code';
import { threadsOf } from './demands';
import type { SplitLoop } from './loops';
import type { BlockReport, DependenceReport, StatementReport } from './request';
import { threadsBelow } from './steps';
import { mayOverlap } from './subscripts';

type Block = BasicBlock | SplitLoop;
type Definitions = ReadonlyMap<Variable, ReadonlySet<Statement>>;

const blocksOf = (regions: readonly Region[]): Block[] =>
  allRegions(regions).filter((region) => region.kind === 'block' || region.kind === 'split');
const statementsOf = (block: Block): Statement[] =>
  block.kind === 'block' ? block.tasks.map(({ statement }) => statement) : block.body;

export const labelStatements = (regions: readonly Region[]): Map<Statement, string> =>
  new Map(
    blocksOf(regions)
      .flatMap(statementsOf)
      .map((statement, index) => [statement, `S${index + 1}`]),
  );

function meet(one: Definitions, other: Definitions): Definitions {
  return new Map(
    [...one, ...other].map(([variable]) => [
      variable,
      new Set([...(one.get(variable) ?? []), ...(other.get(variable) ?? [])]),
    ]),
  );
}

/** Collects the definitions that reach the entry of each block, and returns those at the end. */
function reach(
  regions: readonly Region[],
  entry: Definitions,
  found: Map<Block, Definitions>,
): Definitions {
  return regions.reduce((before, region) => {
    if (region.kind === 'branch')
      return meet(reach(region.then, before, found), reach(region.otherwise, before, found));
    if (region.kind === 'repeat') {
      const round = (top: Definitions): Definitions =>
        reach(region.body, reach(region.head, top, found), found);
      const top = meet(before, round(before));
      round(top);
      return reach(region.head, top, found);
    }
    found.set(region, meet(before, found.get(region) ?? new Map()));
    const after = new Map(before);
    for (const statement of statementsOf(region))
      for (const variable of writtenBy([statement])) {
        const survivors =
          region.kind === 'split' || variable.dimensions.length > 0
            ? (after.get(variable) ?? [])
            : [];
        after.set(variable, new Set([...survivors, statement]));
      }
    return after;
  }, entry);
}

function textOf(statement: Statement): string {
  if (statement.kind === 'assignment') return printLine(statement);
  return `${statement.kind === 'if' ? 'if' : 'while'} (${print(statement.condition)}) …`;
}

function loopDependences(
  { body, handovers }: SplitLoop,
  label: (statement: Statement) => string,
): DependenceReport[] {
  const within = body.flatMap((to, place) =>
    body.slice(0, place).flatMap((from) => {
      const written = accessesOf([from]).find(
        (one) =>
          one.writes && accessesOf([to]).some((other) => !other.writes && mayOverlap(one, other)),
      );
      return written
        ? [
            {
              from: label(from),
              to: label(to),
              kind: 'true' as const,
              variable: written.variable.label,
            },
          ]
        : [];
    }),
  );
  return [
    ...within,
    ...handovers.map(({ source, sink, about, distance, kind }) => ({
      from: label(body[source]),
      to: label(body[sink]),
      kind,
      variable: about.label,
      distance,
    })),
  ];
}

/** The dependence graph and the schedule of each block, as plain data. */
export function reportBlocks(
  regions: readonly Region[],
  threads: number,
  labels: ReadonlyMap<Statement, string>,
): BlockReport[] {
  const reaching = new Map<Block, Definitions>();
  reach(regions, new Map(), reaching);
  const label = (statement: Statement): string => labels.get(statement)!;
  return blocksOf(regions).map((block, index): BlockReport => {
    const killed = new Set<Variable>();
    let elapsed = 0;
    const statements = statementsOf(block).map((statement, place): StatementReport => {
      const accesses = accessesOf([statement]);
      const arrays = accesses
        .filter(({ variable, writes }) => variable.inMemory && !writes)
        .map(({ variable }) => variable);
      const read = [
        ...scalarsRead(accesses).filter((variable) => !killed.has(variable)),
        ...arrays,
      ];
      const reachedBy = [
        ...new Set(
          read.flatMap((variable) => [...(reaching.get(block)!.get(variable) ?? [])].map(label)),
        ),
      ].sort((a, b) => Number(a.slice(1)) - Number(b.slice(1)));
      if (statement.kind === 'assignment') killed.add(statement.target.variable);
      const task = block.kind === 'block' ? block.tasks[place] : undefined;
      const cost = costOf(statement);
      elapsed += cost;
      return {
        label: label(statement),
        line: statement.line,
        text: textOf(statement),
        cost,
        reachedBy,
        threads: task ? [...threadsOf(task, threadsBelow(threads))] : [],
        start: task?.start ?? elapsed - cost,
      };
    });
    const common = { label: `B${index + 1}`, statements };
    if (block.kind === 'split')
      return {
        ...common,
        kind: block.handovers.length > 0 ? 'doacross' : 'doall',
        line: block.loop.line,
        width: block.width,
        dependences: loopDependences(block, label),
      };
    const dependences = block.dependences.map(({ from, to, kind, variable }) => ({
      from: label(from.statement),
      to: label(to.statement),
      kind,
      variable: variable.label,
    }));
    return { ...common, kind: 'basic', line: statements[0].line, width: threads, dependences };
  });
}
