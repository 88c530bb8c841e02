import { ask, Latest, type Problem, problemsOf, type Reading, serverGone, type Start } from "./api";
import { button, div, markup, part, typedNumber } from "./dom";
import { base64, type Draft, newDraft, save, saveFiles, tidy } from "./draft";
import { Editor } from "./editor/editor";
import { language } from "./editor/language";
import { problemNotice } from "./notices";
import { type Host, Results } from "./results";
import { Sliders } from "./sliders";

const typingPause = 200, retryAfter = 2000, mostFileBytes = 12 << 20;
const setPrefix = "set.";

async function textOf(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8", text = new TextDecoder(encoding).decode(bytes);
  return encoding === "utf-8" && text.includes("\uFFFD") ? new TextDecoder("windows-1252").decode(bytes) : text;
}

/** Keeps the text, its reading, the sliders and the open view in step. */
export class Workbench implements Host {
  readonly editor: Editor;
  readonly results = new Results(this);
  reading: Reading | null = null;
  private readonly sliders = new Sliders(part("values"), (name, text) => this.setValue(name, text));
  private readonly latest = new Latest();
  private errors: Problem[] = [];
  private reported = "";
  private timer = 0;
  private waitingValue: [name: string, text: string] | null = null;

  constructor(start: Start, public draft: Draft) {
    this.editor = new Editor(part("editor"), language(start, () => this.reading), bySlider => {
      this.draft.model = this.editor.text;
      this.readAfter(typingPause);
      if (bySlider) this.refresh();
      else this.keep();
    });
  }

  open(draft: Draft): void {
    [this.draft, this.reading, this.errors, this.reported, this.waitingValue] = [draft, null, [], "", null];
    this.editor.open(draft.model);
    this.sliders.clear();
    part("title").textContent = draft.name;
    part("equations").replaceChildren();
    part("diagram").hidden = true;
    tidy(draft);
    this.results.reset();
    this.filesChanged();
  }

  whole(question: object): object {
    const { model, files, options } = this.draft, data = (question as { data?: { file: string } }).data?.file;
    const set = Object.entries(options).filter(([key]) => key.startsWith(setPrefix)).map(([key, text]) => [key.slice(setPrefix.length), typedNumber(text)]);
    const needed = Object.entries(files).filter(([name]) => name === data || model.includes(name));
    return { model, files: Object.fromEntries(needed), set: Object.fromEntries(set), ...question };
  }

  setOption(key: string, value: string): void {
    if (value) this.draft.options[key] = value;
    else delete this.draft.options[key];

    // Not at once, so that the focus or the click that ended the typing arrives first.
    setTimeout(() => this.results.writeControls());
    this.refresh();
  }

  refresh(): void {
    this.keep();
    if (this.errors[0]?.code === serverGone) this.readAfter(0);
    else if (this.errors.length > 0) this.results.fail(this.errors);
    else if (this.reading && !this.editor.isAhead) this.results.update();
  }

  report(found: Problem[], cautions: Problem[]): void {
    const inText = (problems: Problem[]) => [...new Map(problems.filter(each => each.file === "model").map(each => [JSON.stringify(each), each])).values()];
    const errors = inText(found), warnings = inText([...errors.length ? [] : this.reading?.warnings ?? [], ...cautions]);
    const key = JSON.stringify([errors, warnings, errors.length + warnings.length > 0 && this.draft.model]);
    if (found[0]?.code === serverGone) this.readAfter(retryAfter);
    if (key === this.reported) return;
    this.reported = key;
    const goTo = (problem: Problem) => this.editor.goTo(problem);
    part("problems").replaceChildren(...errors.map(each => problemNotice(each, "error", goTo)), ...warnings.map(each => problemNotice(each, "warning", goTo)));
    this.editor.underline(errors, warnings);
  }

