// The program's bytes and assembly beside its source. A line in one marks what it became in the others.

import { StreamLanguage } from "@codemirror/language";
import { markLines, onChoice, replaceText, viewer } from "./code";
import { byId, count, setText } from "./dom";
import { Listing, linesWhere } from "./listing";
import { failureOf, Machine } from "./machine";
import type { Part } from "./protocol";
import type { Tool } from "./tabs";
import { Transcript } from "./transcript";
import type { Workspace } from "./workspace";

const BYTES_IN_A_ROW = 6;
const HINT = "Choose a line to see what it became, or an instruction to see where it came from.";

const hexDump = StreamLanguage.define({
  token(stream) {
    if (stream.sol() && stream.match(/^\S+/)) return "punctuation";
    if (stream.match(new RegExp(`^ [0-9a-f ]{1,${3 * BYTES_IN_A_ROW}}`)) && stream.start < 10)
      return "number";
    stream.skipToEnd();
    return null;
  },
});

export class Stages implements Tool {
  readonly #machine = new Machine();
  readonly #status = byId("stages-status");
  readonly #failure: Transcript;
  readonly #bytes = viewer(
    byId("bytes"),
    "Bytes",
    hexDump,
    onChoice((line) => this.#chooseInstruction(this.#byteRows[line - 1]?.instruction ?? null)),
  );
  readonly #listing: Listing = new Listing(
    byId("listing"),
    "Assembly",
    false,
    onChoice((line) => this.#chooseInstruction(this.#listing.rows[line - 1]?.instruction ?? null)),
  );
  #byteRows: ByteRow[] = [];
  #isShown = false;
  #timer: number | undefined;

  constructor(private readonly workspace: Workspace) {
    this.#failure = new Transcript(byId("stages-failure"), workspace.editor);
    workspace.editor.onChoice = (line) => this.#isShown && this.#chooseLine(line);
    workspace.onChange((isAnother) => {
      clearTimeout(this.#timer);
      if (this.#isShown) this.#timer = window.setTimeout(() => this.#refresh(), isAnother ? 0 : 300);
    });
  }

  show(): void {
    this.#isShown = true;
    void this.#refresh();
  }

  hide(): void {
    this.#isShown = false;
    markLines(this.workspace.editor.view, []);
  }

  async #refresh(): Promise<void> {
    const { document } = this.workspace;
    try {
      const { parts, listing } = await this.#machine.ask({ op: "stages", document });
      this.#showFailure(false);
      const size = parts.reduce((sum, part) => sum + part.bytes.length, 0);
      const kind = document.language === "scheme" ? "Expression" : "Code image";
      byId("bytes-title").textContent = `${kind}, ${count(size, "byte")}`;
      this.#byteRows = parts.flatMap(rowsOf);
      replaceText(this.#bytes, this.#byteRows.map((row) => row.text).join("\n"));
      this.#listing.show(listing);
      setText(this.#status, HINT);
    } catch (error) {
      const failure = failureOf(error);
      if (!failure) return;
      this.#showFailure(true);
      this.#failure.fail(failure);
      setText(this.#status, "The stages come back when the program has no errors.");
    }
  }

  #showFailure(hasFailed: boolean): void {
    this.#failure.clear();
    this.#failure.root.hidden = !hasFailed;
    byId("stages").hidden = hasFailed;
  }

  #chooseInstruction(instruction: number | null): void {
    const row = this.#listing.rows.find((row) => instruction !== null && row.instruction === instruction);
    this.#chooseLine(row?.line ?? null);
  }

  #chooseLine(line: number | null): void {
    if (byId("stages").hidden) return;
    const isChosen = (row: { line: number | null }) => line !== null && row.line === line;
    const chosen = new Set(this.#listing.rows.filter(isChosen).map((row) => row.instruction));
    markLines(this.workspace.editor.view, line !== null && chosen.size > 0 ? [line] : []);
    markLines(this.#listing.view, linesWhere(this.#listing.rows, isChosen));
    markLines(
      this.#bytes,
      linesWhere(this.#byteRows, (row) => chosen.has(row.instruction)),
    );
    const indexes = [...chosen].slice(0, 12).join(", ") + (chosen.size > 12 ? " and more" : "");
    const became = chosen.size > 0 ? `${count(chosen.size, "instruction")}: ${indexes}` : "no instructions";
    setText(this.#status, line === null ? HINT : `Line ${line} became ${became}.`);
  }
}

interface ByteRow {
  text: string;
  instruction: number | null;
}

function rowsOf({ offset, bytes, meaning, depth, instruction }: Part): ByteRow[] {
  const hex = (number: number, digits: number) => number.toString(16).padStart(digits, "0");
  return Array.from({ length: Math.ceil(bytes.length / BYTES_IN_A_ROW) }, (_, row) => {
    const start = row * BYTES_IN_A_ROW;
    const digits = bytes.slice(start, start + BYTES_IN_A_ROW).map((byte) => hex(byte, 2));
    const note = row === 0 ? " ".repeat(depth) + meaning.replace(/[\r\n]/g, " ") : "";
    const text = `${hex(offset + start, 4)} ${digits.join(" ").padEnd(3 * BYTES_IN_A_ROW)} ${note}`;
    return { text: text.trimEnd(), instruction };
  });
}
