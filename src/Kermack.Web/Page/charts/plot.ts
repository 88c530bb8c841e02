import UPlot from "uplot";
import { div, figures } from "../dom";
import { type Chart, extent, type Layer, type Range } from "./model";
import { type Frame, Painter, themed } from "./painter";

export interface Zoom { x?: Range | undefined; y?: Range | undefined }

export interface PlotEvents {
  zoomed(zoom: Zoom): void;
  clicked(x: number, y: number): void;
  /** What to say beside the cursor. */
  describe(x: number, y: number): Node[];
}

const day = 86_400_000;

export function dateText(zero: string, days: number): string {
  const date = new Date(Date.parse(zero) + Math.round(days) * day);
  return Number.isNaN(date.getTime()) ? "" : date.toISOString().slice(0, 10);
}

const dayAndMonth = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", timeZone: "UTC" });
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 10 });

/** An axis writes all its numbers in one way, which suits the largest. */
function tickTexts(values: number[], isSmall: boolean): string[] {
  const top = Math.max(...values.map(Math.abs));
  return values.map(value => (Math.abs(value) < 1000 ? figures(value, 10)
    : top >= 1e12 ? Number(value.toPrecision(10)).toExponential()
      : top >= (isSmall ? 1e3 : 1e6) ? compact.format(value) : top >= 1e4 ? value.toLocaleString("en") : figures(value, 10)));
}

/** Names the vertical axis. uPlot's own label would run past the ends of a low plot. */
function writeUpright(pen: CanvasRenderingContext2D, label: string, middle: number): void {
  pen.save();
  Object.assign(pen, { font: `500 12px ${themed("--sans")}`, fillStyle: themed("--muted"), textAlign: "center", textBaseline: "middle" });
  pen.translate(10, middle);

  // On its side, a name such as I looks like a dash.
  if (label.length > 2) pen.rotate(-Math.PI / 2);
  pen.fillText(label, 0, 0, 2 * middle);
  pen.restore();
}

/** One pair of axes. uPlot keeps the scales, ticks, cursor and selection; the layers, which share no x values, are painted on it. */
export class Plot {
  readonly element = div("plot");
  private readonly tip = div("tip");
  private plot: UPlot | null = null;
  private chart: Chart | null = null;
  private pinned: Layer[] = [];
  private ranges: Record<"x" | "y", Range> = { x: [0, 1], y: [0, 1] };
  private shape = "";

  constructor(private readonly events: PlotEvents, private readonly isSmall = false) {
    Object.assign(this.element, { tabIndex: 0, role: "application" });
    this.element.addEventListener("keydown", event => this.press(event));
    this.element.addEventListener("blur", () => this.plot?.setCursor({ left: -10, top: -10 }));
    new ResizeObserver(() => this.element.clientWidth && this.plot?.setSize(this.size())).observe(this.element);
  }

  /** The element must be in the page. */
  show(chart: Chart, pinned: Layer[], zoom: Zoom): void {
    const all = [...pinned, ...chart.layers];
    [this.chart, this.pinned] = [chart, pinned];
    this.ranges = {
      x: zoom.x ?? (chart.x_range.length ? chart.x_range : extent(all, "x", chart.log_x)),
      y: zoom.y ?? (chart.y_range.length ? chart.y_range : extent(all, "y", chart.log_y)),
    };
    this.element.ariaLabel = `Plot of ${chart.y_label || chart.title} against ${chart.x_label || "time"}. Arrow keys move the cursor; plus, minus and 0 zoom.`;
    const shape = [chart.log_x, chart.log_y, chart.x_label, chart.y_label, chart.day_zero].join();
    if (shape !== this.shape) {
      this.plot?.destroy();
      [this.shape, this.plot] = [shape, this.create(chart)];
    } else {
      this.plot?.batch(() => this.plot?.setData([this.ranges.x, this.ranges.y]));
    }
  }

