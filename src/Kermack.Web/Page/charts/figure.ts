import { button, div, el, figures, refill } from "../dom";
import "./charts.css";
import { type Chart, extent, type Layer, nearest, type Range } from "./model";
import { colourCount, colourOf } from "./painter";
import { dateText, Plot, type Zoom } from "./plot";

type Panel = "main" | "below" | "sequel";

export interface FigureOptions {
  /** Whether curves may double back, so that the cursor tells its own place and not their values. */
  isPlane?: boolean;
  canPin?: boolean;
  onClick?: (x: number, y: number) => void;
}

const mostKeys = 24, mostValues = 10, mostPins = 6;

/** The painter tells apart curves of one colour by these. */
const repeats = ["solid", "dashed", "dotted"];

function swatch(layer: Layer): HTMLElement {
  const isRepeated = layer.kind === "line" && layer.stroke === "solid" && layer.colour >= colourCount;
  const style = isRepeated ? repeats[Math.floor(layer.colour / colourCount) % repeats.length] : "stroke" in layer ? layer.stroke : "filled" in layer && !layer.filled ? "open" : "";
  const mark = el("i", { className: `swatch ${layer.kind} ${"mark" in layer && layer.mark ? "mark" : style}` });
  mark.style.color = colourOf(layer, name => `var(${name})`);
  return mark;
}

function row(name: string, value: string, layer?: Layer): HTMLElement {
  return div("row", el("span", {}, layer && swatch(layer), name), el("b", {}, value));
}

/** A chart with its legend, lower panels, zoom and pinned curves. It lasts while results come and go. */
export class Figure {
  readonly element = el("figure");
  private readonly legend = div("legend");
  private readonly note = el("figcaption");
  private readonly reset = button("Reset zoom", () => this.zoomTo("main", {}), "small");
  private readonly unpin = button("Clear pins", () => this.pin([]), "small");
  private readonly plots = { main: this.plot("main"), below: this.plot("below"), sequel: this.plot("sequel") };
  private readonly smallPlots: { element: HTMLElement; name: HTMLElement; plot: Plot }[] = [];
  private readonly smallRow = div("panels");
  private readonly smallSwitch = button("Panels", () => this.showSmall(!this.wantsSmall), "small");
  private wantsSmall = true;
  private readonly hidden = new Set<string>();
  private zooms: Record<Panel, Zoom> = { main: {}, below: {}, sequel: {} };
  private panels: Partial<Record<Panel, Chart | null>> = {};
  private pinned: Chart[] = [];
  private chart: Chart | null = null;

  constructor(private readonly options: FigureOptions = {}) {
    const pin = button("Pin", () => this.pin([...this.pinned.slice(1 - mostPins), ...this.chart ? [this.chart] : []]), "small");
    pin.title = "Keep these curves faintly behind, to compare with what comes next";
    this.smallSwitch.title = "Draw the low curves again, on scales of their own";
    const tools = div("tools", this.reset, this.unpin, this.smallSwitch, options.canPin && pin);
    this.element.append(div("figure-bar", this.legend, tools), ...Object.values(this.plots).map(plot => plot.element), this.smallRow, this.note);
    this.element.classList.toggle("clickable", Boolean(options.onClick));
  }

  get pins(): readonly Chart[] {
    return this.pinned;
  }

  /** The element must be in the page. */
  show(chart: Chart): void {
    const old = this.chart;
    if (old?.x_label !== chart.x_label || old.y_label !== chart.y_label) this.pinned = [];
    if (old?.x_label !== chart.x_label || old.y_label !== chart.y_label || old.log_y !== chart.log_y) this.zooms = { main: {}, below: {}, sequel: {} };
    this.chart = chart;
    this.draw();
  }

  private plot(panel: Panel): Plot {
    const plot = new Plot({
      zoomed: zoom => this.zoomTo(panel, zoom),
      clicked: (x, y) => this.options.onClick?.(x, y),
      describe: (x, y) => this.describe(this.panels[panel], x, y),
    });
    plot.element.classList.add(panel);
    return plot;
  }

  private smallPlot(at: number): (typeof this.smallPlots)[number] {
    const name = div("name"), plot = new Plot({
      zoomed: ({ x }) => this.zoomTo("main", { x }),
      clicked: () => {},
      describe: (x, y) => this.describe(this.smallCharts()[at], x, y),
    }, true);
    const element = div("", name, plot.element);
    this.smallRow.append(element);
    return { element, name, plot };
  }

  private smallCharts(): Chart[] {
    const { chart } = this;
    const shown = chart?.facets.length ? chart.facets : this.wantsSmall ? chart?.panels ?? [] : [];
    return shown.map(panel => ({ ...panel, day_zero: chart?.day_zero ?? null }));
  }

  private showSmall(isWanted: boolean): void {
    this.wantsSmall = isWanted;
    this.draw();
  }

  private pin(charts: Chart[]): void {
    this.pinned = charts;
    this.draw();
  }

