import { ask, type Converted, Latest, type Problem, problemsOf, type Reading, serverGone, type Start, type ValueOffer } from "./api";
import { button, div, el, markup, part, typedNumber } from "./dom";
import { base64, type Draft, newDraft, save, saveFiles, tidy, titleOf } from "./draft";
import { Editor } from "./editor/editor";
import { language } from "./editor/language";
import { resolveFormula } from "./formula";
import { showTask } from "./lesson";
import { lacksValue, missingValue, problemNotice } from "./notices";
import { linesOf, OfferPanel } from "./offer";
import { type Host, Results } from "./results";
import type { Ends, SliderHost } from "./slider";
import { Sliders } from "./sliders";

const typingPause = 200, retryAfter = 2000, mostFileBytes = 12 << 20;
const setPrefix = "set.", endsPrefix = "ends.";

async function textOf(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8", text = new TextDecoder(encoding).decode(bytes);
  return encoding === "utf-8" && text.includes("\uFFFD") ? new TextDecoder("windows-1252").decode(bytes) : text;
}

function isIncomplete({ page }: Reading): boolean {
  return page.editable && page.values.some(each => each.value === null);
}

/** Keeps the text, its reading, the sliders and the open view in step. */
export class Workbench implements Host, SliderHost {
  readonly editor: Editor;
  readonly results = new Results(this);
  reading: Reading | null = null;
  private readonly sliders = new Sliders(part("values"), this);
  private readonly panel = new OfferPanel(name => this.takeOffer(name));
  /** The offer for a text, and whether that text is shown as equations without values rather than as one with an error. */
  private lack: { text: string; offer: ValueOffer; isBare: boolean } | null = null;
  private readonly latest = new Latest();
  private errors: Problem[] = [];
  private reported = "";
  private timer = 0;
  private readonly waiting = new Map<string, (reading: Reading) => void>();

  constructor(private readonly start: Start, public draft: Draft) {
    this.editor = new Editor(part("editor"), language(start, () => this.reading), bySlider => {
      this.draft.model = this.editor.text;
      this.readAfter(typingPause);
      if (bySlider) return this.refresh();

      // What is typed must count, and a slider of another format may have been moved for a name that is now gone.
      this.forgetOptions(setPrefix);
      this.keep();
    });
  }

  /** The name for downloads. Another model that is typed over an example does not take the example's name. */
  get name(): string {
    const { name, model } = this.draft, example = this.start.examples.find(each => each.name === name && each.text === this.draft.original);
    return example && titleOf(example.text) !== titleOf(model) ? "model" : name;
  }

  open(draft: Draft): void {
    [this.draft, this.reading, this.errors, this.reported] = [draft, null, [], ""];
    this.waiting.clear();
    this.setLack(null);
    this.editor.open(draft.model);
    this.sliders.clear();
    part("title").textContent = draft.name;
    part("equations").replaceChildren();
    part("diagram").hidden = part("key").hidden = part("foreign").hidden = true;
    showTask(draft);
    tidy(draft);
    this.results.reset();
    this.filesChanged();
  }

  whole(question: object): object {
    const { model, files, options } = this.draft, data = (question as { data?: { file: string } }).data?.file;
    const set = Object.entries(options).filter(([key]) => key.startsWith(setPrefix)).map(([key, text]) => [key.slice(setPrefix.length), typedNumber(text)]);
    const needed = Object.entries(files).filter(([name]) => name === data || model.includes(name));
    return { model: this.declared(model), files: Object.fromEntries(needed), set: Object.fromEntries(set), ...question };
  }

  setOption(key: string, value: string): void {
    if (value) this.draft.options[key] = value;
    else delete this.draft.options[key];

    // Not at once, so that the focus or the click that ended the typing arrives first.
    setTimeout(() => this.results.writeControls());
    this.refresh();
  }

  whenRead(key: string, edit: (reading: Reading) => void): void {
    if (this.reading && !this.editor.isAhead) edit(this.reading);
    else this.waiting.set(key, edit);
  }

