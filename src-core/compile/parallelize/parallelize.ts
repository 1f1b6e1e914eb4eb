import { bodyOf, type AstNode } from '../c/clang-ast';
import type { Unit } from '../c/unit';
import { flatten } from '../c/walk';
import { resolveAliases } from './aliasing';
import { Divider } from './blocks';
import { ownAccesses, writtenBy, type Statement } from './code';
import { usesIn } from './demands';
import { Scope } from './expressions';
import { dropNeedlessGuards } from './guards';
import { CAPACITY, makeLink } from './links';
import { writeProgram } from './program-code';
import { labelStatements, reportBlocks } from './report';
import type { Note, Parallelized, Target } from './request';
import { schedule } from './schedule';
import { separateSmallArrays } from './small-arrays';
import { FunctionReader } from './statements';
import { threadsBelow, type Step } from './steps';
import { Synchronizer } from './synchronize';
import { ThreadWriter } from './thread-code';

export interface Options {
  function: string;
  threads: number;
  target: Target;
  /** No other file can call the function. */
  isWholeProgram: boolean;
}

function findFunction(unit: Unit, name: string): AstNode {
  const definition = unit.definitionOf(name);
  const { begin, end } = bodyOf(definition)!.range!;
  if (begin.expansionLoc ?? end.expansionLoc)
    unit.refuse(definition, `The body of ${name} comes from a macro, and cannot be rewritten.`);
  const directive = /^[ \t]*#[ \t]*(define|undef|include)\b/m.exec(
    unit.slice(begin.offset!, end.offset),
  );
  if (directive)
    unit.refuse(
      definition,
      `The body of ${name} has a #${directive[1]}, which would be lost. Move it out.`,
    );
  const clash = unit.declarations.find((node) =>
    /^par_(start|create|slots|enter|thread_\d+)$/.test(node.name ?? ''),
  );
  if (clash)
    unit.refuse(
      clash,
      `The parallelizer needs the name ${clash.name}. One function of a program can be parallelized, once.`,
    );
  return definition;
}

function memoryNotes(statements: readonly Statement[], target: Target): Note[] {
  const notes = new Map<string, Note>();
  for (const statement of flatten(statements))
    for (const { variable } of ownAccesses(statement)) {
      const pairs = [...variable.aliases].map((alias) =>
        [variable.label, alias.label].sort().join(' and '),
      );
      const messages =
        target === 'network'
          ? variable.immovable
            ? [`Statements that use ${variable.label} stay on PE 0: ${variable.immovable}.`]
            : []
          : pairs.map((pair) => `Accesses to ${pair} stay in order: they may be the same memory.`);
      for (const message of messages)
        if (!notes.has(message)) notes.set(message, { line: statement.line, message });
    }
  return [...notes.values()];
}

/** Nothing, if the target has too few tags or flags for this many threads. */
function attempt(
  unit: Unit,
  definition: AstNode,
  { threads: most, target, isWholeProgram }: Options,
  separates: boolean,
): Parallelized | undefined {
  const scope = new Scope(unit, definition);
  const { statements, result } = new FunctionReader(scope, definition);
  const written = writtenBy(statements);
  resolveAliases(scope, definition, written, isWholeProgram);
  const inputs = [...scope.variables.values()].filter(
    ({ origin, inMemory }) => origin !== 'local' && !inMemory,
  );
  const outputs = [
    ...inputs.filter((each) => each.origin === 'global' && written.has(each)),
    ...(result ? [result] : []),
  ];

  const divider = new Divider(scope, most, target);
  const regions = divider.divide(statements, new Set(outputs));
  const threads = schedule(regions, most, target, result);
  const everyone = threadsBelow(threads);
  const variables = [...scope.variables.values()];
  const separate = separateSmallArrays(regions, separates ? variables : []);
  const steps = new Synchronizer(regions, threads, target).run(inputs, outputs);
  const start = { from: 0, readers: everyone.slice(1), type: 'int', guarded: true };
  const waking: Step[] = [
    { kind: 'send', channel: start, operator: '=' },
    { kind: 'receive', channel: start, operator: '=' },
  ];
  dropNeedlessGuards([...waking, ...steps], threads, target);

  const labels = labelStatements(regions);
  const link = makeLink(target, threads);
  const plan = {
    unit,
    definition,
    target,
    threads,
    written,
    result,
    start,
    steps,
    variables,
    separate,
    uses: usesIn(regions, everyone),
  };
  const text = writeProgram(plan, new ThreadWriter(steps, link, labels), link);
  if (!link.fits()) return undefined;
  const notes = [...divider.notes, ...memoryNotes(statements, target)];
  if (threads < most)
    notes.push({
      line: unit.lineOf(definition),
      message: `There is work for only ${threads} of the ${most} threads: no more statements or iterations can run at one time.`,
    });
  return {
    text,
    threads,
    blocks: reportBlocks(regions, threads, labels),
    // Loops nested on one line can have the same reason.
    notes: [...new Map(notes.map((note) => [`${note.line} ${note.message}`, note])).values()].sort(
      (a, b) => a.line - b.line,
    ),
  };
}

/** Rewrites one function for several threads, by the method of Yamawaki, Tanaka and Iwane. */
export function parallelize(unit: Unit, options: Options): Parallelized {
  const definition = findFunction(unit, options.function);
  for (let { threads } = options; ; threads--) {
    const outcome =
      attempt(unit, definition, { ...options, threads }, true) ??
      attempt(unit, definition, { ...options, threads }, false);
    if (!outcome) continue;
    if (threads < options.threads)
      outcome.notes.unshift({
        line: unit.lineOf(definition),
        message: `With more than ${threads} of the ${options.threads} threads, this would need over ${CAPACITY} ${options.target === 'tsvm' ? 'synchronizing variables' : 'flags on a PE'}.`,
      });
    return outcome;
  }
}
