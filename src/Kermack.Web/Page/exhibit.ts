// What a picture needs beyond its view's question, so that it can be understood away from the page: its values and its pins.
import { ask, type Reading, type Value } from "./api";
import type { Chart, Numbers } from "./charts/model";
import { figures } from "./dom";
import type { Request } from "./views/view";
import type { Workbench } from "./workbench";

/** The keys of a question that this file reads. */
interface Body { model?: string; files?: object; set?: object; method?: string; step?: number; vary?: string; varied?: string[] }

const mostNamed = 16;

async function valuesOf({ model, files, set }: Body, signal: AbortSignal): Promise<Value[]> {
  return (await ask<Reading>("show", { model, files, set }, signal)).page.values.filter(each => each.value !== null);
}

function differing(values: Value[], others: Value[]): Value[] {
  const known = new Map(others.map(each => [each.name, each.value]));
  return values.filter(each => known.get(each.name) !== each.value);
}

function stated(values: Value[]): string[] {
  const named = values.slice(0, mostNamed).map(({ label, value }) => `${label} = ${Number.isInteger(value) ? value : figures(value ?? NaN, 6)}`);
  return values.length > mostNamed ? [...named, `${values.length - mostNamed} more`] : named;
}

/** All values of a small model; of a large one, those that differ from the text as it was opened. */
async function caption(bench: Workbench, route: string, body: Body, values: Value[], signal: AbortSignal): Promise<string> {
  const varied = [body.vary, ...(body.varied ?? []).filter(each => /[=~]/.test(each)).map(each => each.split(/[=~]/)[0]?.trim())];
  const fitted = route === "fit" ? bench.reading?.page.fitted.map(each => each.name) ?? [] : [];
  const changing = [...varied, ...fitted].filter(name => name !== undefined);

  // A value that is varied or fitted is not that of the text, and neither is one whose formula may follow it.
  const fixed = values.filter(each => !changing.includes(each.name) && !(changing.length > 0 && /[^\d\s.,*/+()e-]/.test(each.formula ?? "")));
  const telling = fixed.filter(each => !each.initial || each.value !== 0);
  if (telling.length <= mostNamed) return stated(telling).join(", ");
  const original = await valuesOf({ ...body, model: bench.draft.original, set: {} }, signal).catch(() => []);
  return stated(differing(fixed, original)).join(", ");
}

function rounded(values: Numbers): Numbers {
  return values.map(value => value && Number(value.toPrecision(7)));
}

function curves(chart: Chart | null, below: boolean): object[] {
  return (chart?.layers ?? []).flatMap(layer =>
    (layer.kind === "line" && layer.stroke !== "faint" ? [{ x: rounded(layer.x), y: rounded(layer.y), colour: layer.colour, below }] : []));
}

/** A pin is named by what differed when its curves were computed. */
async function pinOf(chart: Chart, then: Body, now: Body, values: Value[], signal: AbortSignal): Promise<object> {
  const changes = [
    ...stated(differing(await valuesOf(then, signal), values)),
    ...then.method === now.method ? [] : [then.method],
    ...then.step === now.step ? [] : [`step ${then.step}`],
  ];
  const label = changes.length > 0 ? `pinned: ${changes.join(", ")}` : then.model === now.model ? "pinned" : "pinned: an earlier model";
  return { label, curves: [...curves(chart, false), ...curves(chart.below, true)] };
}

/** The open view's whole question, for a picture. */
export async function exhibit(bench: Workbench, { route, question }: Request, signal: AbortSignal): Promise<object> {
  const { results } = bench, body: Body = bench.whole(question), charts = results.view.pins ?? [];
  if (route === "show") return body;
  const values = await valuesOf(body, signal);

  // One at a time, since the server takes few requests at once.
  const pins = await charts.reduce(async (earlier: Promise<object[]>, chart) =>
    [...await earlier, await pinOf(chart, results.origins.get(chart) ?? body, body, values, signal)], Promise.resolve([]));
  return { ...body, values: await caption(bench, route, body, values, signal), pins };
}
