/** The data that the engine takes and gives. The command line's `--json` prints a `Report` as it is. */

/** Bytes are decoded as they were saved (UTF-8, UTF-16, a legacy code page) or read as AIGER. */
export interface SourceFile {
  name: string;
  content: string | Uint8Array;
}

export interface Request {
  files: SourceFile[];
  /** Worked out from the design when it is left out or empty, like `spec`. */
  top?: string;
  spec?: string;
  params?: Record<string, string | number>;
  /** In seconds. */
  timeout?: number;
  /** Whether a proof comes with its certificate. */
  certificate?: boolean;
  /** How many workers may share a long run. The default is the number of processors, at most 8. */
  workers?: number;
}

export interface Progress {
  stage: string;
  /** The part of this stage that is done, from 0 to 1. */
  fraction: number;
}

export type Verdict = 'proved' | 'refuted' | 'unknown' | 'error';
export type Method = 'rewriting' | 'rewriting+sat' | 'sat' | 'exhaustive' | 'simulation';

/** Lines and columns count from 1, and a column counts characters. A place in `spec` has the file `<spec>`. */
export interface Diagnostic {
  severity: 'error' | 'warning' | 'note';
  code: string;
  message: string;
  help?: string;
  file?: string;
  line?: number;
  column?: number;
  /** The text of the line, or of the part around the column if it is long, and the column within that text. */
  excerpt?: { text: string; column: number };
}

export interface Port {
  name: string;
  direction: 'input' | 'output';
  width: number;
  signed: boolean;
  clock: boolean;
}

/** Values are unsigned hex, such as `0x80`. In a clocked design the keys are `a@0`, `a@1` and so on. */
export interface Counterexample {
  inputs: Record<string, string>;
  /** By the left side of each claim that fails. */
  actual: Record<string, string>;
  expected: Record<string, string>;
  /** The first values of registers that have no initialiser, where the failure depends on them. */
  state?: Record<string, string>;
  /** How to read the value of each key above. */
  formats: Record<string, { width: number; signed: boolean }>;
  /** A Verilog testbench that fails on this input. */
  testbench: string;
  vcd: string;
}

export interface Suspect {
  instance: string;
  file?: string;
  line?: number;
  reason: string;
}

export interface ClaimResult {
  label: string;
  width: number;
  /** Inclusive ranges `[low, high]` of the bits that are proved. */
  provedBits: [number, number][];
}

/** What a verdict rests on beside the text of the specification. Bits are named as in `p[15:8]`. */
export interface Conditions {
  /** Each parameter of the top that could be set, with the value that it had. */
  parameters: Record<string, string>;
  /** Each macro that the text tests, and whether it was defined there. */
  macros: Record<string, boolean>;
  /** The inputs that tick once in each cycle, and their edges on which some register fires. */
  clocks: { name: string; edges: ('rising' | 'falling')[] }[];
  /** The inputs that keep one value in every cycle. */
  held: string[];
  /** The outputs that no claim reads. */
  unclaimedOutputs: string[];
  /** For each input of up to three bits, its values that the assumptions rule out. */
  unclaimedModes: Record<string, number[]>;
}

export interface Report {
  verdict: Verdict;
  method?: Method;
  top?: string;
  spec?: string;
  /** Where each came from. A `nearest` specification is a guess that the design does not meet. */
  chosen?: { top: 'given' | 'guessed'; spec: 'given' | 'comment' | 'guessed' | 'nearest' };
  conditions?: Conditions;
  /** The modules that could be the top, likeliest first. */
  modules?: string[];
  ports?: Port[];
  claims?: ClaimResult[];
  /** The modules that were proved to be adders, and the number of adders found in plain logic. */
  adders?: { modules: { name: string; kind: string; instances: number }[]; recovered: number };
  counterexample?: Counterexample;
  suspects?: Suspect[];
  /** The first column where the canonical forms part, and a sentence that says how. */
  difference?: { claim: string; bit: number; text: string };
  /** Another specification that the design met in simulation. */
  alternativeSpec?: string;
  unknown?: {
    reason: 'time' | 'memory' | 'terms-differ' | 'undefined' | 'internal';
    message: string;
    advice: string[];
  };
  certificate?: string;
  diagnostics: Diagnostic[];
  milliseconds: { total: number } & Record<string, number>;
}

/** Whether the independent checker accepts a certificate for a request's design and specification. */
export interface CheckReport {
  accepted: boolean;
  reason?: string;
  top?: string;
  spec?: string;
  conditions?: Conditions;
  /** Whether the certificate's steps no longer fitted, so that its statement was proved again and that was checked. */
  renewed?: boolean;
  /** The new certificate, if it was renewed. */
  certificate?: string;
  diagnostics: Diagnostic[];
  milliseconds: { total: number } & Record<string, number>;
}

/** A usual specification, written out for the ports of the top module. */
export interface MenuEntry {
  kind: 'product' | 'multiply-add' | 'dot-product' | 'high-half' | 'round' | 'saturate' | 'square' | 'sum';
  /** `mixed` reads the first factor as signed and the second as unsigned. */
  signedness: 'unsigned' | 'signed' | 'mixed';
  /** In clock cycles: always 0 for a design without registers, and else each of 0 to 8. */
  latency: number;
  spec: string;
}

/** What a specification can be built from. The request's `spec` is not read. */
export interface Menu {
  /** Missing, with no ports and no entries, if the design cannot be read. */
  top?: string;
  modules: string[];
  ports: Port[];
  /** Every kind that the ports allow, in each signedness and latency. */
  entries: MenuEntry[];
  diagnostics: Diagnostic[];
}

export interface GeneratorOptions {
  width: number;
  /** The width of `b`, if it differs from that of `a`. */
  widthB?: number;
  signed?: boolean;
  products?: 'simple' | 'booth2' | 'booth4' | 'booth8' | 'booth16';
  tree?: 'array' | 'wallace' | 'dadda' | 'compressor';
  adder?: 'ripple' | 'kogge-stone' | 'brent-kung' | 'sklansky' | 'han-carlson';
  /** The width of an addend `c` that enters the same tree. */
  addend?: number;
  /** One module of plain gates, with no instances. */
  flat?: boolean;
}

export interface Generated {
  verilog: string;
  top: string;
  spec: string;
}
