import type { FromWorker, ToWorker } from '../../worker/protocol';

export interface Thread {
  post(message: ToWorker): void;
  /** An idle thread does not keep a Node process alive. */
  setBusy(busy: boolean): void;
  terminate(): void;
}

/** What differs between the places where the API runs. */
export interface Host {
  processors(): number;
  compileEngine(): Promise<WebAssembly.Module>;
  /** A smaller module that arrives sooner, and traps where it lacks a function. */
  compileOpening?: () => Promise<WebAssembly.Module>;
  /** The gzipped wasm of the complete grammar, where a host can have it. */
  loadGrammar?(): Promise<Uint8Array<ArrayBuffer>>;
  /** A string tells of a crash. An `Error`, which may also be thrown, tells that this place allows no worker. */
  spawn(onMessage: (message: FromWorker) => void, onFailure: (detail: string | Error) => void): Thread;
}