  setValue(name: string, text: string): void {
    this.whenRead(`value ${name}`, ({ page }) => {
      if (page.editable) return this.editor.setValue(name, text);

      // The text is SBML or XPPAUT, which a slider does not rewrite.
      this.setOption(setPrefix + name, text);
      this.readAfter(typingPause);
    });
  }

  async setFormula(name: string, text: string): Promise<string | null> {
    const { draft } = this, { page } = await new Promise<Reading>(resolve => this.whenRead(`formula ${name}`, resolve));
    const rewritten = page.editable ? this.declared(this.editor.withValue(name, text)) : null;
    const outcome = await resolveFormula(name, text, this.whole({}), rewritten);
    if ("refusal" in outcome) return outcome.refusal;
    if (draft === this.draft) this.setValue(name, outcome.text);
    return null;
  }

  endsOf(name: string): Ends {
    const [low = "", high = ""] = this.draft.options[endsPrefix + name]?.split(" to ") ?? [];
    return [low, high];
  }

  setEnds(name: string, ends: Ends): void {
    this.setOption(endsPrefix + name, ends.some(Boolean) ? ends.join(" to ") : "");
  }

  /** The model in another format, or null after saying why not. */
  async convert(to: string): Promise<Converted | null> {
    const stop = new AbortController(), end = this.results.work.begin("Converting the model", () => stop.abort());
    const outcome = await ask<Converted>("convert", this.whole({ to }), stop.signal).catch(problemsOf);
    end();
    if (!Array.isArray(outcome)) return outcome;
    if (!stop.signal.aborted) this.results.complain(outcome);
    return null;
  }

  async editAsEquations(): Promise<void> {
    const { draft } = this, converted = await this.convert("epi");
    if (!converted || draft !== this.draft) return;
    this.editor.replace(converted.text);
    this.results.remark(converted.warnings, "warning");
  }

  refresh(): void {
    this.keep();
    if (this.errors[0]?.code === serverGone) this.readAfter(0);
    else if (this.errors.length > 0) this.results.fail(this.errors, true);
    else if (this.reading && !this.editor.isAhead) this.results.update();
  }

  report(found: Problem[], cautions: Problem[]): void {
    const inText = (problems: Problem[]) => [...new Map(problems.filter(each => each.file === "model").map(each => [JSON.stringify(each), each])).values()];
    const needsValues = this.lack?.isBare === true && found.length > 0 && found.every(each => each.code === missingValue);
    this.panel.analyse(needsValues ? this.whole({}) : null);
    const errors = needsValues ? [] : inText(found), warnings = inText([...errors.length ? [] : this.reading?.warnings ?? [], ...cautions]);
    const key = JSON.stringify([errors, warnings]);
    if (found[0]?.code === serverGone) this.readAfter(retryAfter);
    if (key !== this.reported || errors.length + warnings.length > 0) this.editor.underline(errors, warnings);

    // Notices that would come out the same stay, so that their buttons keep the focus or a click.
    if (key === this.reported) return;
    this.reported = key;
    const { editor } = this, isOurs = this.reading?.page.editable !== false;
    const addValue = (name: string, usual: string) => editor.addValue(name, this.lack?.offer.values.find(each => each.name === name)?.value ?? usual);
    const text = { goTo: editor.goTo.bind(editor), addValue: isOurs ? addValue : undefined };
    part("problems").replaceChildren(...errors.map(each => problemNotice(each, "error", text)), ...warnings.map(each => problemNotice(each, "warning", text)));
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
    const replaced = draft.options["fit.file"];
    if (data !== undefined && replaced && !draft.model.includes(replaced)) delete draft.files[replaced];
    draft.files = { ...draft.files, ...Object.fromEntries(tables) };
    if (data !== undefined) {
      this.forgetOptions("fit.");
      draft.options["fit.file"] = data;
      this.results.restart("fit");
    }

    this.filesChanged();
  }

