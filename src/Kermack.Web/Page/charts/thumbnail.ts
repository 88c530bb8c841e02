import { type Chart, extent } from "./model";
import { Painter } from "./painter";

/** A chart's curves without axes or words, to fill a canvas that is in the page. */
export function paintThumbnail(canvas: HTMLCanvasElement, chart: Chart): void {
  // The painter's strokes suit a full plot, so it paints on a larger one that is shrunk.
  const shrink = 0.75, margin = 2, width = canvas.clientWidth / shrink, height = canvas.clientHeight / shrink;
  Object.assign(canvas, { width: canvas.clientWidth * devicePixelRatio, height: canvas.clientHeight * devicePixelRatio });
  const pen = canvas.getContext("2d"), lines = (chart.below ?? chart).layers.filter(layer => layer.kind === "line");
  if (!pen) return;
  const [[left, right], [low, high]] = [extent(lines, "x", false), extent(lines, "y", false)];
  const painter = new Painter(pen, {
    left: 0, top: 0, width, height,
    x: value => width * ((value ?? NaN) - left) / (right - left),
    y: value => (height - margin) * (high - (value ?? NaN)) / (high - low),
  });
  pen.scale(devicePixelRatio * shrink, devicePixelRatio * shrink);
  for (const line of lines) painter.paint(line, false);
}
