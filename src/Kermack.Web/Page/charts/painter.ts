import type { Layer, Numbers, Stroke } from "./model";

type Of<K> = Layer & { kind: K };

/** The plot area in CSS pixels, and the places of values in it. A value that has no place gives NaN. */
export interface Frame {
  left: number;
  top: number;
  width: number;
  height: number;
  x(value: number | null | undefined): number;
  y(value: number | null | undefined): number;
}

export const colourCount = 7;
const dashes: Record<Stroke, number[]> = { solid: [], faint: [], dashed: [7, 5], dotted: [2, 4] };
const rounds = [[], [12, 5], [9, 4, 2, 4]];

/** As CSS. The hues come round again in the shades that Charts/Palette.cs gives them in files. */
export function colourOf(layer: Layer, variable: (name: string) => string = themed): string {
  if (layer.colour < 0 || layer.kind === "field") return variable("--series-grey");
  const hue = variable(`--series-${layer.colour % colourCount}`), round = Math.floor(layer.colour / colourCount) % rounds.length;
  return round === 0 ? hue : `color-mix(in srgb, ${hue}, ${round === 1 ? `${variable("--ink")} 40%` : `${variable("--surface")} 30%`})`;
}

export function themed(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(name);
}

/** Draws the layers of one chart. */
export class Painter {
  private readonly texts: { text: string; x: number; y: number; isEvent?: boolean }[] = [];
  private readonly marks: Of<"markers">[] = [];
  private readonly curves: [number, number][][] = [];

  constructor(private readonly pen: CanvasRenderingContext2D, private readonly frame: Frame) {}

  paint(layer: Layer, isPinned: boolean): void {
    const { pen } = this;
    pen.strokeStyle = pen.fillStyle = colourOf(layer);
    pen.globalAlpha = isPinned ? 0.3 : 1;
    pen.lineJoin = "round";
    pen.lineWidth = 1.2;
    pen.setLineDash([]);
    pen.beginPath();
    switch (layer.kind) {
      case "line": return this.line(layer);
      case "markers": return void this.marks.push(layer);
      case "field": return this.field(layer);
      case "histogram": return this.histogram(layer.x, layer.y);
      case "band": return this.shade([...layer.x, ...layer.x.toReversed()], [...layer.low, ...layer.high.toReversed()], 0.2);
      case "region": return this.shade(layer.x, layer.y, 0.08);
      default: return this.rule(layer);
    }
  }

  /** Adds markers and texts, which may overhang the frame, so the pen must not be clipped to it. */
  finish(): void {
    this.pen.globalAlpha = 1;
    for (const layer of this.marks) this.markers(layer);
    this.label();
  }

  /** Whether a piece of a curve comes near a box. */
  private covers(box: DOMRect): boolean {
    return this.curves.some(points => points.some(([x, y], at) => {
      const [toX, toY] = points[at + 1] ?? [x, y];
      return Math.max(x, toX) > box.left && Math.min(x, toX) < box.right && Math.max(y, toY) > box.top - 8 && Math.min(y, toY) < box.bottom;
    }));
  }

  /** A text that finds no room is left out, and so is an event's that would have to go down among the curves. */
  private label(): void {
    const { pen, frame } = this, taken: DOMRect[] = [];
    Object.assign(pen, { globalAlpha: 1, font: `500 12px ${themed("--sans")}`, textAlign: "left", textBaseline: "middle", lineWidth: 4 });
    Object.assign(pen, { strokeStyle: themed("--surface"), fillStyle: themed("--ink") });
    pen.setLineDash([]);
    for (const { text, x, y, isEvent } of this.texts) {
      const { width } = pen.measureText(text), right = frame.left + frame.width;
      if (!(x >= frame.left && x <= right && y >= frame.top - 12 && y <= frame.top + frame.height)) continue;
      const box = [0, 20, 36].map(drop => new DOMRect(x + width + 10 > right ? x - width - 7 : x + 7, Math.max(y, frame.top + 8) + drop, width, 15))
        .filter((own, row) => !isEvent || row === 0 || !this.covers(own))
        .find(own => own.left >= frame.left && !taken.some(other => own.left < other.right + 8 && other.left < own.right + 8 && own.top < other.bottom && other.top < own.bottom));
      if (!box) continue;
      taken.push(box);
      pen.strokeText(text, box.x, box.y);
      pen.fillText(text, box.x, box.y);
    }
  }

  private points(xs: Numbers, ys: Numbers): [number, number][] {
    return xs.map((x, at) => [this.frame.x(x), this.frame.y(ys[at])]);
  }

