import type { Observed, Problem, Reading, Result } from "../api";
import { button, type Child, div, el } from "../dom";
import { isAboutReading } from "../wording";
import { ChartView } from "./chart-view";
import { checkbox, type Choice, field, menu } from "./settings";
import type { Bench, Request } from "./view";

const noises: Choice[] = [["normal", "normal"], ["poisson", "Poisson"], ["negbin", "negative binomial"], ["lognormal", "log-normal"]];
const dispersion = "dispersion";
const mostColumns = 100, mostBoxes = 12;

function statement({ column, noise, centre, spread }: Observed): string {
  const heading = /^[A-Za-z]\w*(\[.+\])?$/.test(column) ? column : `"${column.replaceAll('"', '""')}"`;
  const given = noise === "binomial" ? [spread, centre] : [centre, spread];
  return `observe ${heading} ~ ${noise}(${given.filter(Boolean).join(", ")})`;
}

/** Advice quotes a value as a shell needs it, and people copy it so. */
function unquoted(text: string | undefined): string | undefined {
  return text?.trim().replace(/^"([^"]*)"$/, "$1");
}

function step(number: number, heading: string, ...children: Child[]): HTMLElement {
  return div("step", el("h2", {}, el("span", {}, String(number)), heading), div("choices", ...children));
}

/** Shows how a table was read, until Fit is pressed. The choices are written into the model as `observe` and `fit` lines. */
export class FitView extends ChartView {
  private columns: string[] = [];
  private isReadingOpen = false;

  /** What was to be fitted when Fit was pressed. Any change leads back to the data, so that no result outlives its question. */
  private fitted = "";

  constructor(bench: Bench) {
    super(bench, "fit", {});
  }

  get data(): object | null {
    const { settings } = this, file = settings.among("file", Object.keys(this.bench.draft.files));
    const typed = ["time_column", "dates", "weeks", "decimal", "count", "sum", "sheet", "from", "to"].map(key => [key, unquoted(settings.text(key))] as const);
    const listed = (key: string) => settings.text(key)?.split(";").map(unquoted) ?? [];
    const lists = { filters: listed("filters"), group: listed("group"), stock: settings.isOn("sum") ? listed("stock") : [] };
    return file === undefined ? null : { file, ...lists, difference: settings.list("difference"), ...Object.fromEntries(typed) };
  }

  /** Whether the model says what to fit, and to which columns. */
  get isReady(): boolean {
    const page = this.bench.reading?.page;
    return Boolean(page?.fitted.length && page.observed.length);
  }

  /** The fit's question, while its result is the one that is wanted. */
  private get question(): object | null {
    return this.fitted === this.fingerprint ? this.fitting : null;
  }

  private get fitting(): object {
    const { settings } = this, forecast = settings.number("forecast");
    const scenarios = forecast && settings.isOn("scenarios") ? Object.keys(this.bench.reading?.scenarios ?? {}) : [];
    const bayes = settings.isOn("bayes"), stochastic = settings.among("chance", ["exact", "leap", "draws"]);
    const chance = stochastic && { stochastic, particles: settings.number("particles"), step: stochastic === "leap" ? settings.number("step") : undefined };
    const method = { bayes, map: !bayes && settings.isOn("map"), ...chance };
    return { data: this.data, ...method, measures: settings.text("measures"), columns: settings.text("curves"), forecast, scenarios };
  }

  private get fingerprint(): string {
    return JSON.stringify([this.fitting, this.bench.draft.model]);
  }

  controls(): Child[] {
    const { settings, bench } = this, page = bench.reading?.page;
    if (!this.data || !page) return [];
    const source = step(1, "Data", el("b", {}, settings.text("file")), this.chooser("Change"), this.howToRead());
    if (!page.editable) {
      return [div("steps", source, step(2, "Model", "Your choices become lines of the model, which this format cannot hold.",
        button("Edit as equations, to fit it", () => void bench.editAsEquations(), "primary")))];
    }

    const isReady = this.isReady && !this.query();
    const fit = el("button", { type: "button", name: "fit", className: "primary", disabled: !isReady }, "Fit");
    fit.addEventListener("click", () => bench.whenRead("run the fit", () => {
      this.fitted = this.fingerprint;
      bench.refresh();
    }));
    return [div("steps",
      source,
      step(2, "Columns", ...page.observed.map(each => this.observation(each)), this.unobserved(), this.query()),
      step(3, "Estimate", ...this.estimates(page)),
      step(4, "Run", fit, settings.entry("forecast", "Forecast for", "none", "number"), settings.entry("measures", "Measure", "R0()"),
        settings.entry("curves", "Curves", "Reff"),
        settings.toggle("bayes", "Bayesian"),
        !settings.isOn("bayes") && settings.toggle("map", "Use priors"),
        settings.choice("chance", "Chance", [["", "None"], ["exact", "Exact"], ["leap", "Leaps"], ["draws", "Draws only"]]),
        settings.isOn("chance") && settings.entry("particles", "Particles", "auto", "whole"),
        settings.text("chance") === "leap" && settings.entry("step", "Step", "auto", "number"),
        settings.isOn("forecast") && Object.keys(bench.reading?.scenarios ?? {}).length > 0 && settings.toggle("scenarios", "With scenarios"),
        !isReady && el("span", { className: "hint" }, "Choose a column, what it counts, and a value to estimate first.")))];
  }

