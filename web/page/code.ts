// What every view of code shares: colours, marked lines and breakpoints. style.css has the looks.

import { defaultKeymap } from "@codemirror/commands";
import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { scheme as schemeMode } from "@codemirror/legacy-modes/mode/scheme";
import { EditorState, type Extension, RangeSet, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  EditorView,
  GutterMarker,
  gutter,
  highlightSpecialChars,
  keymap,
} from "@codemirror/view";
import { tagHighlighter, tags } from "@lezer/highlight";
import { element } from "./dom";

export const scheme = StreamLanguage.define({
  ...schemeMode,
  languageData: { commentTokens: { line: ";;" }, closeBrackets: { brackets: ["(", "[", '"'] } },
});

const colours = tagHighlighter([
  { tag: [tags.keyword, tags.standard(tags.variableName)], class: "token-keyword" },
  { tag: tags.comment, class: "token-comment" },
  { tag: tags.string, class: "token-string" },
  { tag: [tags.number, tags.atom], class: "token-number" },
  { tag: [tags.typeName, tags.meta], class: "token-type" },
  { tag: tags.special(tags.variableName), class: "token-register" },
  { tag: tags.labelName, class: "token-label" },
  { tag: tags.punctuation, class: "token-punctuation" },
]);

export function basics(label: string): Extension {
  return [
    syntaxHighlighting(colours),
    highlightSpecialChars(),
    marks,
    // Ctrl+Enter runs the program, wherever the focus is.
    keymap.of(defaultKeymap.filter(({ key }) => key !== "Mod-Enter")),
    EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
  ];
}

/** A view that can be walked through with the keyboard, but not changed. */
export function viewer(parent: HTMLElement, label: string, ...extensions: Extension[]): EditorView {
  const readOnly = [EditorState.readOnly.of(true), EditorView.contentAttributes.of({ inputmode: "none" })];
  return new EditorView({ parent, extensions: [basics(label), readOnly, extensions] });
}

export function replaceText(view: EditorView, text: string): void {
  view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text } });
}

export function cursorLine(state: EditorState): number {
  return state.doc.lineAt(state.selection.main.head).number;
}

/** Tells where the visitor has put the cursor. */
export function onChoice(listener: (line: number) => void): Extension {
  return EditorView.updateListener.of(({ selectionSet, focusChanged, view, state }) => {
    if (selectionSet || (focusChanged && view.hasFocus)) listener(cursorLine(state));
  });
}

const setMarks = StateEffect.define<RangeSet<Decoration>>();

const marks = StateField.define<RangeSet<Decoration>>({
  create: () => Decoration.none,
  update: (old, { effects, docChanged }) =>
    effects.find((effect) => effect.is(setMarks))?.value ?? (docChanged ? Decoration.none : old),
  provide: (field) => EditorView.decorations.from(field),
});

/** Marks these lines, in rising order, and no others. An edit takes the marks away. */
export function markLines(view: EditorView, lines: number[], kind: "linked" | "current" = "linked"): void {
  const { doc } = view.state;
  const starts = lines.filter((line) => line >= 1 && line <= doc.lines).map((line) => doc.line(line).from);
  const mark = Decoration.line({ class: `line-${kind}` });
  view.dispatch({ effects: setMarks.of(Decoration.set(starts.map((start) => mark.range(start)))) });
  if (starts[0] !== undefined && (kind === "current" || !view.hasFocus)) reveal(view, starts[0]);
}

/** Scrolls the view alone. CodeMirror's own way would scroll the page too, away from the visitor's finger. */
function reveal(view: EditorView, position: number): void {
  view.requestMeasure({
    key: reveal,
    read: () => view.lineBlockAt(Math.min(position, view.state.doc.length)),
    write({ top, bottom, height }) {
      const { scrollTop, clientHeight } = view.scrollDOM;
      const isInSight = top >= scrollTop && bottom + height <= scrollTop + clientHeight;
      if (!isInSight) view.scrollDOM.scrollTop = top - clientHeight / 3;
    },
  });
}

class Dot extends GutterMarker {
  override toDOM = () => element("span", "breakpoint");
}

const DOT = new Dot();
const setDots = StateEffect.define<RangeSet<Dot>>();

const dots = StateField.define<RangeSet<Dot>>({
  create: () => RangeSet.empty,
  update: (old, { effects, changes }) =>
    effects.find((effect) => effect.is(setDots))?.value ?? old.map(changes),
});

export function breakpointLines(view: EditorView): number[] {
  const lines = new Set<number>();
  for (const dot = view.state.field(dots).iter(); dot.value; dot.next()) {
    lines.add(view.state.doc.lineAt(dot.from).number);
  }
  return [...lines];
}

export function setBreakpoints(view: EditorView, lines: number[]): void {
  const ranges = lines.map((line) => DOT.range(view.state.doc.line(line).from));
  view.dispatch({ effects: setDots.of(RangeSet.of(ranges, true)) });
}

export function toggleBreakpoint(view: EditorView, line: number): boolean {
  const lines = breakpointLines(view);
  const isNew = !lines.includes(line);
  setBreakpoints(view, isNew ? [...lines, line] : lines.filter((other) => other !== line));
  view.dispatch({
    effects: EditorView.announce.of(`Breakpoint ${isNew ? "set" : "removed"} on line ${line}`),
  });
  return true;
}

/** Handlers that make a gutter set and remove breakpoints. */
export const breakOnClick = {
  click: (view: EditorView, { from }: { from: number }) =>
    toggleBreakpoint(view, view.state.doc.lineAt(from).number),
};

export const breakpoints: Extension = [
  dots,
  gutter({
    class: "breakpoints",
    markers: (view) => view.state.field(dots),
    renderEmptyElements: true,
    domEventHandlers: breakOnClick,
  }),
  keymap.of([{ key: "F9", run: (view) => toggleBreakpoint(view, cursorLine(view.state)) }]),
];
