// Opens and saves files.

import { byId, notifyOfFailure } from "./dom";
import { Failed, Machine } from "./machine";
import { plainName } from "./shelf";
import type { Workspace } from "./workspace";

const LARGEST_FILE_MIB = 4;

export function offerFiles(workspace: Workspace): void {
  const machine = new Machine();
  const chooser = byId<HTMLInputElement>("file");

  async function open(file: File): Promise<void> {
    if (file.size > LARGEST_FILE_MIB << 20) throw Failed.saying(`it is larger than ${LARGEST_FILE_MIB} MiB`);
    const bytes = [...new Uint8Array(await file.arrayBuffer())];
    const { language, text } = await machine.ask({ op: "decode", name: file.name, bytes });
    workspace.adopt({ name: plainName(file.name.replace(/\.[^.]*$/, "")), language, text, input: "" });
  }

  async function saveBytes(): Promise<void> {
    const name = `${workspace.contents.name}.halt`;
    download(name, new Uint8Array(await machine.ask({ op: "encode", document: workspace.document })));
  }

  byId("open").onclick = () => chooser.click();
  chooser.onchange = () => {
    const file = chooser.files?.[0];
    if (file) open(file).catch((error) => notifyOfFailure("The file was not opened", error));
    chooser.value = "";
  };
  byId("save").onclick = () => download(workspace.document.name, workspace.document.text);
  byId("save-bytes").onclick = () =>
    saveBytes().catch((error) => notifyOfFailure("Nothing was saved", error));
}

function download(name: string, contents: BlobPart): void {
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
