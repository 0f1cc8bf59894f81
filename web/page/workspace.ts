// The program that is open: its editor, name, language and input, and the list to pick another from.

import { byId, element } from "./dom";
import { Editor } from "./editor";
import type { Document, Language } from "./protocol";
import { type Contents, examples, fileName, isOwn, plainName, Shelf, type Work } from "./shelf";
import { recall, remember } from "./storage";

export class Workspace {
  readonly editor = new Editor(
    () => this.document,
    (text) => this.#change({ text }),
  );
  readonly #shelf = new Shelf((id) => this.#follow(id));
  readonly #picker = byId<HTMLSelectElement>("picker");
  readonly #name = byId<HTMLInputElement>("name");
  readonly #language = byId<HTMLSelectElement>("language");
  readonly #input = byId<HTMLTextAreaElement>("input");
  readonly #listeners: ((isAnother: boolean) => void)[] = [];
  #work: Work = examples[0];

  constructor() {
    this.#picker.onchange = () => this.#open(this.#shelf.find(this.#picker.value) ?? this.#work);
    this.#name.onchange = () => this.#change({ name: plainName(this.#name.value) });
    this.#language.onchange = () => this.#change({ language: this.#language.value as Language });
    this.#input.oninput = () => this.#change({ input: this.#input.value });
    byId("new").onclick = () => {
      this.#open(this.#shelf.add({ name: "untitled", language: this.#work.language, text: "", input: "" }));
      this.editor.view.focus();
    };
    byId("delete").onclick = () => this.#delete();
    const last = [recall("open", "sessionStorage"), recall("open"), "example:factorial.scm"];
    this.#open(last.map((id) => this.#shelf.find(id)).find(Boolean) ?? this.#work);
  }

  get contents(): Contents {
    const { name, language, text, input } = this.#work;
    return { name, language, text, input };
  }

  get document(): Document {
    const { id, language, text } = this.#work;
    const others = this.#shelf.own.filter((work) => work.id !== id);
    const files = Object.fromEntries(others.map((work) => [fileName(work), work.text]));
    return { name: fileName(this.#work), language, text, files };
  }

  /** Tells of each edit, and of each time that another program is opened. */
  onChange(listener: (isAnother: boolean) => void): void {
    this.#listeners.push(listener);
  }

  /** Opens a program from a file or a link, beside those that are here. */
  adopt(contents: Contents): void {
    this.#open(this.#shelf.adopt(contents));
  }

  #open(work: Work): void {
    this.#work = work;
    this.editor.open(work.text, work.language);
    this.#input.value = work.input;
    this.#showName();
    for (const listener of this.#listeners) listener(true);
  }

  /** The first change to an example makes a copy of it. */
  #change(change: Partial<Contents>): void {
    const before = this.#work;
    this.#work = { ...before, ...change };
    if (isOwn(before)) this.#shelf.keep(this.#work);
    else this.#work = this.#shelf.add(this.#work);
    if (change.language) this.editor.setLanguage(change.language);
    if (change.name || change.language || !isOwn(before)) this.#showName();
    for (const listener of this.#listeners) listener(false);
  }

  #delete(): void {
    if (this.#work.text.trim() && !confirm(`Delete ${fileName(this.#work)} from this browser?`)) return;
    this.#shelf.remove(this.#work);
    this.#open(this.#shelf.own[0] ?? examples[0]);
    this.#picker.focus();
  }

  /** Takes over what another tab has done. A program that it deleted stays open here. */
  #follow(id: string): void {
    const changed = id === this.#work.id && this.#shelf.find(id);
    if (changed) this.#open(changed);
    else this.#fillPicker();
  }

  #showName(): void {
    remember("open", this.#work.id);
    remember("open", this.#work.id, "sessionStorage");
    this.#name.value = this.#work.name;
    this.#language.value = this.#work.language;
    byId("delete").hidden = !isOwn(this.#work);
    this.#fillPicker();
  }

  #fillPicker(): void {
    const groups: [string, Work[]][] = [
      ["Your programs", this.#shelf.own],
      ["Scheme examples", examples.filter((work) => work.language === "scheme")],
      ["Assembly examples", examples.filter((work) => work.language === "assembly")],
    ];
    this.#picker.replaceChildren();
    for (const [label, works] of groups.filter(([, works]) => works.length > 0)) {
      const options = works.map((work) => new Option(fileName(work), work.id));
      this.#picker.append(Object.assign(element("optgroup", "", ...options), { label }));
    }
    this.#picker.value = this.#work.id;
  }
}