  /** Opens a model, and keeps tables beside it. A table that the model does not name is taken as observations. */
  async addFiles(files: File[], asData: boolean): Promise<void> {
    const large = files.find(file => file.size > mostFileBytes);
    if (large) {
      const mend = "Keep only the rows and columns that you need, or use the command.";
      this.results.complain([{ code: "K805", message: `${large.name} is too large for the workbench, which takes 12 MB.`, mend }]);
      return;
    }

    const model = files.find(file => /\.(epi|xml|sbml|ode|tex)$/i.test(file.name) || (!asData && /\.txt$/i.test(file.name) && !this.draft.model.includes(file.name)));
    const tables = await Promise.all(files.filter(file => file !== model).map(async file => [file.name, base64(new Uint8Array(await file.arrayBuffer()))] as const));
    if (model) this.open(newDraft({ name: model.name.replace(/\.\w+$/, ""), model: await textOf(model), view: "time", options: {}, files: {} }));
    const { draft } = this, data = tables.find(([name]) => asData || !draft.model.includes(name))?.[0];
    draft.files = { ...draft.files, ...Object.fromEntries(tables) };
    if (data !== undefined) {
      draft.options = { ...Object.fromEntries(Object.entries(draft.options).filter(([key]) => !key.startsWith("fit."))), "fit.file": data };
      this.results.select("fit");
    }

    this.filesChanged();
  }

  private filesChanged(): void {
    const remove = (name: string) => Object.assign(button("×", () => {
      delete this.draft.files[name];
      this.filesChanged();
    }, "link"), { ariaLabel: `Remove ${name}` });
    part("files").replaceChildren(...Object.keys(this.draft.files).map(name => div("chip", name, remove(name))));
    saveFiles(this.draft);
    this.readAfter(0);
  }

  private keep(): void {
    document.body.classList.toggle("unsaved", !save(this.draft));
  }

  private setValue(name: string, text: string): void {
    if (this.editor.isAhead) {
      this.waitingValue = [name, text];
    } else if (this.reading?.page.editable) {
      this.editor.setValue(name, text);
    } else {
      // The text is SBML or XPPAUT, which a slider does not rewrite.
      this.setOption(setPrefix + name, text);
      this.readAfter(typingPause);
    }
  }

  private stopReading(): void {
    this.latest.cancel();
    this.results.fail([]);
  }

  private readAfter(pause: number): void {
    clearTimeout(this.timer);
    this.latest.cancel();
    this.timer = window.setTimeout(() => this.latest.run(async signal => {
      const end = this.editor.isAhead ? this.results.work.begin("Reading the model", () => this.stopReading()) : null;
      const outcome = await ask<Reading>("show", this.whole({}), signal).catch(problemsOf);
      end?.();
      if (signal.aborted) return;
      this.errors = Array.isArray(outcome) ? outcome : [];

      // A slider that has made the text wrong must be able to make it right again.
      this.sliders.enable(this.errors.length === 0 || !this.editor.isAhead);
      part("reading").classList.toggle("stale", this.errors.length > 0);
      if (Array.isArray(outcome)) this.results.fail(outcome);
      else this.show(outcome);
    }), pause);
  }

  private show(reading: Reading): void {
    const { page, flows, compartments, parameters } = reading, diagram = part<HTMLImageElement>("diagram"), title = reading.title ?? this.draft.name;
    if (page.equations !== this.reading?.page.equations) part("equations").replaceChildren(...markup(page.equations));
    if (page.diagram && page.diagram !== this.reading?.page.diagram) diagram.src = `data:image/svg+xml,${encodeURIComponent(page.diagram)}`;
    diagram.hidden = !page.diagram;
    diagram.alt = `Flow diagram: ${flows.slice(0, 20).map(flow => `${flow.from ?? "outside"} to ${flow.to ?? "outside"}`).join(", ")}`;
    part("title").textContent = title;
    document.title = `${title} · Kermack`;
    this.reading = reading;
    this.editor.locate(page.values);
    this.sliders.show(page.values, compartments.length + Object.keys(parameters).length);
    this.results.writeControls();
    const waiting = this.waitingValue;
    this.waitingValue = null;
    if (waiting) this.setValue(...waiting);
    this.refresh();
  }
}
