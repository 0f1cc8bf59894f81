// The Scheme REPL.

import { history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, ensureSyntaxTree } from "@codemirror/language";
import type { EditorState } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { basics, cursorLine, replaceText, scheme } from "./code";
import { byId } from "./dom";
import type { Editor } from "./editor";
import type { Runner } from "./runner";
import { recall, remember } from "./storage";
import { Transcript } from "./transcript";

const MOST_REMEMBERED = 200;

export class Repl {
  readonly #transcript: Transcript;
  readonly #entry: EditorView;
  #history = [recall("history")].flat().filter((entry) => typeof entry === "string");
  /** The entry of the history that is shown. Just past its end is the draft. */
  #shown = this.#history.length;
  #draft = "";
  /** Entries that are typed ahead wait their turn. */
  #turn = Promise.resolve();

  constructor(
    private readonly runner: Runner,
    editor: Editor,
  ) {
    this.#transcript = new Transcript(byId("conversation"), editor);
    const keys = keymap.of([
      { key: "Enter", run: ({ state }) => !hasOpenBracket(state) && this.#submit() },
      { key: "ArrowUp", run: ({ state }) => cursorLine(state) === 1 && this.#browse(-1) },
      { key: "ArrowDown", run: ({ state }) => cursorLine(state) === state.doc.lines && this.#browse(1) },
      ...historyKeymap,
    ]);
    this.#entry = new EditorView({
      parent: byId("entry"),
      extensions: [
        keys,
        basics("Scheme to evaluate"),
        scheme,
        history(),
        bracketMatching(),
        EditorView.lineWrapping,
      ],
    });
    byId("evaluate").onclick = () => {
      this.#submit();
      this.#entry.focus();
    };
    runner.machine.onRestart = () =>
      this.#transcript.say("remark", "The machine was restarted, so its definitions are gone.");
  }

  #submit(): boolean {
    const text = this.#entry.state.doc.toString().trim();
    if (!text) return true;
    if (this.#history.at(-1) !== text) this.#history = [...this.#history, text].slice(-MOST_REMEMBERED);
    remember("history", this.#history);
    this.#shown = this.#history.length;
    replaceText(this.#entry, "");
    this.#turn = this.#turn.then(() => this.#evaluate(text));
    return true;
  }

  async #evaluate(text: string): Promise<void> {
    const transcript = this.#transcript;
    transcript.say("entry", text);
    transcript.root.scrollTop = transcript.root.scrollHeight;
    const { ending } = await this.runner.drive({ op: "evaluate", text }, transcript);
    if (!ending) transcript.say("remark", "Stopped.");
    else if (ending.kind === "failed") transcript.fail(ending.failure);
    else if (ending.result !== null) transcript.say("result", ending.result);
  }

  #browse(direction: number): boolean {
    const next = this.#shown + direction;
    if (next < 0 || next > this.#history.length) return false;
    if (this.#shown === this.#history.length) this.#draft = this.#entry.state.doc.toString();
    this.#shown = next;
    replaceText(this.#entry, this.#history[next] ?? this.#draft);
    this.#entry.dispatch({ selection: { anchor: this.#entry.state.doc.length } });
    return true;
  }
}

/** Counts what is coloured as a bracket, so those in strings and comments are left out. */
function hasOpenBracket(state: EditorState): boolean {
  let depth = 0;
  ensureSyntaxTree(state, state.doc.length, 500)?.iterate({
    enter({ name, from, to }) {
      if (name !== "bracket") return;
      for (const bracket of state.sliceDoc(from, to))
        depth += Number("([".includes(bracket)) - Number(")]".includes(bracket));
    },
  });
  return depth > 0;
}
