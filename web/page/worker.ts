// A worker that holds one machine. Its first message is the compiled module, and the others are requests.

import { instantiate } from "./module";
import type { Request } from "./protocol";

self.onmessage = ({ data: module }: MessageEvent<WebAssembly.Module>) => {
  const ready = instantiate(module);
  self.onmessage = ({ data: request }: MessageEvent<Request>) =>
    ready.then(
      (answer) => postMessage(answer(request)),
      (error) => postMessage({ crash: String(error) }),
    );
};
