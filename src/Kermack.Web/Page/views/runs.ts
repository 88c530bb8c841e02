import type { Result } from "../api";
import { button, type Child, div, el, figures } from "../dom";
import { ChartView } from "./chart-view";
import { prose } from "./prose";
import { field } from "./settings";
import type { Bench, Request } from "./view";

export class TimeView extends ChartView {
  constructor(bench: Bench) {
    super(bench, "time", { canPin: true });
  }

  controls(): Child[] {
    return [
      this.settings.entry("measures", "Measure", "final(S), when(I > 10)", "wide"),
      this.untilEntry(),
      this.settings.toggle("log", "Log axis"),
      this.bench.reading?.page.grouped && this.settings.toggle("by", "By group"),
      el("span", { className: "hint" }, "Drag to zoom."),
    ];
  }

  request(): Request {
    const { settings } = this;
    const question = { measures: settings.text("measures"), until: settings.number("until"), log: settings.isOn("log"), by: settings.isOn("by") };
    return { route: "run", question };
  }

  protected override above(result: Result | null): Child[] {
    const tiles = result?.page.figures ?? [];
    return [tiles.length > 0 && el("dl", { className: "tiles" }, ...tiles.map(each => div("", el("dt", {}, each.label), el("dd", {}, each.value))))];
  }
}

export class EulerView extends ChartView {
  constructor(bench: Bench) {
    super(bench, "euler", { canPin: true });
  }

  private get span(): number {
    const { until, start = 0 } = this.bench.reading ?? {};
    return Math.abs((this.settings.number("until") ?? until ?? start + 100) - start) || 1;
  }

  /** Round steps, from a two-thousandth of the run to a quarter. */
  private get steps(): number[] {
    const { span } = this, lowest = Math.floor(Math.log10(span)) - 4;
    return [0, 1, 2, 3, 4].flatMap(power => [1, 1.5, 2, 2.5, 3, 4, 5, 6, 8].map(lead => Number(`${lead}e${lowest + power}`)))
      .filter(step => step >= span / 2000 && step <= span / 4);
  }

  /** At first a power of ten, which suits work by hand. */
  private get step(): number {
    return this.settings.number("step") ?? this.steps.findLast(step => step <= this.span / 40 && /^[0.]*10*$/.test(String(step))) ?? 1;
  }

  controls(): Child[] {
    const { steps, step } = this, at = Math.max(0, steps.findLastIndex(each => each <= step));
    const slider = el("input", { type: "range", name: "step slider", min: "0", max: String(steps.length - 1), value: String(at) });
    const entry = this.settings.entry("step", "Step", figures(step), "number"), box = entry.querySelector("input");
    const tell = () => {
      slider.ariaValueText = figures(this.step);
      slider.style.setProperty("--filled", `${100 * slider.valueAsNumber / (steps.length - 1)}%`);
    };
    slider.addEventListener("input", () => {
      const chosen = figures(steps[slider.valueAsNumber] ?? step);
      if (box) box.value = chosen;
      this.bench.draft.options["euler.step"] = chosen;
      this.bench.refresh();
      tell();
    });
    tell();
    return [
      this.settings.choice("method", "Method", [["", "Euler"], ["heun", "Heun"], ["rk4", "RK4"]]),
      field("Step size", slider),
      entry,
      this.untilEntry(),
      this.settings.entry("measures", "Measure", this.usualMeasure),
      this.settings.entry("steps", "Compare with", `${figures(step / 2)}, ${figures(step / 4)}`),
      this.settings.isOn("steps") && this.settings.choice("y", "Show", this.quantities),
    ];
  }

  request(): Request | null {
    const method = this.settings.among("method", ["heun", "rk4"]) ?? "euler";
    const { settings } = this, steps = settings.text("steps"), y = steps && settings.among("y", this.stems);
    const question = { method, step: this.step, steps, y, measures: settings.text("measures"), until: settings.number("until") };
    return this.bench.reading && { route: "run", question };
  }

  protected override beneath(result: Result): Node[] {
    const steps = (result.worked_steps ?? []).map(text => text.trimEnd().split("\n")).map(([heading, ...lines]) =>
      div("block worked", el("h3", {}, heading), el("pre", {}, lines.map(line => line.slice(2)).join("\n"))));
    return result.page.steps ? [...prose(result.page.steps), ...steps] : [...steps.slice(0, 1), ...super.beneath(result), ...steps.slice(1)];
  }
}

/** The work of the exact method grows with the population, and beyond this a student would wait for minutes. */
const mostFollowedExactly = 20_000;

export class ChanceView extends ChartView {
  constructor(bench: Bench) {
    super(bench, "chance", {});
  }

  controls(): Child[] {
    const { settings } = this, again = button("New draw", () => settings.set("seed", String((settings.number("seed") ?? 1) + 1)));
    again.name = "again";
    return [
      settings.entry("runs", "Runs", "200", "whole"),
      settings.choice("method", "Method", [["", "Auto"], ["exact", "Exact"], ["leap", "Leaps"], ["draws", "Draws only"]]),
      settings.choice("y", "Show", [["", "Auto"], ...this.stems]),
      this.untilEntry(),
      settings.entry("seed", "Seed", "1", "whole"),
      again,
      settings.toggle("all", "Include runs that fizzled"),
    ];
  }

  request(): Request {
    const { settings } = this, isLarge = (this.bench.reading?.page.population ?? 0) > mostFollowedExactly;
    const usual = this.bench.reading?.page.draws ? "draws" : isLarge ? "leap" : "exact";
    const stochastic = settings.among("method", ["exact", "leap", "draws"]) ?? usual;
    const numbers = { runs: settings.number("runs") ?? 200, seed: settings.number("seed"), until: settings.number("until") };
    return { route: "chance", question: { stochastic, ...numbers, y: settings.among("y", this.stems), all_runs: settings.isOn("all") } };
  }
}

export class ScenariosView extends ChartView {
  constructor(bench: Bench) {
    super(bench, "scenarios", { canPin: true });
  }

  private get hasNone(): boolean {
    return Object.keys(this.bench.reading?.scenarios ?? {}).length === 0;
  }

  controls(): Child[] {
    const { settings } = this;
    return this.hasNone ? [] : [
      settings.choice("y", "Show", this.quantities),
      settings.entry("measures", "Measure", "peak(I), final(S)", "wide"),
      settings.toggle("log", "Log axis"),
    ];
  }

  request(): Request | null {
    const { settings } = this;
    const question = { y: settings.among("y", this.stems), measures: settings.text("measures"), log: settings.isOn("log") };
    return this.hasNone ? null : { route: "compare", question };
  }

  protected override above(result: Result | null): Child[] {
    const page = this.bench.reading?.page, name = page?.editable ? page.values.find(value => !value.initial && value.value)?.name : undefined;
    const line = name && `scenario lower: ${name} = 0.75*${name}`;
    return result || !this.hasNone ? [] : [div("empty",
      el("h2", {}, "What if?"),
      el("p", {}, "A scenario is one line that changes the model. Each is run beside the baseline."),
      line && el("code", {}, line),
      line && button("Add this scenario", () => this.bench.editor.rewrite([], [line]), "primary"),
      page?.editable === false && button("Edit as equations, to add one", () => void this.bench.editAsEquations(), "primary"))];
  }
}
