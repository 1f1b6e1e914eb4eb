import { z } from 'zod';
import { EVENT_KINDS } from '../../../common/tones';
import { MAX_CYCLES, MAX_SEED } from '../../../machine/system/simulation';
import type { DebugView, SessionInfo } from './answers';

const text = z.string().min(1).max(300);
const count = z.int().min(0);
const address = count.max(2 ** 32 - 1);
/** The file that a PE runs, or nothing for the main program. */
const program = z.string().max(200);
/** With it, a breakpoint holds for that core or PE alone. */
const core = count.optional();

export const MAX_BREAKPOINTS = 200;
export const MAX_WATCHED_BYTES = 65_536;

const breakpoint = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('line'), file: text, line: count, core }),
  z.strictObject({ kind: z.literal('symbol'), name: text, core }),
  z.strictObject({ kind: z.literal('address'), address, program, core }),
  z.strictObject({ kind: z.literal('event'), event: z.enum(EVENT_KINDS), core }),
  z.strictObject({
    kind: z.literal('watch'),
    expression: text,
    /** Where the expression led when it was given, if that depended on the moment. */
    pinned: z
      .strictObject({
        address,
        size: count.min(1).max(MAX_WATCHED_BYTES),
        /** The number under which the session keeps its type. */
        type: count,
        program,
      })
      .optional(),
    core,
  }),
]);
export type Breakpoint = z.infer<typeof breakpoint>;

export const STEP_UNITS = ['cycle', 'instruction', 'line', 'over', 'breakpoint'] as const;
export type StepUnit = (typeof STEP_UNITS)[number];

const move = z.discriminatedUnion('to', [
  z.strictObject({ to: z.literal('here') }),
  /** The first line of the program's own source. */
  z.strictObject({ to: z.literal('start') }),
  /** After the last cycle, at the core that a fault or deadlock concerns. */
  z.strictObject({ to: z.literal('end') }),
  z.strictObject({ to: z.literal('cycle'), cycle: count.max(MAX_CYCLES) }),
  z.strictObject({ to: z.literal('step'), unit: z.enum(STEP_UNITS), back: z.boolean() }),
]);
export type Move = z.infer<typeof move>;

/** What the user is looking at. */
const focus = z.strictObject({
  core: count,
  /** By default, the thread that the core runs, or that last did and now waits. */
  thread: count.optional(),
  /** By default, the innermost frame in the program's own source. */
  frame: count.optional(),
  /** An expression for where the memory view starts. By default it is the stack pointer. */
  memory: text.optional(),
  /** An index into the session's `parts`, and the text that their rows must hold. */
  part: count.optional(),
  filter: text.optional(),
  /** Expressions to show beside the variables, and those whose members are shown. */
  expressions: z.array(text).max(50).optional(),
  expanded: z.array(text).max(200).optional(),
});
export type Focus = z.infer<typeof focus>;

/** A stored run, or one that need never be made. */
const subject = z.union([
  z.strictObject({ run: z.int() }),
  z.strictObject({
    system: text,
    program: text,
    seed: count.max(MAX_SEED),
    maxCycles: count.min(1).max(MAX_CYCLES),
  }),
]);
export type Subject = z.infer<typeof subject>;

const session = z.int();

export const DEBUG_REQUESTS = {
  /** Ends any other session. */
  'debug.open': z.strictObject({ subject }),
  'debug.move': z.strictObject({
    session,
    move,
    focus,
    breakpoints: z.array(breakpoint).max(MAX_BREAKPOINTS),
  }),
  'debug.pause': z.strictObject({ session }),
  /** Makes a breakpoint of what a user typed. */
  'debug.parse': z.strictObject({ session, text, watch: z.boolean(), focus }),
  'debug.close': z.strictObject({ session }),
} as const;

export interface DebugAnswers {
  'debug.open': SessionInfo & { session: number };
  'debug.move': DebugView;
  'debug.parse': Breakpoint;
}

/** How far a move has come. */
export interface DebugProgress {
  activity: 'running' | 'replaying' | 'searching';
  cycle: number;
  /** Absent while nobody knows where the move will end. */
  target?: number;
}

export interface DebugEvent {
  type: 'debug';
  session: number;
  progress: DebugProgress;
}