  private forgetOptions(prefix: string): void {
    this.draft.options = Object.fromEntries(Object.entries(this.draft.options).filter(([key]) => !key.startsWith(prefix)));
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

  private declared(text: string): string {
    return this.lack?.isBare ? text + this.lack.offer.declaration : text;
  }

  private setLack(lack: Workbench["lack"]): void {
    this.lack = lack;
    this.panel.show(lack?.isBare ? lack.offer : null);
    if (!lack?.isBare) this.panel.analyse(null);
  }

  /** The values fit each other, so they must be those for the present text. */
  private takeOffer(name?: string): void {
    const { lack } = this, one = lack?.offer.values.find(each => each.name === name);
    if (!lack) return;
    if (lack.text !== this.draft.model) this.waiting.set(`offer ${name}`, () => this.takeOffer(name));
    else if (one) this.editor.addValue(one.name, one.value);
    else if (name === undefined) this.editor.rewrite([], linesOf(lack.offer));
  }

  /** Reads the text. Where that only lacks values, it is read again with their names declared. */
  private async read(signal: AbortSignal): Promise<[Reading | Problem[], Workbench["lack"]]> {
    const text = this.draft.model, question = this.whole({ model: text });
    const outcome = await ask<Reading>("show", question, signal).catch(problemsOf);
    const lacks = Array.isArray(outcome) ? outcome.some(each => lacksValue.includes(each.code)) : isIncomplete(outcome);
    const offer = lacks && await ask<{ offer: ValueOffer | null }>("offer", question, signal).then(reply => reply.offer, () => null);
    if (!offer) return [outcome, null];

    // One unknown name in a model that ran is more likely half typed than new, and must not take the plot away.
    const isBare = offer.values.length !== 1 || !this.reading || isIncomplete(this.reading);
    const declared = isBare && offer.declaration && await ask<Reading>("show", { ...question, model: text + offer.declaration }, signal).catch(problemsOf);
    return [declared || outcome, { text, offer, isBare }];
  }

  private stopReading(): void {
    this.latest.cancel();
    this.results.fail([], true);
  }

  private readAfter(pause: number): void {
    clearTimeout(this.timer);
    this.latest.cancel();
    this.timer = window.setTimeout(() => this.latest.run(async signal => {
      const end = this.editor.isAhead ? this.results.work.begin("Reading the model", () => this.stopReading()) : null;
      const [outcome, lack] = await this.read(signal);
      end?.();
      if (signal.aborted) return;
      this.setLack(lack);
      this.errors = Array.isArray(outcome) ? outcome : [];

      // A slider that has made the text wrong must be able to make it right again.
      this.sliders.enable(this.errors.length === 0 || !this.editor.isAhead);
      part("reading").classList.toggle("stale", this.errors.length > 0);
      if (!Array.isArray(outcome)) return this.show(outcome);
      this.waiting.clear();
      this.results.fail(outcome, true);
    }), pause);
  }

  private show(reading: Reading): void {
    const { page, flows, compartments, parameters } = reading, diagram = part<HTMLImageElement>("diagram"), title = reading.title ?? (this.name === "model" ? "Untitled model" : this.name);
    if (page.equations !== this.reading?.page.equations) part("equations").replaceChildren(...markup(page.equations));
    if (page.diagram && page.diagram !== this.reading?.page.diagram) diagram.src = `data:image/svg+xml,${encodeURIComponent(page.diagram)}`;
    diagram.hidden = !page.diagram;
    diagram.alt = `Flow diagram: ${flows.slice(0, 20).map(flow => `${flow.from ?? "outside"} to ${flow.to ?? "outside"}`).join(", ")}`;
    part("key").replaceChildren(...page.key.map(({ name, comment }) => el("span", {}, el("b", {}, name), ` ${comment} `)));
    part("key").hidden = page.key.length === 0;
    part("title").textContent = title;
    document.title = `${title} · Kermack`;
    part("foreign").hidden = page.editable;
    this.reading = reading;
    this.editor.locate(page.values);

    // An edit outdates this reading. The controls wait for the next, or they would undo what was just chosen.
    const edits = [...this.waiting];
    this.waiting.clear();
    for (const [key, edit] of edits) this.whenRead(key, edit);
    if (edits.length > 0) return this.readAfter(0);
    this.sliders.show(page.values, compartments.length + Object.keys(parameters).length, page.population ?? 0);
    this.results.forgetOthers();
    this.results.writeControls();
    this.refresh();
  }
}
