// The page's handle on a worker. Whatever the machine does, the page stays live and can end it.

import type { Answers, Failure, Reply, Request } from "./protocol";

/** How long a worker may go on with an answer that nobody wants. */
const GRACE_MILLISECONDS = 1000;

/** The machine's answer was an error. */
export class Failed extends Error {
  constructor(readonly failure: Failure) {
    super(failure.problems[0]?.message);
  }

  static saying(message: string, help: string | null = null): Failed {
    return new Failed({ problems: [{ message, help, notes: [], place: null }], backtrace: "" });
  }
}

/** The answer is no longer wanted. */
export class Abandoned extends Error {}

/** The failure behind an error, or nothing if the request was abandoned. */
export function failureOf(error: unknown): Failure | undefined {
  if (error instanceof Abandoned) return undefined;
  return (error instanceof Failed ? error : Failed.saying(String(error))).failure;
}

let compiled: Promise<WebAssembly.Module> | undefined;

/** It is not streamed, since that needs a server that knows the type of a .wasm file. */
async function compile(): Promise<WebAssembly.Module> {
  try {
    const response = await fetch("halt.wasm");
    if (!response.ok) throw new Error(`HTTP status ${response.status}`);
    return await WebAssembly.compile(await response.arrayBuffer());
  } catch (error) {
    compiled = undefined;
    const help = "check the connection; the page must come from a web server, not from a file";
    throw Failed.saying(`the machine could not be loaded: ${error}`, help);
  }
}

/** It works on one request at a time: a new one abandons the one before. */
export class Machine {
  /** Called when the worker has been ended, and all that it held is lost. */
  onRestart = () => {};
  #worker: Worker | undefined;
  /** Settles when the worker is free. */
  #free: Promise<unknown> = Promise.resolve();
  #abandon = () => {};

  ask<R extends Request>(request: R): Promise<Answers[R["op"]]> {
    this.abandon();
    const unwanted = new AbortController();
    const answer = this.#free.then(() => this.#exchange(request, unwanted.signal));
    this.#free = answer.catch(() => {});
    return new Promise((resolve, reject) => {
      this.#abandon = () => {
        unwanted.abort();
        reject(new Abandoned());
      };
      answer.then((value) => resolve(value as Answers[R["op"]]), reject);
    });
  }

  /** Fails the open request at once. If the worker does not finish it soon, it is restarted. */
  abandon(): void {
    this.#abandon();
  }

  async #exchange(request: Request, unwanted: AbortSignal): Promise<unknown> {
    const worker = this.#worker ?? (await this.#start());
    if (unwanted.aborted) return;
    let timer: number | undefined;
    const reply = await new Promise<Reply>((resolve) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = (event) => resolve({ crash: event.message ?? "its worker could not be loaded" });
      unwanted.onabort = () => {
        timer = window.setTimeout(() => resolve({ crash: "it did not stop" }), GRACE_MILLISECONDS);
      };
      worker.postMessage(request);
    });
    unwanted.onabort = null;
    clearTimeout(timer);
    if ("ok" in reply) return reply.ok;
    if ("failure" in reply) throw new Failed(reply.failure);
    worker.terminate();
    this.#worker = undefined;
    this.onRestart();
    const help =
      "the browser may have run out of stack or memory; try a smaller program, or the halt command";
    throw Failed.saying(`the machine crashed and has been restarted (${reply.crash})`, help);
  }

  async #start(): Promise<Worker> {
    compiled ??= compile();
    const module = await compiled;
    this.#worker = new Worker("worker.js");
    this.#worker.postMessage(module);
    return this.#worker;
  }
}
