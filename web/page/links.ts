// Links that hold a program in their fragment, which a browser never sends to a server.

import { byId, notify } from "./dom";
import { asContents, type Contents } from "./shelf";
import type { Workspace } from "./workspace";

const MARK = "#program=";
/** A short link can unpack to a huge text. */
const MOST_UNPACKED_BYTES = 4 << 20;

export function offerLinks(workspace: Workspace): void {
  const [link, copied] = [byId<HTMLInputElement>("link"), byId("copied")];

  async function follow(): Promise<void> {
    if (!location.hash.startsWith(MARK)) return;
    const contents = await unpack(location.hash.slice(MARK.length)).catch(() => undefined);
    if (contents) workspace.adopt(contents);
    else notify("The link holds no program that can be opened. It may have been cut short.");
    // Otherwise a reload would open the link again, instead of what has been made of it.
    history.replaceState(null, "", location.pathname + location.search);
  }

  byId("share").onclick = async () => {
    link.value = new URL(MARK + (await pack(workspace.contents)), location.href).href;
    copied.textContent = "";
    byId<HTMLDialogElement>("share-dialog").showModal();
    link.select();
  };
  byId("copy").onclick = async () => {
    try {
      await navigator.clipboard.writeText(link.value);
      copied.textContent = "Copied.";
    } catch {
      link.select();
      copied.textContent = "Press Ctrl+C to copy it.";
    }
  };
  addEventListener("hashchange", follow);
  void follow();
}

async function pack(contents: Contents): Promise<string> {
  const stream = new Blob([JSON.stringify(contents)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

async function unpack(packed: string): Promise<Contents | undefined> {
  const binary = atob(packed.replaceAll("-", "+").replaceAll("_", "/"));
  let size = 0;
  const bound = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      size += chunk.length;
      if (size > MOST_UNPACKED_BYTES) controller.error();
      else controller.enqueue(chunk);
    },
  });
  const bytes = new Blob([Uint8Array.from(binary, (character) => character.charCodeAt(0))]).stream();
  const unpacked = bytes.pipeThrough(new DecompressionStream("deflate")).pipeThrough(bound);
  return asContents(await new Response(unpacked).json());
}
