import workerSource from 'sumcarry:worker';
import { post } from './handover';
import type { Host } from './host';

const BLOCKED = "This site's security policy blocks workers. Ask its owner to add blob: to worker-src.";

let workerAddress: string | undefined;

export const processors: Host['processors'] = () => navigator.hardwareConcurrency || 1;

/** A worker made from a blob starts from any origin and by file://, and obeys the page's security policy. */
function startWorker(): Worker {
  workerAddress ??= URL.createObjectURL(
    new Blob([workerSource, ';SumcarryWorker.serve(self)'], { type: 'text/javascript' }),
  );
  try {
    return new Worker(workerAddress, { name: 'sumcarry' });
  } catch {
    throw new Error(BLOCKED);
  }
}

export const spawn: Host['spawn'] = (onMessage, onFailure) => {
  const worker = startWorker();
  worker.onmessage = ({ data }) => onMessage(data);
  worker.onmessageerror = () => onFailure("the worker's answer could not be read");
  worker.onerror = (event) => {
    event.preventDefault();
    // A worker that never started has no message.
    onFailure(event.message || new Error(BLOCKED));
  };
  return {
    post: (message) => post(worker, message, onFailure),
    setBusy: () => {},
    terminate: () => worker.terminate(),
  };
};
