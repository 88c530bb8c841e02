// The plots, tables and notes that the user gathers to hand in. They outlast a model, since an exercise may have several.
import { askForFile, type Problem, problemsOf } from "./api";
import { button, type Child, div, el, refill } from "./dom";
import { stored } from "./draft";
import { notice, problemNotice } from "./notices";
import { saveFile } from "./save";
import { checkbox } from "./views/settings";

export interface Item { title: string; note: string; route?: string; question?: object; plot?: boolean; tables?: boolean }

interface Contents { title: string; note: string; items: Item[] }

const key = "kermack.collection";

function textBox(tag: "input" | "textarea", name: string, value: string, keep: (text: string) => void): HTMLElement {
  const box = el(tag, { name, value, ariaLabel: name, placeholder: name.replace(/ of item.*/, "") });
  if (box instanceof HTMLInputElement) box.type = "text";
  box.addEventListener("input", () => keep(box.value));
  return box;
}

function named(name: string, control: HTMLButtonElement, disabled = false): HTMLElement {
  return Object.assign(control, { name, ariaLabel: name, disabled });
}

export class Collection {
  private contents: Contents = { title: "", note: "", items: [] };
  private isStored = true;
  private making: AbortController | null = null;
  private readonly dialog = el("dialog", { id: "collection", ariaLabel: "Your collection" });
  private readonly status = el("div", { role: "status" });

  constructor() {
    document.body.append(this.dialog);
    this.dialog.addEventListener("close", () => this.making?.abort());

    // Another tab may add to it, and must not be written over.
    addEventListener("storage", event => event.key === key && this.load());
    this.load();
  }

  get count(): number {
    return this.contents.items.length;
  }

  add(item: Item): void {
    this.change(items => items.push(item));
    this.open();
    this.dialog.querySelector<HTMLElement>("li:last-child input")?.focus();
  }

  open(): void {
    this.write();
    if (!this.dialog.open) this.dialog.showModal();
  }

  private load(): void {
    const kept = stored(() => JSON.parse(localStorage.getItem(key) ?? "") as Contents | null);
    if (Array.isArray(kept?.items)) this.contents = kept;
    if (this.dialog.open) this.write();
  }

  private keep(): void {
    this.isStored = stored(() => localStorage.setItem(key, JSON.stringify(this.contents))) !== null;
    this.tell();
  }

  private tell(...notices: Child[]): void {
    refill(this.status, !this.isStored && notice("warning", "This browser cannot keep the collection. Download it before you close the page."), ...notices);
  }

  private change(edit: (items: Item[]) => unknown): void {
    edit(this.contents.items);
    this.keep();
    this.write();
  }

  private setter<T extends object, K extends keyof T>(owner: T, property: K): (value: T[K]) => void {
    return value => {
      owner[property] = value;
      this.keep();
    };
  }

  private write(): void {
    const { contents, count } = this;
    const file = (label: string, format: string) => named(label, button(label, () => void this.download(format), "primary"), count === 0);
    refill(this.dialog,
      div("dialog-bar", el("h2", {}, "Your collection"), named("Close", button("Close", () => this.dialog.close()))),
      div("fields",
        textBox("input", "Title of the document", contents.title, this.setter(contents, "title")),
        textBox("input", "Your name", contents.note, this.setter(contents, "note"))),
      count === 0 ? el("p", { className: "hint" }, "Nothing yet. Open a view, and choose “Collect this view” under Download.")
        : el("ol", {}, ...contents.items.map((item, at) => this.row(item, at))),
      this.status,
      div("choices", named("Add a note", button("Add a note", () => this.add({ title: "", note: "" }))), file("Save for Word", "docx"), file("Save as HTML", "html")));
  }

  private row(item: Item, at: number): HTMLElement {
    const own = `item ${at + 1}`, move = (to: number) => () => this.change(items => items.splice(to, 0, ...items.splice(at, 1)));
    const part = (label: string, property: "plot" | "tables") =>
      item.route && checkbox(`${label} of ${own}`, label, item[property] ?? true, this.setter(item, property));
    const remove = () => (!item.note || confirm("Remove this item, with its note?")) && this.change(items => items.splice(at, 1));
    return el("li", {}, div("fields",
      textBox("input", `Title of ${own}`, item.title, this.setter(item, "title")),
      textBox("textarea", `Note of ${own}`, item.note, this.setter(item, "note")),
      div("choices", part("Plot", "plot"), part("Tables and findings", "tables"),
        named(`Move ${own} up`, button("↑", move(at - 1), "small"), at === 0),
        named(`Move ${own} down`, button("↓", move(at + 1), "small"), at === this.count - 1),
        named(`Remove ${own}`, button("Remove", remove, "small")))));
  }

  private async download(format: string): Promise<void> {
    this.making?.abort();
    const stop = this.making = new AbortController();
    this.tell(div("choices", "Preparing the file…", button("Stop", () => stop.abort(), "small")));
    const outcome: Blob | Problem[] = await askForFile("hand-in", { ...this.contents, format }, stop.signal).catch(problemsOf);
    if (this.making !== stop) return;
    this.tell(...outcome instanceof Blob || stop.signal.aborted ? [] : outcome.map(problem => problemNotice(problem, "error")));
    if (outcome instanceof Blob) saveFile(`${this.contents.title.trim() || "results"}.${format}`, outcome);
  }
}
