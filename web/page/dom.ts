// Small helpers for the page's elements. Text only ever enters the page as text nodes.

import { failureOf } from "./machine";

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found as T;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** Unlike `disabled`, this lets a button keep the keyboard's focus. */
export function setEnabled(button: HTMLElement, enabled: boolean): void {
  button.setAttribute("aria-disabled", String(!enabled));
}

/** Leaves equal text alone, so that a screen reader does not say it again. */
export function setText(target: HTMLElement, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

export function count(number: number, noun: string): string {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

/** Shows a message above the editor until it is dismissed. */
export function notify(message: string): void {
  const notice = byId("notice");
  notice.hidden = false;
  byId("notice-text").textContent = message;
  byId("dismiss").onclick = () => {
    notice.hidden = true;
    byId("picker").focus();
  };
}

export function notifyOfFailure(lead: string, error: unknown): void {
  const problem = failureOf(error)?.problems[0];
  if (!problem) return;
  const place = problem.place ? `line ${problem.place.line}: ` : "";
  notify(`${lead}: ${place}${problem.message}${problem.help ? ` (${problem.help})` : ""}.`);
}
