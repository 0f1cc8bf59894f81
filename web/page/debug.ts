// The debugger's controls. It first runs ahead, so that the slider spans the whole run.

import { breakpointLines, cursorLine, markLines, setBreakpoints, toggleBreakpoint } from "./code";
import { byId, count, element, setEnabled, setText } from "./dom";
import { Listing, linesWhere } from "./listing";
import { Abandoned, failureOf, Machine } from "./machine";
import type { Motion, View } from "./protocol";
import { setBusy, summary } from "./runner";
import type { Tool } from "./tabs";
import { Transcript } from "./transcript";
import { Values } from "./values";
import type { Workspace } from "./workspace";

/** How long to look for the end of the run before showing its start. */
const SCOUTING_MILLISECONDS = 3000;

const MOTIONS: [motion: Motion & string, label: string, meaning: string][] = [
  ["reverseContinue", "Rewind", "Back to the last breakpoint, or to the start"],
  ["reverseLine", "Line back", "Back to the last source line"],
  ["reverseInstruction", "Back", "One instruction back"],
  ["instruction", "Step", "One instruction forward"],
  ["line", "Line", "Forward to the next source line, into calls"],
  ["over", "Over", "Forward to the next source line, over calls"],
  ["out", "Out", "Forward until this call returns"],
  ["continue", "Continue", "Forward to the next breakpoint, or to the end"],
];

/** `look` only draws the state again. */
type Order = "start" | "look" | Motion;

export class Debug implements Tool {
  readonly #machine = new Machine();
  readonly #listing = new Listing(byId("debug-listing"), "Instructions", true);
  readonly #values = new Values(() => this.#order("look"));
  readonly #slider = byId<HTMLInputElement>("slider");
  readonly #status = byId("debug-status");
  readonly #failure: Transcript;
  readonly #output: Transcript;
  readonly #buttons = new Map<string, HTMLElement>();
  /** The first is being carried out. */
  readonly #orders: Order[] = [];
  /** Whether the worker holds the program as it is in the editor. */
  #isCurrent = false;
  #isShown = false;
  #timer: number | undefined;

