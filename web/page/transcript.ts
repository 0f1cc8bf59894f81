// Output and messages. Only the end of a long output is kept, so printing for ever costs the page little.

import { element } from "./dom";
import type { Editor } from "./editor";
import type { Failure, Printed, Problem } from "./protocol";

const MOST_CHARACTERS = 100_000;
const MOST_LINES = 2000;
const PAINT_MILLISECONDS = 80;

interface Size {
  characters: number;
  lines: number;
}

export class Transcript {
  /** What has been printed, but not yet painted. */
  #waiting: Printed[] = [];
  #painted: (Size & { node: HTMLElement })[] = [];
  #timer: number | undefined;

  constructor(
    readonly root: HTMLElement,
    private readonly editor: Editor,
  ) {}

  clear(): void {
    this.#waiting = [];
    this.#painted = [];
    this.root.replaceChildren();
    this.root.classList.remove("cut");
  }

  print(output: Printed[]): void {
    if (output.length === 0) return;
    this.#waiting = this.#endOf([...this.#waiting, ...output]);
    this.#timer ??= window.setTimeout(() => this.paint(), PAINT_MILLISECONDS);
  }

  /** Adds a message on lines of its own. */
  say(kind: "entry" | "result" | "remark" | "problem", ...parts: (Node | string)[]): void {
    this.paint();
    this.#append([element("div", kind, ...parts)]);
  }

  fail({ problems, backtrace }: Failure): void {
    for (const problem of problems) this.say("problem", ...this.#describe(problem));
    if (backtrace) this.say("remark", backtrace);
  }

  paint(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#append(this.#waiting.splice(0).map(({ stream, text }) => element("span", stream, text)));
  }

  #describe({ message, help, notes, place }: Problem): (Node | string)[] {
    const parts: (Node | string)[] = [element("strong", "", "error: "), message];
    if (place) {
      const text = [place.file, place.line, place.column].filter(Boolean).join(":");
      const onclick = this.editor.jumpTo(place);
      parts.push("\nat ", onclick ? Object.assign(element("button", "link", text), { onclick }) : text);
    }
    return [...parts, ...notes.map((note) => `\nnote: ${note}`), help ? `\nhelp: ${help}` : ""];
  }

  /** As much of the end as is worth painting. */
  #endOf(output: Printed[]): Printed[] {
    const kept: Printed[] = [];
    let [characters, lines] = [MOST_CHARACTERS, MOST_LINES];
    for (const { stream, text } of output.reverse()) {
      const rows = characters > 0 && lines > 0 ? text.slice(-characters).split("\n").slice(-lines) : [];
      const end = rows.join("\n");
      if (end) kept.push({ stream, text: end });
      if (end.length < text.length) {
        this.root.classList.add("cut");
        break;
      }
      [characters, lines] = [characters - end.length, lines - rows.length];
    }
    return kept.reverse();
  }

  #append(nodes: HTMLElement[]): void {
    if (nodes.length === 0) return;
    const { root } = this;
    const follows = root.scrollHeight - root.scrollTop - root.clientHeight < 40;
    for (const node of nodes) {
      const text = node.textContent ?? "";
      this.#painted.push({ node, characters: text.length, lines: text.split("\n").length });
    }
    root.append(...nodes);
    const size: Size = { characters: 0, lines: 0 };
    const lastDropped = this.#painted.findLastIndex(({ characters, lines }) => {
      const isFull = size.characters >= MOST_CHARACTERS || size.lines >= MOST_LINES;
      size.characters += characters;
      size.lines += lines;
      return isFull;
    });
    for (const { node } of this.#painted.splice(0, lastDropped + 1)) node.remove();
    if (lastDropped >= 0) root.classList.add("cut");
    if (follows) root.scrollTop = root.scrollHeight;
  }
}
