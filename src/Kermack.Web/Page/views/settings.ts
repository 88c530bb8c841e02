import { type Child, el, typedNumber } from "../dom";
import type { Bench } from "./view";

export type Choice = string | [value: string, label: string];

export function field(label: string, ...controls: Child[]): HTMLElement {
  return el("label", { className: "field" }, el("span", {}, label), ...controls);
}

export function menu(name: string, choices: Choice[], chosen: string, choose: (value: string) => void): HTMLSelectElement {
  const options = choices.map(choice => (typeof choice === "string" ? [choice, choice] as const : choice));
  const select = el("select", { name }, ...options.map(([value, label]) => el("option", { value, selected: value === chosen }, label)));
  select.addEventListener("change", () => choose(select.value));
  return select;
}

export function checkbox(name: string, label: string, checked: boolean, toggle: (checked: boolean) => void): HTMLElement {
  const box = el("input", { type: "checkbox", name, checked });
  box.addEventListener("change", () => toggle(box.checked));
  return el("label", { className: "check" }, box, label);
}

/** One view's settings, and the controls that change them. */
export class Settings {
  constructor(private readonly bench: Bench, private readonly view: string) {}

  text(key: string): string | undefined {
    return this.bench.draft.options[`${this.view}.${key}`] || undefined;
  }

  number(key: string): number | undefined {
    const value = typedNumber(this.text(key) ?? "");
    return Number.isNaN(value) ? undefined : value;
  }

  isOn(key: string): boolean {
    return this.text(key) !== undefined;
  }

  /** The setting, unless the model no longer has what it names. */
  among(key: string, names: string[]): string | undefined {
    return names.find(name => name === this.text(key));
  }

  list(key: string): string[] {
    return this.text(key)?.split("\n") ?? [];
  }

  set(key: string, value: string): void {
    this.bench.setOption(`${this.view}.${key}`, value);
  }

  choice(key: string, label: string, choices: Choice[]): HTMLElement {
    return field(label, menu(key, choices, this.text(key) ?? "", value => this.set(key, value)));
  }

  toggle(key: string, label: string): HTMLElement {
    return checkbox(key, label, this.isOn(key), isOn => this.set(key, isOn ? "yes" : ""));
  }

  entry(key: string, label: string, placeholder: string, kind: "text" | "wide" | "number" | "whole" = "text"): HTMLElement {
    const input = el("input", { type: "text", name: key, className: kind, value: this.text(key) ?? "", placeholder, spellcheck: false });
    input.addEventListener("input", () => {
      input.setCustomValidity("");
      input.classList.add("typing");
    });
    input.addEventListener("change", () => {
      const text = input.value.trim();
      if (text && kind === "number" && Number.isNaN(typedNumber(text))) input.setCustomValidity("Write a number, such as 0.5 or 1/2.");
      if (text && kind === "whole" && !/^\d{1,12}$/.test(text)) input.setCustomValidity("Write a whole number, such as 200.");
      if (!input.reportValidity()) return;
      input.classList.remove("typing");
      this.set(key, text);
    });
    return field(label, input);
  }
}
