import type { CheckReport, Generated, GeneratorOptions, Menu, Progress, Report, Request } from '../api/types';
import type { Queries } from '../view/protocol';
import type { CaseAnswer } from './case-answer';

/** The engine's answer. When it hands the work back, it lists cases, each by the input literals that are 1 in it. */
export type Divided = Report & { cases?: number[][] };

/** The wasm module's exports, by name. The worker adds the progress callback as a last argument. */
export interface EngineCalls {
  verify(request: Request): Divided;
  solveCase(request: Request, literals: number[]): CaseAnswer;
  /** Ends the divided run that this engine began last. */
  joinCases(answers: CaseAnswer[]): Report;
  check(request: Request, certificate: string): CheckReport;
  generate(options: GeneratorOptions): Generated;
  menu(request: Request): Menu;
  /** Answers the reduction view in JSON, about the design that was verified last. */
  reduction(kind: keyof Queries, argument: number): string;
}

export type CallName = keyof EngineCalls;
export type CallArguments<Name extends CallName> = Parameters<EngineCalls[Name]>;
export type CallResult<Name extends CallName> = ReturnType<EngineCalls[Name]>;

/** Why a call ended the engine. Its memory can no longer be trusted, so it must be started afresh. */
export interface Crash {
  reason: 'time' | 'memory' | 'internal';
  detail: string;
}

export type Outcome =
  | { kind: 'value'; value: unknown; memoryBytes: number }
  /** The export turned down its arguments, and the engine is still sound. */
  | { kind: 'refusal'; message: string }
  | { kind: 'crash'; crash: Crash };

export type ToWorker =
  | { kind: 'start'; module: WebAssembly.Module }
  | { kind: 'call'; name: CallName; args: unknown[] }
  /** For a worker that does nothing else. */
  | { kind: 'grammar'; module: WebAssembly.Module; texts: string[] };
export type FromWorker = Outcome | { kind: 'progress'; progress: Progress };