  request(): Request | null {
    const { data, question } = this;
    if (!question) this.fitted = "";
    return !data ? null : question ? { route: "fit", question } : { route: "data", question: { data } };
  }

  refused(errors: Problem[]): void {
    const details = document.querySelector<HTMLDetailsElement>(".step details");
    if (details && errors.some(isAboutReading)) details.open = this.isReadingOpen = true;
  }

  override show(result: Result | null): void {
    if (result?.columns) this.columns = Object.keys(result.columns).slice(0, mostColumns);
    super.show(result);
  }

  protected override above(result: Result | null): Child[] {
    return result || this.data ? [] : [div("empty drop",
      el("h2", {}, "Drop a data file here"),
      el("p", {}, "A CSV, TSV or Excel file with a column of dates or times. It stays on this computer."),
      this.chooser("Choose a file", "primary"),
      el("p", { className: "hint" }, "No data at hand? The boarding school in Examples brings its own."))];
  }

  protected override beneath(result: Result): Node[] {
    const text = result.page.fitted_model, blocks = super.beneath(result);
    if (text) blocks[0]?.appendChild(button("Put these values in the model", () => this.bench.editor.replace(text)));
    return blocks;
  }

  private chooser(label: string, className = "small"): HTMLElement {
    const input = el("input", { type: "file", hidden: true });
    input.addEventListener("change", () => void this.bench.addFiles([...input.files ?? []], true));
    return el("span", {}, button(label, () => input.click(), className), input);
  }

  private estimates({ values, fitted }: Reading["page"]): Child[] {
    const isFitted = (name: string) => fitted.some(each => each.name === name), free = values.filter(value => !value.whole);
    const boxed = free.filter((value, at) => at < mostBoxes || isFitted(value.name));
    const others = free.filter(value => !boxed.includes(value)).map((value): Choice => [value.name, value.label]);
    return [
      ...boxed.map(({ name, label }) => checkbox(`fit ${name}`, label, isFitted(name), isOn => this.estimate(name, isOn))),
      others.length > 0 && Object.assign(menu("another", [["", "Another…"], ...others], "", name => this.estimate(name, true)), { ariaLabel: "Estimate another" }),
    ];
  }

  private howToRead(): HTMLElement {
    const { settings } = this, differenced = settings.list("difference"), usual: Choice = ["", "Automatic"];
    const setTotals = (columns: string[]) => settings.set("difference", columns.join("\n"));
    const others = this.columns.filter(column => !differenced.includes(column));
    const details = el("details", { open: this.isReadingOpen }, el("summary", {}, "How to read it"), div("choices",
      settings.entry("time_column", "Time column", "automatic"),
      settings.entry("filters", "Filter", "country=Italy", "wide"),
      settings.entry("group", "Group by", "region; age"),
      settings.entry("from", "From", "first row"),
      settings.entry("to", "To", "last row"),
      settings.entry("sheet", "Sheet", "automatic"),
      settings.choice("dates", "Dates", [usual, ["dmy", "day first"], ["mdy", "month first"], ["ymd", "year first"]]),
      settings.choice("weeks", "Weeks", [usual, ["iso", "ISO"], ["mmwr", "MMWR"]]),
      settings.choice("decimal", "Decimal", [usual, "point", "comma"]),
      settings.choice("count", "Count rows", [["", "No"], ["day", "by day"], ["week", "by week"]]),
      settings.choice("sum", "Add days up", [["", "No"], ["week", "by week"], ["month", "by month"]]),
      settings.isOn("sum") && settings.entry("stock", "Not added", "beds"),
      others.length > 0 && field("Running totals", menu("total", [["", "Choose…"], ...others], "", column => setTotals([...differenced, column]))),
      ...differenced.map(column => checkbox(`total ${column}`, `${column} is a running total`, true, () =>
        setTotals(differenced.filter(each => each !== column))))));
    details.addEventListener("toggle", () => (this.isReadingOpen = details.open));
    return details;
  }

  private get present(): [centre: string, label: string][] {
    return this.stems.map(stem => [stem, `the number in ${stem}`]);
  }

