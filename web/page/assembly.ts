// The editor's help for assembly: colours, completion and each instruction's effect.
// All that it knows of instructions and types comes from the machine.

import type { CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { StreamLanguage } from "@codemirror/language";
import type { Line } from "@codemirror/state";
import { hoverTooltip } from "@codemirror/view";
import { element } from "./dom";
import type { Spelling, Vocabulary } from "./protocol";

const NAME = /^(?:[\p{L}_.][\p{L}\p{N}_.$]*|\|(?:[^|\\]|\\.)*\|)/u;
/** Captures what stands before a line's mnemonic, and the mnemonic. */
const MNEMONIC = /^(\s*(?:(?:[\p{L}\p{N}_.$]+|\|(?:[^|\\]|\\.)*\|)\s*:\s*)*)([\w.]*)(?![\w.]*\s*:)/u;

let vocabulary: Vocabulary = { instructions: [], types: [] };

export function learn(words: Vocabulary): void {
  vocabulary = words;
}

const language = StreamLanguage.define({
  name: "assembly",
  startState: () => ({ hasMnemonic: false }),
  token(stream, state) {
    if (stream.sol()) state.hasMnemonic = false;
    if (stream.eatSpace()) return null;
    if (stream.match(/^;.*/)) return "comment";
    if (stream.match(/^"(?:[^"\\]|\\.)*"?|^'(?:[^'\\]|\\.)+'|^#\\./)) return "string";
    if (stream.match(/^\$\w*|^@\d?/)) return "variableName.special";
    if (stream.match(/^-?\d[\w.]*/)) return "number";
    if (!stream.match(NAME)) return stream.next() ? "punctuation" : null;
    if (state.hasMnemonic) {
      const isType = stream.peek() === "(" || vocabulary.types.includes(stream.current());
      return isType ? "typeName" : "variableName";
    }
    if (stream.match(/^\s*:/)) return "labelName";
    state.hasMnemonic = true;
    return stream.current().startsWith(".") ? "meta" : "keyword";
  },
  languageData: {
    commentTokens: { line: ";" },
    closeBrackets: { brackets: ["(", "[", '"'] },
    autocomplete: complete,
  },
});

function mnemonicOn(line: Line): { from: number; to: number; word: string } {
  const [, before = "", word = ""] = MNEMONIC.exec(line.text) ?? [];
  const from = line.from + before.length;
  return { from, to: from + word.length, word };
}

/** The instruction on a line. With no prefix, it may be in a later Cookie's spelling. */
export function spellingOn(line: Line): Spelling | undefined {
  const word = mnemonicOn(line).word.toUpperCase();
  const prefix = /^[^;"']*[!?]/.test(line.text) ? "S." : "R.";
  return vocabulary.instructions.find(({ mnemonic }) => mnemonic === word || mnemonic === prefix + word);
}

export function explain({ mnemonic, operands, effect }: Spelling): (Node | string)[] {
  const pieces = effect.split("`").map((piece, index) => (index % 2 ? element("code", "", piece) : piece));
  return [element("code", "signature", `${mnemonic} ${operands}`.trim()), " ", ...pieces];
}

function complete({ state, pos, explicit }: CompletionContext): CompletionResult | null {
  const { from, to } = mnemonicOn(state.doc.lineAt(pos));
  if (pos < from || pos > to || (pos === from && !explicit)) return null;
  const options = vocabulary.instructions.map(({ mnemonic, operands, effect }) => ({
    label: mnemonic,
    detail: operands,
    info: effect.replaceAll("`", ""),
  }));
  return { from, options, validFor: /^[\w.]*$/ };
}

const effectOnHover = hoverTooltip(({ state }, position) => {
  const line = state.doc.lineAt(position);
  const [{ from, to }, spelling] = [mnemonicOn(line), spellingOn(line)];
  if (!spelling || position < from || position > to) return null;
  const create = () => ({ dom: element("div", "effect", ...explain(spelling)) });
  return { pos: from, end: to, above: true, create };
});

export const assembly = [language, effectOnHover];