  private line(layer: Of<"line">): void {
    const { pen } = this, points = this.points(layer.x, layer.y);
    let isDown = false;
    this.curves.push(points);
    for (const [x, y] of points) {
      if (isDown) pen.lineTo(x, y);
      else pen.moveTo(x, y);
      isDown = !Number.isNaN(x + y);
    }

    pen.lineWidth = layer.stroke === "faint" ? 1.3 : 2.2;
    pen.globalAlpha *= layer.stroke === "faint" ? 0.5 : 1;
    pen.setLineDash(layer.stroke === "solid" ? rounds[Math.floor(layer.colour / colourCount) % rounds.length] ?? [] : dashes[layer.stroke]);
    pen.stroke();
    const shown = layer.dots ? points.filter(([x]) => x >= this.frame.left && x <= this.frame.left + this.frame.width) : [];
    if (shown.length < this.frame.width / 5) this.dots(shown, 2.6);
  }

  private dots(points: [number, number][], radius: number): void {
    this.pen.beginPath();
    for (const [x, y] of points) {
      this.pen.moveTo(x + radius, y);
      this.pen.arc(x, y, radius, 0, 2 * Math.PI);
    }

    this.pen.fill();
  }

  private markers(layer: Of<"markers">): void {
    const { left, top, width, height } = this.frame, radius = layer.x.length > Math.min(60, width / 16) ? 2.5 : layer.x.length > 8 ? 3.8 : 5;
    const points = this.points(layer.x, layer.y).filter(([x, y]) => x >= left - 1 && x <= left + width + 1 && y >= top - 1 && y <= top + height + 1);
    this.pen.fillStyle = colourOf(layer);
    this.dots(points, radius);
    this.pen.fillStyle = themed("--surface");
    if (!layer.filled) this.dots(points, radius - 1.6);
    if (layer.text && points[0]) this.texts.push({ text: layer.text, x: points[0][0], y: points[0][1] - 10 });
  }

  private rule(layer: Of<"vertical" | "horizontal">): void {
    const { pen, frame } = this, isUpright = layer.kind === "vertical";
    const x = isUpright ? frame.x(layer.at) : frame.left + frame.width, y = isUpright ? frame.top : frame.y(layer.at);
    pen.moveTo(x, y);
    pen.lineTo(isUpright ? x : frame.left, isUpright ? y + (layer.mark ? 6 : frame.height) : y);
    pen.setLineDash(layer.mark ? [] : dashes[layer.stroke].map(length => length * 0.7));
    pen.stroke();
    if (layer.text) this.texts.push({ text: layer.text, x, y: y - 11, isEvent: isUpright });
  }

  private shade(xs: Numbers, ys: Numbers, opacity: number): void {
    // A band that falls to zero on a logarithmic axis reaches the floor.
    const floor = this.frame.top + this.frame.height;
    this.points(xs, ys).forEach(([x, y], at) => this.pen.lineTo(x, Number.isNaN(y) && ys[at] !== null ? floor : y));
    this.pen.globalAlpha *= opacity;
    this.pen.fill();
  }

  private histogram(edges: Numbers, heights: Numbers): void {
    const { frame } = this;
    this.pen.globalAlpha = 0.8;
    heights.forEach((height, at) => {
      const left = frame.x(edges[at]), top = frame.y(height);
      this.pen.fillRect(left, top, Math.max(1, frame.x(edges[at + 1]) - left - 1), (frame.y(0) || frame.top + frame.height) - top);
    });
  }

  private field(layer: Of<"field">): void {
    const { pen, frame } = this, size = Math.min(7, frame.width / 60);
    const [across, up] = [frame.x(1) - frame.x(0), frame.y(1) - frame.y(0)];
    this.points(layer.x, layer.y).forEach(([x, y], at) => {
      const [dx, dy] = [(layer.dx[at] ?? 0) * across, (layer.dy[at] ?? 0) * up], angle = Math.atan2(dy, dx);
      if (dx === 0 && dy === 0) return;
      const [tipX, tipY] = [x + size * Math.cos(angle), y + size * Math.sin(angle)];
      for (const [turn, length] of [[0, 2 * size], [0.5, 0.7 * size], [-0.5, 0.7 * size]] as const) {
        pen.moveTo(tipX, tipY);
        pen.lineTo(tipX - length * Math.cos(angle + turn), tipY - length * Math.sin(angle + turn));
      }
    });
    pen.globalAlpha = 0.65;
    pen.stroke();
  }
}
