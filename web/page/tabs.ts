// The tabs that choose a tool.

import { byId } from "./dom";

const NAMES = ["output", "stages", "debug", "repl"] as const;

type Name = (typeof NAMES)[number];

/** A tool that works only while it is in sight. */
export interface Tool {
  show(): void;
  hide(): void;
}

export class Tabs {
  #chosen: Name | undefined;

  constructor(private readonly tools: Partial<Record<Name, Tool>>) {
    NAMES.forEach((name, index) => {
      const tab = byId(`tab-${name}`);
      tab.onclick = () => this.choose(name);
      tab.onkeydown = (event) => {
        const targets: Record<string, number> = {
          ArrowLeft: index - 1,
          ArrowRight: index + 1,
          Home: 0,
          End: -1,
        };
        const target = targets[event.key];
        const next = target !== undefined && NAMES.at(target % NAMES.length);
        if (!next) return;
        event.preventDefault();
        this.choose(next);
        byId(`tab-${next}`).focus();
      };
    });
    this.choose("output");
  }

  choose(chosen: Name): void {
    if (chosen === this.#chosen) return;
    const losesFocus = this.#chosen && byId(`view-${this.#chosen}`).contains(document.activeElement);
    if (this.#chosen) this.tools[this.#chosen]?.hide();
    this.#chosen = chosen;
    document.body.dataset.tool = chosen;
    for (const name of NAMES) {
      Object.assign(byId(`tab-${name}`), {
        ariaSelected: String(name === chosen),
        tabIndex: name === chosen ? 0 : -1,
      });
      byId(`view-${name}`).hidden = name !== chosen;
    }
    if (losesFocus) byId(`tab-${chosen}`).focus();
    this.tools[chosen]?.show();
  }
}
