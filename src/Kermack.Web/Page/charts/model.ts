// Charts as Pages/ChartJson.cs writes them. Null is a gap.

export type Numbers = (number | null)[];
export type Range = [low: number, high: number];
export type Stroke = "solid" | "dashed" | "dotted" | "faint";

export type Layer = { label: string | null; meaning: string | null; colour: number } & (
  | { kind: "line"; x: Numbers; y: Numbers; stroke: Stroke; dots: boolean }
  | { kind: "markers"; x: Numbers; y: Numbers; filled: boolean; text: string | null }
  | { kind: "vertical" | "horizontal"; at: number | null; stroke: Stroke; text: string | null; mark: boolean }
  | { kind: "field"; x: Numbers; y: Numbers; dx: Numbers; dy: Numbers }
  | { kind: "region" | "histogram"; x: Numbers; y: Numbers }
  | { kind: "band"; x: Numbers; low: Numbers; high: Numbers }
);

export interface Chart {
  title: string;
  x_label: string;
  y_label: string;
  note: string | null;
  day_zero: string | null;
  log_x: boolean;
  log_y: boolean;
  x_range: Range | [];
  y_range: Range | [];
  layers: Layer[];
  below: Chart | null;
  sequel: Chart | null;
  panels: Chart[];
  facets: (Chart & { across: number; minor: boolean })[];
}

function along(layer: Layer, axis: "x" | "y"): Numbers[] {
  if ("at" in layer) return axis === "y" && layer.kind === "horizontal" ? [[layer.at]] : [];
  return axis === "x" ? [layer.x] : layer.kind === "band" ? [layer.low, layer.high] : layer.kind === "histogram" ? [layer.y, [0]] : [layer.y];
}

/** The range that shows the layers. A logarithmic axis spans twelve powers of ten at most. */
export function extent(layers: Layer[], axis: "x" | "y", isLog: boolean): Range {
  let low = Infinity, high = -Infinity;
  for (const values of layers.flatMap(layer => along(layer, axis))) {
    for (const value of values) {
      if (value === null || (isLog && value <= 0)) continue;
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
  }

  if (low > high) return isLog ? [1, 10] : [0, 1];
  if (isLog) return [Math.max(low, high / 1e12) / 1.3, high * 2];
  if (axis === "y" && low > 0 && low < high / 2) low = 0;
  if (high - low <= 1e-9 * Math.abs(high)) return [low - (Math.abs(low) || 1) / 2, high + (Math.abs(high) || 1) / 2];
  const hasDots = layers.some(layer => layer.kind === "markers" && layer.x.length > 1);
  const margin = (high - low) * (axis === "y" ? 0.07 : hasDots ? 0.015 : 0);
  return [low - margin / (axis === "y" && low >= 0 ? 4 : 1), high + margin];
}

/** The place of the point nearest to x, in a list that runs one way; null outside it. */
export function nearest(xs: Numbers, x: number): number | null {
  let best: number | null = null, gap = Infinity;
  xs.forEach((each, at) => {
    if (each !== null && Math.abs(each - x) <= gap) [best, gap] = [at, Math.abs(each - x)];
  });
  const [first, last] = [xs[0] ?? x, xs.at(-1) ?? x];
  return (x - first) * (x - last) <= 0 || gap <= Math.abs(last - first) / 50 ? best : null;
}