  private zoomTo(panel: Panel, zoom: Zoom): void {
    if (!zoom.x) this.zooms = { main: {}, below: {}, sequel: {} };
    this.zooms[panel] = zoom;
    if (panel === "below") this.zooms.main.x = zoom.x;
    this.draw();
  }

  // A curve's marks and its faint twin have its colour and no label, and go with it.
  private visible(layers: Layer[]): Layer[] {
    const gone = new Set(layers.filter(layer => layer.kind === "line" && this.hidden.has(layer.label ?? "")).map(layer => layer.colour));
    return layers.filter(layer => (layer.label === null ? !gone.has(layer.colour) || layer.colour < 0 : !this.hidden.has(layer.label)));
  }

  private draw(): void {
    const { chart } = this;
    if (!chart) return;
    const { below, sequel, day_zero, x_label } = chart;
    this.panels = { main: chart.facets.length ? null : below ? { ...chart, x_label: "" } : chart, below: below && { ...below, x_label, day_zero }, sequel };
    this.note.textContent = chart.note;
    this.reset.hidden = Object.values(this.zooms).every(zoom => !zoom.x);
    this.unpin.hidden = this.pinned.length === 0;
    this.writeLegend(chart);
    for (const panel of ["main", "below", "sequel"] as const) this.plots[panel].element.hidden = !this.panels[panel];
    const x = this.zooms.main.x ?? (chart.x_range.length ? chart.x_range : extent(chart.layers, "x", chart.log_x));
    for (const panel of ["main", "below", "sequel"] as const) {
      const own = this.panels[panel];
      const pinned = this.pinned.flatMap(each => (panel === "sequel" ? [] : panel === "main" ? each.layers : each.below?.layers ?? []))
        .filter(layer => layer.kind === "line" && layer.stroke !== "faint");
      const zoom = panel === "sequel" ? this.zooms.sequel : { x, y: this.zooms[panel].y };
      if (own) this.plots[panel].show({ ...own, layers: this.visible(own.layers) }, this.visible(pinned), zoom);
    }

    this.drawSmall(x);
  }

  private drawSmall(x: Range): void {
    const charts = this.smallCharts();
    Object.assign(this.smallSwitch, { hidden: !this.chart?.panels.length, ariaPressed: String(this.wantsSmall) });
    this.smallRow.hidden = charts.length === 0;
    this.smallRow.classList.toggle("facets", Boolean(this.chart?.facets.length));
    this.smallPlots.forEach(({ element }, at) => (element.hidden = at >= charts.length));
    charts.forEach((own, at) => {
      const { element, name, plot } = this.smallPlots[at] ??= this.smallPlot(at), labels = new Set(own.layers.map(layer => layer.label));
      const pinned = this.pinned.flatMap(each => each.layers).filter(layer => layer.kind === "line" && layer.label !== null && labels.has(layer.label));
      const facet = this.chart?.facets[at];
      element.className = facet ? `across-${facet.across}${facet.minor ? " minor" : ""}` : "";
      refill(name, own.title, facet?.across === 1 && facet.note !== null && el("span", {}, facet.note));
      plot.show({ ...own, layers: this.visible(own.layers) }, this.visible(pinned), { x });
    });
  }

  private writeLegend(chart: Chart): void {
    const named = new Map(chart.layers.flatMap(layer => (layer.label === null ? [] : [[layer.label, layer] as const])));
    refill(this.legend, ...[...named].slice(0, mostKeys).map(([label, layer]) => el("button", {
      type: "button",
      name: label,
      title: "Show or hide",
      ariaPressed: String(!this.hidden.has(label)),
      onclick: () => {
        if (!this.hidden.delete(label)) this.hidden.add(label);
        this.draw();
      },
    }, swatch(layer), label, layer.meaning && el("span", { className: "meaning" }, ` ${layer.meaning}`))), named.size > mostKeys && `and ${named.size - mostKeys} more`);
  }

  // Only computed points are told: a value read off the straight piece between two would have false figures.
  private describe(chart: Chart | null | undefined, x: number, y: number): Node[] {
    if (!chart) return [];
    const name = chart.x_label || (this.chart?.x_label ?? "");
    const place = (at: number, count: number) => row(name, chart.day_zero ? dateText(chart.day_zero, at) : figures(at, count));
    const curves = this.options.isPlane ? [] : this.visible(chart.layers).filter(layer => layer.kind === "line" || layer.kind === "markers");
    const points = curves.flatMap(layer => {
      const at = layer.label === null ? null : nearest(layer.x, x), [across, up] = at === null ? [] : [layer.x[at], layer.y[at]];
      return typeof across === "number" && typeof up === "number" ? [{ layer, across, up }] : [];
    }).slice(0, mostValues);
    const first = points[0]?.across;
    return first === undefined ? [place(x, 4), row(chart.y_label, figures(y, 4))] : [place(first, 5), ...points.map(({ layer, across, up }) =>
      row(`${layer.label}${figures(across) === figures(first) || chart.day_zero ? "" : ` at ${figures(across)}`}`, figures(up), layer))];
  }
}
