// The views that vary the model's values: a sweep, sensitivities, and the search for one value.
import type { Bar, Result } from "../api";
import { button, type Child, div, el, figures } from "../dom";
import { ChartView } from "./chart-view";
import type { Bench, Request } from "./view";

const usualPoints = 21;

export class SweepView extends ChartView {
  constructor(bench: Bench) {
    super(bench, "sweep", { canPin: true });
  }

  private get varied(): string[] {
    const names = this.values.map(([name]) => name), first = this.settings.among("vary", names) ?? names[0];
    return [first, this.settings.among("also", names.filter(name => name !== first))].filter(name => name !== undefined);
  }

  controls(): Child[] {
    const { settings, values, varied: [first, second] } = this;
    return first === undefined ? [] : [
      div("group long", settings.choice("vary", "Vary", values), ...this.rangeBoxes(first)),
      div("group long", settings.choice("also", "And", [["", "Nothing"], ...values.filter(([name]) => name !== first)]), ...second ? this.rangeBoxes(second) : []),
      settings.entry("measures", "Measure", this.usualMeasure, "wide"),
      this.untilEntry(),
    ];
  }

  request(): Request | null {
    const { settings } = this;
    const varied = this.varied.map(name => {
      const [low, high] = this.usualRange(name);
      return `${name}=${settings.number(`low.${name}`) ?? low}..${settings.number(`high.${name}`) ?? high}:${settings.number(`points.${name}`) ?? usualPoints}`;
    });
    const question = { varied, measures: settings.text("measures") ?? this.usualMeasure, until: settings.number("until") };
    return varied.length === 0 ? null : { route: "sweep", question };
  }

  protected override above(result: Result | null): Child[] {
    const picture = result?.page.picture, alt = `A map of the first measure over ${this.varied.join(" and ")}`;
    return [
      picture && el("div", { className: "picture table", tabIndex: 0 }, el("img", { src: `data:image/svg+xml;base64,${picture}`, alt })),
      this.bench.reading && this.values.length === 0 && el("p", { className: "hint" }, "The model has no value to vary."),
    ];
  }

  private usualRange(name: string): [low: string, high: string] {
    const value = this.bench.reading?.page.values.find(each => each.name === name)?.value;
    return value ? [figures(Math.min(0.5 * value, 1.5 * value), 3), figures(Math.max(0.5 * value, 1.5 * value), 3)] : ["0", "1"];
  }

  private rangeBoxes(name: string): HTMLElement[] {
    const { settings } = this, [low, high] = this.usualRange(name);
    return [
      settings.entry(`low.${name}`, "From", low, "number"),
      settings.entry(`high.${name}`, "To", high, "number"),
      settings.entry(`points.${name}`, "Points", String(usualPoints), "whole"),
    ];
  }
}

function rankedBars(label: string, bars: Bar[]): HTMLElement {
  const all = [0, ...bars.flatMap(bar => [bar.value, ...bar.interval]).filter(value => value !== null)];
  const low = Math.min(...all), span = Math.max(...all) - low || 1;
  const stretch = (className: string, one: number, other: number) => {
    const mark = div(className);
    Object.assign(mark.style, { left: `${100 * (Math.min(one, other) - low) / span}%`, width: `${100 * Math.abs(other - one) / span}%` });
    return mark;
  };
  return div("ranked", el("h2", {}, label), ...bars.flatMap(({ name, value, interval: [from, to] }) => [
    el("span", {}, name),
    div("track", stretch("zero", 0, 0), value !== null && stretch(value < 0 ? "fill negative" : "fill", 0, value),
      typeof from === "number" && typeof to === "number" && stretch("whisker", from, to)),
    el("span", { className: "numeric" }, value === null ? "-" : figures(value, 3)),
  ]));
}

export class SensitivityView extends ChartView {
  constructor(bench: Bench) {
    super(bench, "sensitivity", {});
  }

  private get varied(): string[] {
    return this.settings.text("varied")?.split(";").map(each => each.trim()).filter(Boolean) ?? [];
  }

  private get isSampled(): boolean {
    return this.varied.some(each => /[=~]/.test(each));
  }

  controls(): Child[] {
    const { settings } = this;
    const ranges = (this.bench.reading?.page.values ?? []).flatMap(({ name, value, initial, whole }) =>
      (initial || whole || !value ? [] : [`${name}=${[0.8 * value, 1.2 * value].toSorted((one, other) => one - other).map(end => figures(end, 4)).join("..")}`]));
    return [
      settings.entry("measures", "Measure", this.usualMeasure),
      settings.entry("varied", "Vary", "every parameter a little", "wide"),
      ranges.length > 0 && Object.assign(button("Ranges of ±20%", () => settings.set("varied", ranges.join("; "))), { name: "ranges" }),
      this.isSampled && settings.entry("runs", "Runs", "1024", "whole"),
      this.untilEntry(),
    ];
  }

  request(): Request {
    const { settings, varied } = this, runs = this.isSampled ? settings.number("runs") ?? 1024 : undefined;
    return { route: "sensitivity", question: { varied, runs, measures: settings.text("measures") ?? this.usualMeasure, until: settings.number("until") } };
  }

  protected override above(result: Result | null): Child[] {
    return [result?.page.bars && rankedBars(result.page.bars_label ?? "", result.page.bars)];
  }
}

export class FindView extends ChartView {
  constructor(bench: Bench) {
    super(bench, "find", { isPlane: true });
  }

  private get sought(): string | undefined {
    return this.settings.among("vary", this.values.map(([name]) => name)) ?? this.values[0]?.[0];
  }

  controls(): Child[] {
    const { settings, sought } = this;
    return [
      settings.choice("vary", "Solve for", this.values),
      settings.entry("where", "Where", `${this.usualMeasure} = 100`, "wide"),
      div("group", settings.entry(`low.${sought}`, "From", "auto", "number"), settings.entry(`high.${sought}`, "To", "auto", "number")),
      settings.entry("measures", "Measure", "there, too"),
      this.untilEntry(),
    ];
  }

  request(): Request | null {
    const { settings, sought: vary } = this, where = settings.text("where");
    const range = { low: settings.number(`low.${vary}`), high: settings.number(`high.${vary}`) };
    return where ? { route: "find", question: { vary, where, ...range, measures: settings.text("measures"), until: settings.number("until") } } : null;
  }

  protected override above(result: Result | null): Child[] {
    const [answer, meaning] = result?.page.text?.split("\n") ?? [], threshold = "R0() = 1";
    return [result ? div("answer", el("b", {}, answer), el("p", {}, meaning)) : !this.settings.isOn("where") && div("empty",
      el("h2", {}, "Which value would do it?"),
      el("p", {}, "Choose a value to solve for, and write an equation between measures after “Where”."),
      Boolean(this.bench.reading?.page.infected.length) && button(`Try ${threshold}`, () => this.settings.set("where", threshold), "primary"))];
  }

  protected override beneath(result: Result): Node[] {
    return super.beneath(result).slice(1);
  }
}
