// Draws a picture for a PNG file or a Word report. Rasteriser.cs in Kermack.Reports describes what it is given.
import { fetchLasting } from "./lasting";

type Area = [x: number, y: number, width: number, height: number];

type Shape =
  | { path: string; fill?: string; stroke?: string; width?: number; dashes?: number[] }
  | { clip: Area; shapes: Shape[] }
  | { image: Area; columns: number; rows: number; pixels: string };

interface Caption { text: string; x: number; y: number; size: number; weight: number; align: CanvasTextAlign; upright: boolean; fill: string }

interface Figure { width: number; height: number; scale: number; left: number; top: number; shapes: Shape[]; captions: Caption[] }

const families = ["sans-serif"];

/** Each file holds one alphabet. Without it, captions are still drawn, in the system's typeface. */
export async function loadTypeface(files: string[], fonts: Set<FontFace>): Promise<void> {
  await Promise.allSettled(files.map(async (file, index) => {
    const bytes = await (await fetchLasting(file)).arrayBuffer();
    fonts.add(await new FontFace(`Inter${index}`, bytes, { weight: "100 900" }).load());
    families.unshift(`Inter${index}`);
  }));
}

function surface(width: number, height: number): OffscreenCanvasRenderingContext2D {
  const context = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
  if (!context) throw new Error(`The browser gives no canvas of ${width} by ${height} pixels.`);
  return context;
}

function drawShape(context: OffscreenCanvasRenderingContext2D, shape: Shape): void {
  context.save();
  if ("clip" in shape) {
    context.beginPath();
    context.rect(...shape.clip);
    context.clip();
    for (const inner of shape.shapes) drawShape(context, inner);
  } else if ("image" in shape) {
    const source = surface(shape.columns, shape.rows);
    source.putImageData(new ImageData(Uint8ClampedArray.from(atob(shape.pixels), letter => letter.charCodeAt(0)), shape.columns), 0, 0);
    context.imageSmoothingEnabled = false;
    context.drawImage(source.canvas, ...shape.image);
  } else {
    const path = new Path2D(shape.path);
    Object.assign(context, { fillStyle: shape.fill, strokeStyle: shape.stroke, lineWidth: shape.width, lineJoin: "round" });
    context.setLineDash(shape.dashes ?? []);

    // oxlint-disable-next-line unicorn/no-array-fill-with-reference-type -- This fills a path, and no array.
    if (shape.fill) context.fill(path);
    if (shape.stroke) context.stroke(path);
  }

  context.restore();
}

function drawCaption(context: OffscreenCanvasRenderingContext2D, { text, x, y, size, weight, align, upright, fill }: Caption): void {
  context.save();
  context.translate(x, y);
  if (upright) context.rotate(-Math.PI / 2);
  Object.assign(context, { font: `${weight} ${size}px ${families.join(", ")}`, textAlign: align, fillStyle: fill }).fillText(text, 0, 0);
  context.restore();
}

/** Red, green, blue and alpha for each pixel, in rows from the top. */
export function rasterise(json: string): Uint8Array {
  const { width, height, scale, left, top, shapes, captions } = JSON.parse(json) as Figure, context = surface(width, height);
  context.fillStyle = "white";
  context.fillRect(0, 0, width, height);
  context.scale(scale, scale);
  context.translate(-left, -top);
  for (const shape of shapes) drawShape(context, shape);
  for (const caption of captions) drawCaption(context, caption);
  return new Uint8Array(context.getImageData(0, 0, width, height).data.buffer);
}
