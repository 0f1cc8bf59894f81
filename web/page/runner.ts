// Runs the program and the REPL's entries on one machine. The page asks for a slice at a time,
// so output never comes faster than it is taken, and Stop has only to ask no more.

import { byId, count, setEnabled } from "./dom";
import { failureOf, Machine } from "./machine";
import type { Ending, Request } from "./protocol";
import { Transcript } from "./transcript";
import type { Workspace } from "./workspace";

const busy = new Set<Machine>();

/** Offers Stop for as long as a machine is at work. */
export function setBusy(machine: Machine, isBusy: boolean): void {
  if (isBusy) busy.add(machine);
  else busy.delete(machine);
  setEnabled(byId("stop"), busy.size > 0);
}

export function stop(): void {
  for (const machine of busy) machine.abandon();
}

type Start = Extract<Request, { op: "run" | "evaluate" }>;

export class Runner {
  readonly machine = new Machine();
  readonly #output: Transcript;
  readonly #status = byId("run-status");
  /** The run that `#output` shows, and the run or entry that has the machine. */
  #shown: Start | undefined;
  #latest: Start | undefined;

  constructor(private readonly workspace: Workspace) {
    this.#output = new Transcript(byId("output"), workspace.editor);
    workspace.onChange((isAnother) => {
      if (!isAnother) return;
      this.machine.abandon();
      this.#reset(undefined, "Ready");
    });
  }

  async run(): Promise<void> {
    const start: Start = {
      op: "run",
      document: this.workspace.document,
      input: this.workspace.contents.input,
    };
    this.#reset(start, "Running…");
    const { ending, steps } = await this.drive(start, this.#output, (steps) => {
      this.#status.dataset.progress = count(steps, "step");
    });
    if (this.#shown !== start) return;
    delete this.#status.dataset.progress;
    if (ending?.kind === "failed") this.#output.fail(ending.failure);
    this.#status.textContent = summary(ending, steps);
  }

  /** There is no ending if it was stopped. */
  async drive(
    start: Start,
    transcript: Transcript,
    onProgress = (_steps: number) => {},
  ): Promise<{ ending?: Ending; steps: number }> {
    this.#latest = start;
    setBusy(this.machine, true);
    // A screen reader waits for the end, instead of reading a flood.
    transcript.root.ariaBusy = "true";
    let steps = 0;
    try {
      for (let slice = await this.machine.ask(start); ; slice = await this.machine.ask({ op: "resume" })) {
        transcript.print(slice.output);
        steps = slice.steps;
        if (slice.ending) return { ending: slice.ending, steps };
        onProgress(steps);
      }
    } catch (error) {
      const failure = failureOf(error);
      return failure ? { ending: { kind: "failed", failure }, steps } : { steps };
    } finally {
      transcript.paint();
      transcript.root.ariaBusy = "false";
      if (this.#latest === start) setBusy(this.machine, false);
    }
  }

  #reset(shown: Start | undefined, status: string): void {
    this.#shown = shown;
    this.#output.clear();
    this.#output.root.classList.toggle("used", shown !== undefined);
    this.#status.textContent = status;
    delete this.#status.dataset.progress;
  }
}

export function summary(ending: Ending | undefined, steps: number): string {
  const taken = count(steps, "step");
  if (!ending) return `Stopped after ${taken}.`;
  if (ending.kind === "failed") {
    return `${steps > 0 ? `Failed after ${taken}` : "Not run"}: ${ending.failure.problems[0]?.message}`;
  }
  const { exitCode, result } = ending;
  return `Finished in ${taken}, with ${exitCode === null ? `the result ${result ?? "Void"}` : `exit code ${exitCode}`}.`;
}