  private size(): { width: number; height: number } {
    return { width: this.element.clientWidth, height: this.element.clientHeight };
  }

  private create(chart: Chart): UPlot {
    const zero = chart.day_zero;
    const axis = (label: string): UPlot.Axis => ({
      ...label && { label },
      stroke: () => themed("--muted"),
      font: `12px ${themed("--sans")}`,
      labelFont: `500 12px ${themed("--sans")}`,
      labelSize: 20,
      grid: { stroke: () => themed("--grid"), width: 1, filter: (_, splits) => splits },
      ticks: { show: false },
      values: (_, splits) => tickTexts(splits, this.isSmall),
    });
    const powers = (which: "x" | "y"): UPlot.Axis => ({ splits: () => this.powers(which), filter: (_, splits) => splits });
    const space: UPlot.Axis.Space = (_, __, low, high) => (high >= 1e4 || high - low < 0.01 ? 72 : 52);
    const dates: UPlot.Axis = zero === null ? {} : {
      space: this.isSmall ? 56 : 95,
      incrs: [1, 2, 3, 7, 14, 28, 56, 91, 182, 365, 730, 1826, 3652, 18_262, 36_524],
      values: (_, splits) => splits.map(days => (this.isSmall ? this.shortDate(zero, days) : dateText(zero, days))),
    };
    const plot = new UPlot({
      ...this.size(),
      padding: [8, zero && !this.isSmall ? 36 : 18, 0, 0],
      legend: { show: false },
      scales: {
        x: { time: false, distr: chart.log_x ? 3 : 1, range: () => this.ranges.x },
        y: { distr: chart.log_y ? 3 : 1, range: () => this.ranges.y },
      },
      series: [{}, { paths: () => null, points: { show: false } }],
      axes: [
        { ...axis(chart.x_label), size: 26, space, ...dates, ...chart.log_x && powers("x"), ...!chart.x_label && !this.isSmall && { values: () => [], size: 6 } },
        { ...axis(this.isSmall && !chart.y_label ? "" : " "), size: this.isSmall ? 48 : 58, space: this.element.clientHeight < 160 ? 22 : 36, ...chart.log_y && powers("y") },
      ],
      cursor: { points: { show: false }, drag: { x: true, y: true, uni: 40, dist: 6, setScale: false }, bind: { dblclick: () => null } },
      hooks: { draw: [own => this.paint(own)], setCursor: [own => this.hover(own)], setSelect: [own => this.select(own)] },
    }, [this.ranges.x, this.ranges.y], this.element);
    Object.assign(this.tip, { hidden: true, role: "status" });
    plot.over.append(this.tip);
    plot.over.addEventListener("dblclick", () => this.events.zoomed({}));
    plot.over.addEventListener("click", ({ offsetX, offsetY }) => {
      plot.setCursor({ left: offsetX, top: offsetY });
      this.events.clicked(plot.posToVal(offsetX, "x"), plot.posToVal(offsetY, "y"));
    });
    return plot;
  }

  // The main plot above has the whole dates.
  private shortDate(zero: string, days: number): string {
    const [first, last] = this.ranges.x, text = dateText(zero, days);
    return last - first > 366 || !text ? text.slice(0, 7) : dayAndMonth.format(Date.parse(zero) + Math.round(days) * day);
  }

  private powers(axis: "x" | "y"): number[] {
    const [low, high] = this.ranges[axis], first = Math.floor(Math.log10(low)), span = Math.log10(high / low);
    const stride = Math.max(1, Math.ceil(span / Math.max(2, this.element.clientHeight / 50)));
    const leads = span < 1 ? [1, 2, 3, 4, 5, 6, 7, 8, 9] : span < 3 ? [1, 2, 5] : [1];
    return Array.from({ length: Math.ceil(span) + 2 }, (_, at) => first + at).filter(power => power % stride === 0)
      .flatMap(power => leads.map(lead => Number(`${lead}e${power}`))).filter(value => value >= low && value <= high);
  }

