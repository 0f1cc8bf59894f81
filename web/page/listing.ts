// A program's instructions, each with its index.

import type { Extension } from "@codemirror/state";
import { type EditorView, lineNumbers } from "@codemirror/view";
import { assembly } from "./assembly";
import { breakOnClick, breakpoints, replaceText, viewer } from "./code";
import type { Row } from "./protocol";

/** The numbers of the lines whose items pass a test. */
export function linesWhere<T>(items: T[], test: (item: T) => boolean): number[] {
  return items.flatMap((item, index) => (test(item) ? [index + 1] : []));
}

export class Listing {
  readonly view: EditorView;
  rows: Row[] = [];

  constructor(parent: HTMLElement, label: string, hasBreakpoints: boolean, ...extensions: Extension[]) {
    const indexes = lineNumbers({
      // CodeMirror finds the gutter's width by asking for a line past the end.
      formatNumber: (line) =>
        String(line > this.rows.length ? line : (this.rows[line - 1]?.instruction ?? "")),
      domEventHandlers: hasBreakpoints ? breakOnClick : {},
    });
    this.view = viewer(parent, label, hasBreakpoints ? breakpoints : [], indexes, assembly, extensions);
  }

  show(rows: Row[]): void {
    this.rows = rows;
    // The panes are narrow, so the text is indented less than in a file.
    replaceText(this.view, rows.map(({ text }) => text.replace(/^ +(\S+) */, "  $1 ").trimEnd()).join("\n"));
  }
}