  constructor(private readonly workspace: Workspace) {
    const { editor } = workspace;
    this.#failure = new Transcript(byId("debug-failure"), editor);
    this.#output = new Transcript(byId("debug-output"), editor);
    for (const [motion, label, title] of MOTIONS) {
      const onclick = () => this.#isCurrent && this.#order(motion);
      const button = Object.assign(element("button", motion === "instruction" ? "primary" : "", label), {
        title,
        onclick,
      });
      this.#buttons.set(motion, button);
    }
    const breakHere = Object.assign(element("button", "", element("span", "breakpoint"), "Break"), {
      title: "Set or remove a breakpoint on the cursor's line (F9)",
      onclick: () => toggleBreakpoint(editor.view, cursorLine(editor.view.state)),
    });
    byId("motions").append(...this.#buttons.values(), breakHere);
    this.#slider.oninput = () => this.#isCurrent && this.#order({ goto: this.#slider.valueAsNumber });
    this.#machine.onRestart = () => {
      this.#isCurrent = false;
    };
    workspace.onChange((isAnother) => {
      this.#isCurrent = false;
      this.#machine.abandon();
      clearTimeout(this.#timer);
      if (this.#isShown) this.#timer = window.setTimeout(() => this.#order("start"), isAnother ? 0 : 500);
    });
  }

  show(): void {
    this.#isShown = true;
    this.#order(this.#isCurrent ? "look" : "start");
  }

  hide(): void {
    this.#isShown = false;
    this.#machine.abandon();
    markLines(this.workspace.editor.view, []);
  }

  #order(order: Order): void {
    // Of the places that the slider has passed, only the last matters.
    const isGoto = (order?: Order) => typeof order === "object";
    if (this.#orders.length > 1 && isGoto(order) && isGoto(this.#orders.at(-1))) this.#orders.pop();
    if (this.#orders.push(order) === 1) void this.#work();
  }

  async #work(): Promise<void> {
    for (let order = this.#orders[0]; order !== undefined; order = this.#orders[0]) {
      try {
        if (order === "start") await this.#start();
        else if (order !== "look") await this.#move(order).catch((error) => this.#giveUp(error));
        if (this.#isCurrent && this.#isShown) {
          this.#draw(await this.#machine.ask({ op: "look", opened: [...this.#values.opened] }));
        }
      } catch (error) {
        this.#fail(error);
      }
      this.#orders.shift();
    }
  }

  async #start(): Promise<void> {
    const { document, contents } = this.workspace;
    setText(this.#status, "Running ahead to find the end…");
    const rows = await this.#machine.ask({ op: "debug", document, input: contents.input });
    this.#isCurrent = true;
    this.#values.opened.clear();
    this.#listing.show(rows);
    setBreakpoints(this.#listing.view, []);
    await this.#move({ goto: Number.MAX_SAFE_INTEGER }, SCOUTING_MILLISECONDS).catch((error) =>
      this.#giveUp(error),
    );
    await this.#move({ goto: 0 });
  }

  async #move(motion: Motion, patience = Number.POSITIVE_INFINITY): Promise<void> {
    if (!this.#isCurrent) return;
    const { view, rows } = this.#listing;
    const lines = breakpointLines(this.workspace.editor.view);
    // A breakpoint on a label is one on the next instruction.
    const instructions = breakpointLines(view).flatMap(
      (line) => rows.slice(line - 1).find((row) => row.instruction !== null)?.instruction ?? [],
    );
    const deadline = performance.now() + patience;
    try {
      let travel = await this.#machine.ask({ op: "move", motion, lines, instructions });
      while (!travel.hasArrived && performance.now() < deadline) {
        setBusy(this.#machine, true);
        byId("position").textContent = count(travel.step, "step");
        travel = await this.#machine.ask({ op: "keepMoving" });
      }
    } finally {
      setBusy(this.#machine, false);
    }
  }

  /** Stop ends the motions that are waiting too. */
  #giveUp(error: unknown): void {
    if (!(error instanceof Abandoned)) throw error;
    this.#orders.push(...this.#orders.splice(1).filter((order) => order === "start"));
  }

  #fail(error: unknown): void {
    const failure = failureOf(error);
    if (!failure) return;
    this.#isCurrent = false;
    this.#showFailure(true);
    this.#failure.fail(failure);
    setText(this.#status, "To start again, edit the program or come back to this tab.");
  }

  #showFailure(hasFailed: boolean): void {
    this.#failure.clear();
    this.#failure.root.hidden = !hasFailed;
    byId("debug").hidden = byId("debug-controls").hidden = hasFailed;
  }

  #draw(view: View): void {
    const { step, furthest, line, instruction, ending } = view;
    this.#showFailure(false);
    this.#values.show(view);
    markLines(this.workspace.editor.view, line === null ? [] : [line], "current");
    const isNext = (row: { instruction: number | null }) =>
      instruction !== null && row.instruction === instruction;
    markLines(this.#listing.view, linesWhere(this.#listing.rows, isNext), "current");

    this.#output.clear();
    this.#output.print(view.output);
    this.#output.paint();
    if (ending?.kind === "failed") this.#output.fail(ending.failure);

    const position = `Step ${step.toLocaleString("en")} of ${furthest.toLocaleString("en")}${view.isEndKnown ? "" : "+"}`;
    byId("position").textContent = this.#slider.ariaValueText = position;
    this.#slider.max = String(furthest);
    // The visitor may have dragged it further in the meantime.
    if (this.#orders.length === 1) this.#slider.value = String(step);
    for (const [motion, button] of this.#buttons)
      setEnabled(button, motion.startsWith("reverse") ? step > 0 : !ending);
    setText(this.#status, ending ? summary(ending, step) : describe(view));
  }
}

function describe({ atBreakpoint, line, next, registers, stack }: View): string {
  const cells = [...registers, ...stack.map(({ cell }) => ({ ...cell, name: `slot ${cell.name}` }))];
  const changes = cells.filter((cell) => cell.hasChanged && cell.name !== "$pc").slice(0, 3);
  return [
    atBreakpoint ? "Breakpoint." : "",
    line === null ? "" : `Line ${line}.`,
    next ? `Next: ${next}.` : "",
    changes.length > 0
      ? `Changed: ${changes.map(({ name, text }) => `${name} = ${text.slice(0, 24)}`).join(", ")}.`
      : "",
  ]
    .join(" ")
    .trim();
}