  private paint(plot: UPlot): void {
    const { ctx: pen, bbox } = plot, ratio = UPlot.pxRatio;
    const [left, top, width, height] = [bbox.left / ratio, bbox.top / ratio, bbox.width / ratio, bbox.height / ratio];
    const place = (axis: "x" | "y", start: number, isLog: boolean | undefined) => (value: number | null | undefined) =>
      (typeof value !== "number" || (isLog && value <= 0) ? NaN : start + Math.max(-1e7, Math.min(1e7, plot.valToPos(value, axis))));
    const frame: Frame = { left, top, width, height, x: place("x", left, this.chart?.log_x), y: place("y", top, this.chart?.log_y) };
    pen.save();
    pen.scale(ratio, ratio);
    writeUpright(pen, this.chart?.y_label ?? "", top + height / 2);
    pen.save();
    pen.beginPath();
    pen.rect(left - 1, top, width + 2, height + 1);
    pen.clip();
    const painter = new Painter(pen, frame);
    for (const layer of this.pinned) painter.paint(layer, true);
    for (const layer of this.chart?.layers ?? []) painter.paint(layer, false);
    pen.restore();
    painter.finish();
    pen.restore();
  }

  private hover(plot: UPlot): void {
    const { left = -1, top = -1 } = plot.cursor;
    this.tip.hidden = left < 0;
    if (left < 0) return;
    this.tip.replaceChildren(...this.events.describe(plot.posToVal(left, "x"), plot.posToVal(top, "y")));
    const x = left + this.tip.offsetWidth + 16 > plot.over.clientWidth ? left - this.tip.offsetWidth - 12 : left + 14;
    this.tip.style.translate = `${x}px ${Math.max(0, Math.min(top + 14, plot.over.clientHeight - this.tip.offsetHeight))}px`;
  }

  private select(plot: UPlot): void {
    const { left, top, width, height } = plot.select;
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    if (width > 0 && height > 0) this.zoomTo(plot, left, top, width, height);
  }

  private zoomTo(plot: UPlot, left: number, top: number, width: number, height: number): void {
    const x: Range = [plot.posToVal(left, "x"), plot.posToVal(left + width, "x")];
    const y: Range = [plot.posToVal(top + height, "y"), plot.posToVal(top, "y")];
    const isSound = [x, y].every(([low, high]) => high - low > 1e-8 * Math.abs(high) && high - low > 1e-15 && high - low < 1e30);
    if (isSound) this.events.zoomed({ x, y });
  }

  private press(event: KeyboardEvent): void {
    const { plot } = this;
    if (!plot || event.ctrlKey || event.metaKey || event.altKey) return;
    const { clientWidth: width, clientHeight: height } = plot.over, stride = event.shiftKey ? 0.1 : 0.01;
    const [left, top] = (plot.cursor.left ?? -1) < 0 ? [width / 2, height / 2] : [plot.cursor.left ?? 0, plot.cursor.top ?? 0];
    const move = (across: number, down: number) => () => plot.setCursor({
      left: Math.max(0, Math.min(width, left + across * stride * width)),
      top: Math.max(0, Math.min(height, top + down * stride * height)),
    });
    const zoom = (factor: number) => () => this.zoomTo(plot, left * (1 - factor), top * (1 - factor), width * factor, height * factor);
    const actions: Record<string, () => void> = {
      ArrowLeft: move(-1, 0), ArrowRight: move(1, 0), ArrowUp: move(0, -1), ArrowDown: move(0, 1),
      "+": zoom(0.5), "=": zoom(0.5), "-": zoom(2), "0": () => this.events.zoomed({}),
      Enter: () => this.events.clicked(plot.posToVal(left, "x"), plot.posToVal(top, "y")),
    };
    if (event.key in actions) event.preventDefault();
    actions[event.key]?.();
  }
}
