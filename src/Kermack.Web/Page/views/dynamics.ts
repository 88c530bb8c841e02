import type { Result } from "../api";
import { button, type Child, div, el, figures, markup } from "../dom";
import { warningNotices } from "../notices";
import { ChartView } from "./chart-view";
import type { Bench, Request, View } from "./view";

const mostStarts = 20;

export class PhaseView extends ChartView {
  constructor(bench: Bench) {
    super(bench, "phase", { isPlane: true, canPin: true, onClick: (x, y) => this.start(x, y) });
  }

  private get axes(): { x: string | undefined; y: string | undefined } {
    return { x: this.settings.among("x", this.stems), y: this.settings.among("y", this.stems) };
  }

  // Each pair of axes has starts of its own.
  private get key(): string {
    return ["starts", this.axes.x, this.axes.y].filter(Boolean).join(".");
  }

  controls(): Child[] {
    return [
      this.axis("x", "Across"),
      this.axis("y", "Up"),
      this.settings.isOn(this.key) && button("Clear trajectories", () => this.settings.set(this.key, "")),
      el("span", { className: "hint" }, "Click in the plane to start a trajectory."),
    ];
  }

  request(): Request {
    const starts = this.settings.list(this.key).map(point => point.split(",").map(Number));
    return { route: "phase", question: { ...this.axes, x_range: this.range("x"), y_range: this.range("y"), starts } };
  }

  // A range belongs to the quantity on its axis.
  private endKey(axis: "x" | "y", end: "from" | "to"): string {
    return [axis, end, this.axes[axis]].filter(Boolean).join(".");
  }

  private axis(axis: "x" | "y", label: string): HTMLElement {
    const boxes = (["from", "to"] as const).map(end => {
      const box = this.settings.entry(this.endKey(axis, end), end, "auto", "number");
      box.querySelector("input")?.setAttribute("aria-label", `${label} ${end}`);
      return box;
    });
    return div("group", this.settings.choice(axis, label, [["", "Auto"], ...this.stems]), ...boxes);
  }

  private range(axis: "x" | "y"): string | undefined {
    const ends = [this.settings.number(this.endKey(axis, "from")), this.settings.number(this.endKey(axis, "to"))];
    return ends.some(end => end !== undefined) ? ends.join("..") : undefined;
  }

  private start(x: number, y: number): void {
    this.settings.set(this.key, [...this.settings.list(this.key).slice(1 - mostStarts), `${figures(x, 4)},${figures(y, 4)}`].join("\n"));
  }
}

export class BifurcationView extends ChartView {
  constructor(bench: Bench) {
    super(bench, "bifurcation", { isPlane: true, canPin: true });
  }

  private get varied(): string | undefined {
    return this.settings.among("vary", this.values.map(([name]) => name)) ?? this.values[0]?.[0];
  }

  controls(): Child[] {
    const { settings, varied } = this;
    return [
      settings.choice("vary", "Vary", this.values),
      settings.entry(`low.${varied}`, "From", "0", "number"),
      settings.entry(`high.${varied}`, "To", "auto", "number"),
      settings.choice("y", "Show", this.quantities),
      settings.toggle("log", "Log axis"),
    ];
  }

  request(): Request {
    const { settings, varied: vary } = this;
    const range = { low: settings.number(`low.${vary}`), high: settings.number(`high.${vary}`) };
    return { route: "bifurcate", question: { vary, ...range, y: settings.among("y", this.stems), log: settings.isOn("log") } };
  }
}

export class AnalysisView implements View {
  readonly element = div("analysis");
  readonly lacks = "csv";

  controls(): Child[] {
    return [];
  }

  request(): Request {
    return { route: "analyze", question: {} };
  }

  // The verdict ends the argument, but it and R0 are what a reader looks for first.
  show(result: Result | null): void {
    const sections: HTMLElement[] = [];
    for (const node of markup(result?.page.html ?? "")) {
      if (node instanceof HTMLHeadingElement) sections.push(el("section", { tabIndex: 0 }, el("h2", {}, ...node.childNodes)));
      else sections.at(-1)?.append(node);
    }

    const own = sections.find(section => section.firstChild?.textContent?.includes("reproduction number"));
    const [number, rival] = [...own?.querySelectorAll(".equation") ?? []].filter(each => each.textContent.startsWith("R0="));
    if (number && !rival) sections.at(-1)?.append(number.cloneNode(true));
    this.element.replaceChildren(...sections.slice(-1), ...result ? warningNotices(result) : [], ...sections.slice(0, -1));
  }
}