  /** What flowed since the row before. */
  private get arrivals(): [centre: string, label: string][] {
    const flows = (this.bench.reading?.flows ?? []).map(({ name, from, to, rate }) => (name
      ? [`new(${name.replace(/\[.*/, "")})`, `new ${name.replace(/\[.*/, "")}`] as const
      : [`new(${rate})`, `new ${from ?? ""} → ${to ?? ""}`] as const));
    return [...new Map(flows)].slice(0, mostColumns);
  }

  private observation(own: Observed): HTMLElement {
    const including = (choices: Choice[], value: string) =>
      (choices.some(choice => (typeof choice === "string" ? choice : choice[0]) === value) ? choices : [value, ...choices]);
    const labelled = (label: string, choices: Choice[], value: string, change: (chosen: string) => Partial<Observed>) => Object.assign(
      menu(`${label} ${own.column}`, including(choices, value), value, chosen => this.observe(label, own.column, change(chosen))),
      { ariaLabel: `${label} ${own.column}` });
    const remove = Object.assign(button("×", () => this.observe("Leave out", own.column, null), "small"), { ariaLabel: `Leave out ${own.column}` });
    return div("observation",
      labelled("Column", this.columns, own.column, column => ({ column })), "is",
      labelled("Meaning of", [...this.present, ...this.arrivals], own.centre, centre => ({ centre })), "with noise",
      labelled("Noise of", noises, own.noise, noise => ({ noise, spread: noise === "negbin" ? dispersion : null })), remove);
  }

  private get free(): string[] {
    return this.columns.filter(column => !this.bench.reading?.page.observed.some(each => each.column === column));
  }

  private unobserved(): Child {
    const { free, settings } = this;
    const choose = (column: string) => settings.set("asked", column);
    return free.length > 0 && Object.assign(menu("add", [["", "Add a column…"], ...free], settings.text("asked") ?? "", choose), { ariaLabel: "Add a column" });
  }

  /** Asks what the chosen column counts. No guess is offered, since a wrong one still fits well. */
  private query(): Child {
    const { settings } = this, column = settings.text("asked") ?? "", total = "total of ";
    if (!this.free.includes(column)) return null;
    const select = menu("counts", [["", "Choose…"]], "", chosen => {
      const isTotal = chosen.startsWith(total);
      if (isTotal) settings.set("difference", [...new Set([...settings.list("difference"), column])].join("\n"));
      settings.set("asked", "");
      this.observe("Add", column, { centre: isTotal ? chosen.slice(total.length) : chosen });
    });
    const groups = {
      "Those who are new since the row before": this.arrivals,
      "Those who are there at that time": this.present,
      "A running total": this.arrivals.map(([centre, label]) => [total + centre, `all so far: ${label.slice("new ".length)}`] as const),
    };
    select.append(...Object.entries(groups).filter(([, choices]) => choices.length > 0).map(([label, choices]) =>
      el("optgroup", { label }, ...choices.map(([value, text]) => el("option", { value }, text)))));
    return div("query", field("What does it count?", select),
      el("span", { className: "hint" }, "New cases each day are not the number who are ill on that day, and give another R₀."));
  }

  private observe(what: string, column: string, change: Partial<Observed> | null): void {
    this.bench.whenRead(`${what} ${column}`, ({ page }) => {
      const old = page.observed.find(each => each.column === column) ?? null;
      if (!old && what !== "Add") return;
      this.rewrite(page, old, change && { column, line: null, noise: "normal", centre: "", spread: null, ...old, ...change });
    });
  }

  // A line may hold several statements, and the others must outlive it.
  private rewrite({ observed, names, fitted }: Reading["page"], old: Observed | null, next: Observed | null): void {
    const kept = [...observed.filter(each => each.line === old?.line && each.column !== old.column), ...next ? [next] : []];
    const needs = next?.spread === dispersion, isSpare = !needs && old?.spread === dispersion && observed.filter(each => each.spread === dispersion).length === 1;
    const spare = fitted.filter(each => isSpare && each.name === dispersion && !fitted.some(other => other !== each && other.line === each.line));
    this.bench.editor.rewrite([old?.line ?? null, ...spare.map(each => each.line)], [
      ...kept.map(statement),
      ...needs && !names.includes(dispersion) ? [`${dispersion} = 10`] : [],
      ...needs && !fitted.some(each => each.name === dispersion) ? [`fit ${dispersion}`] : [],
    ]);
  }

  private estimate(name: string, isOn: boolean): void {
    this.bench.whenRead(`fit ${name}`, ({ page: { fitted } }) => {
      const own = fitted.find(each => each.name === name), others = fitted.filter(each => each.line === own?.line && each !== own);
      if (isOn !== Boolean(own)) this.bench.editor.rewrite([own?.line ?? null], isOn ? [`fit ${name}`] : others.map(each => each.statement));
    });
  }
}
