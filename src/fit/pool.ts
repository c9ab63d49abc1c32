import { parentPort, Worker } from 'node:worker_threads';
import { InputError } from '../numerics/input-error.js';
import { MachineError } from './machine-error.js';

export interface Pool<In, Out, Shared = never> {
  /**
   * Runs on the first worker to be free. What calls have in common is sent to each worker once. When any worker has died,
   * this and every waiting call reject.
   */
  run(message: In, shared?: Shared): Promise<Out>;
  close(): Promise<void>;
}

/** An error loses its class between threads, and an InputError must keep it. */
type Reply<Out> =
  { value: Out } | { error: unknown } | { input: Pick<InputError, 'problem' | 'remedy' | 'file' | 'line'> };

interface Call<In, Out> {
  message: In;
  shared: unknown;
  resolve(value: Out): void;
  reject(error: unknown): void;
}

const REMEDY = 'The usual cause is a lack of memory. Allow more, or use fewer workers, and run the same command.';

/** Up to `size` threads that run `script`, each started when it is first needed. The script calls `serve`. */
export function createPool<In, Out, Shared = never>(
  script: URL,
  workerData: unknown,
  size: number,
): Pool<In, Out, Shared> {
  const calls = new Map<Worker, Call<In, Out> | null>();
  const known = new Map<Worker, unknown>();
  const queue: Call<In, Out>[] = [];
  let failure: Error | undefined;

  function fail(error: Error): void {
    failure ??= error;
    for (const call of [...calls.values(), ...queue.splice(0)]) call?.reject(failure);
  }

  function spawn(): Worker {
    // A worker inherits the flags of its process, and one that reads a file cannot start with --input-type.
    const worker = new Worker(script, { workerData, execArgv: [] });
    worker.on('message', (reply: Reply<Out>) => {
      const call = calls.get(worker);
      calls.set(worker, null);
      if ('value' in reply) call?.resolve(reply.value);
      else
        call?.reject(
          'input' in reply ? new InputError(reply.input.problem, reply.input.remedy, reply.input) : reply.error,
        );
      dispatch();
    });
    worker.on('error', (cause: Error) =>
      fail(new MachineError(`A worker thread died: ${cause.message}`, REMEDY, { cause })),
    );
    worker.on('exit', (code) => fail(new MachineError(`A worker thread died with exit code ${code}.`, REMEDY)));
    return worker;
  }

  function dispatch(): void {
    while (queue.length && !failure) {
      const worker = [...calls.keys()].find((one) => !calls.get(one)) ?? (calls.size < size ? spawn() : undefined);
      const call = worker && queue.shift();
      if (!call) return;
      calls.set(worker, call);
      const { message, shared } = call;
      worker.postMessage(known.get(worker) === shared ? { message } : { message, shared });
      known.set(worker, shared);
    }
  }

  return {
    run: (message, shared) =>
      new Promise((resolve, reject) => {
        if (failure) return reject(failure);
        queue.push({ message, shared, resolve, reject });
        dispatch();
      }),
    async close() {
      fail(new Error('The workers were closed.'));
      await Promise.all([...calls.keys()].map((worker) => worker.terminate()));
    },
  };
}

/** Answers a pool's calls, in a worker's script. */
export function serve<In, Out, Shared>(handler: (message: In, shared: Shared) => Out | Promise<Out>): void {
  type Sent = { message: In; shared: Shared };
  let latest: Sent | undefined;
  const answer = async (sent: Sent): Promise<Reply<Out>> => {
    latest = { ...latest, ...sent };
    try {
      return { value: await handler(latest.message, latest.shared) };
    } catch (error) {
      if (!(error instanceof InputError)) return { error };
      const { problem, remedy, file, line } = error;
      return { input: { problem, remedy, file, line } };
    }
  };
  parentPort?.on('message', (sent: Sent) => void answer(sent).then((reply) => parentPort?.postMessage(reply)));
}
