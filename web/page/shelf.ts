// The examples and the visitor's own programs. Each program has a key of its own in the browser's storage,
// so that nothing that is opened, here or in another tab, can overwrite a different one.

import { notify } from "./dom";
import type { Language } from "./protocol";
import { onChangeElsewhere, recall, remember, rememberedKeys } from "./storage";

const OWN = "program:";

export interface Contents {
  /** Without the extension. */
  name: string;
  language: Language;
  text: string;
  input: string;
}

export interface Work extends Contents {
  id: string;
}

/** bundle.mjs fills it in. */
declare const EXAMPLES: [Work, ...Work[]];
export const examples = EXAMPLES;

export function asContents(value: unknown): Contents | undefined {
  const { name, language, text, input } = Object(value);
  const isValid =
    (language === "scheme" || language === "assembly") &&
    [name, text, input].every((field) => typeof field === "string");
  return isValid ? { name: plainName(name), language, text, input } : undefined;
}

/** A name that is safe for a file. */
export function plainName(name: string): string {
  return (
    name
      .slice(0, 80)
      .replace(/[\p{C}/\\<>:"|?*]/gu, "")
      .trim() || "untitled"
  );
}

export function fileName({ name, language }: Contents): string {
  return `${name}.${language === "scheme" ? "scm" : "s"}`;
}

export function isOwn(work: Work): boolean {
  return work.id.startsWith(OWN);
}

export class Shelf {
  readonly #own = new Map<string, Work>();
  #hasWarned = false;

  constructor(onChangeInAnotherTab: (id: string) => void) {
    for (const id of rememberedKeys()) this.#load(id);
    onChangeElsewhere((id) => {
      this.#load(id);
      onChangeInAnotherTab(id);
    });
  }

  get own(): Work[] {
    return [...this.#own.values()].sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  }

  find(id: unknown): Work | undefined {
    return [...this.#own.values(), ...examples].find((work) => work.id === id);
  }

  /** Keeps a new program, under a name that no other has. */
  add(contents: Contents): Work {
    const taken = new Set(this.own.map(fileName));
    const work = { ...contents, id: OWN + crypto.getRandomValues(new Uint32Array(2)).join("-") };
    for (let number = 2; taken.has(fileName(work)); number++) work.name = `${contents.name}-${number}`;
    this.keep(work);
    return work;
  }

  /** As `add`, unless the same program is here already. */
  adopt(contents: Contents): Work {
    const isSame = (work: Work) =>
      work.name.startsWith(contents.name) &&
      (["language", "text", "input"] as const).every((field) => work[field] === contents[field]);
    return this.own.find(isSame) ?? this.add(contents);
  }

  keep(work: Work): void {
    this.#own.set(work.id, work);
    const isKept = remember(work.id, work);
    if (!isKept && !this.#hasWarned) {
      notify("The browser's storage is full or switched off, so a reload loses this program. Use Save.");
    }
    this.#hasWarned = !isKept;
  }

  remove(work: Work): void {
    this.#own.delete(work.id);
    remember(work.id, undefined);
  }

  #load(id: string): void {
    const contents = id.startsWith(OWN) && asContents(recall(id));
    if (contents) this.#own.set(id, { ...contents, id });
    else this.#own.delete(id);
  }
}
