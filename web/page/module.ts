// Calls the WebAssembly module. src/lib.rs is the other side.

import type { Reply, Request } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  request_buffer(length: number): number;
  answer(): void;
}

/** Gives the function that answers requests. After a `crash` it must not be called again. */
export async function instantiate(module: WebAssembly.Module): Promise<(request: Request) => Reply> {
  let [reply, panic] = ["", ""];
  // An address arrives as a signed number.
  const bytes = (start: number, length: number) => new Uint8Array(exports.memory.buffer, start >>> 0, length);
  const page = {
    now: () => performance.timeOrigin + performance.now(),
    reply(start: number, length: number) {
      reply = new TextDecoder().decode(bytes(start, length));
    },
    panicked(start: number, length: number) {
      panic = new TextDecoder().decode(bytes(start, length));
    },
  };
  const exports = (await WebAssembly.instantiate(module, { page })).exports as unknown as Exports;
  // JSON can spell half of a surrogate pair, but Rust's strings cannot hold one.
  const mend = (_: string, value: unknown) =>
    typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;
  return (request) => {
    try {
      const json = new TextEncoder().encode(JSON.stringify(request, mend));
      bytes(exports.request_buffer(json.length), json.length).set(json);
      exports.answer();
      return JSON.parse(reply);
    } catch (error) {
      return { crash: panic || String(error) };
    }
  };
}
