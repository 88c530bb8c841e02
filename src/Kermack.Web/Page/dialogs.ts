import { ask, type Offer, type Result } from "./api";
import type { Chart } from "./charts/model";
import { paintThumbnail } from "./charts/thumbnail";
import { button, type Child, div, el, part, present } from "./dom";
import { type Draft, draftOf, drafts, isChanged, titleOf } from "./draft";
import { guide } from "./guide";
import type { Workbench } from "./workbench";

const firstExamples = ["sir", "sirs", "seir", "sis", "measles", "quarantine", "vaccination", "boarding-school"];
const blank = `title "My model"\nuntil 100 days\n\nS' = -beta S I\nI' = beta S I - gamma I\n\nbeta = 0.0003\ngamma = 0.1\n\nS(0) = 999, I(0) = 1\n`;

export function showDialog(id: string, heading: string, ...children: Child[]): void {
  const dialog = part<HTMLDialogElement>(id);
  dialog.replaceChildren(div("dialog-bar", el("h2", { id: `${id}-heading` }, heading), button("Close", () => dialog.close())), ...present(children));
  dialog.showModal();
}

function rank(offer: Offer): number {
  return firstExamples.includes(offer.name) ? firstExamples.indexOf(offer.name) : firstExamples.length;
}

const charts = new Map<Offer, Chart | null>();

/** One at a time, and only while the gallery is open, so that the example that is chosen does not wait. */
async function illustrate([next, ...rest]: [Offer, HTMLCanvasElement][], closed: AbortSignal): Promise<void> {
  if (!next) return;
  const [offer, canvas] = next;
  const chart = charts.get(offer) ?? await ask<Result>("run", { model: offer.text }, closed).then(result => result.page.chart, () => null);
  if (closed.aborted) return;
  charts.set(offer, chart);
  if (chart) paintThumbnail(canvas, chart);
  await illustrate(rest, closed);
}

export function showGallery(bench: Workbench, examples: Offer[]): void {
  const dialog = part<HTMLDialogElement>("gallery"), closed = new AbortController();
  const card = (title: string, about: string, draft: () => Draft, picture?: Child) => el("button", {
    type: "button",
    className: "card",
    onclick: () => {
      dialog.close();
      bench.open(draft());
    },
  }, picture, el("b", {}, title), el("span", {}, about));
  const own = drafts().filter(draft => isChanged(draft) && draft.id !== bench.draft.id);
  const pictured = examples.toSorted((one, other) => rank(one) - rank(other)).map((offer): [Offer, HTMLCanvasElement] => [offer, el("canvas")]);
  const fresh = card("A new model", "Start from two equations of your own.", () => draftOf({ name: "model", text: blank, data: null }));
  showDialog("gallery", "Examples",
    div("cards", Object.assign(fresh, { id: "blank" }), ...pictured.map(([offer, canvas]) =>
      card(titleOf(offer.text) ?? offer.name, /^# (.*?\.)(\s|$)/.exec(offer.text)?.[1] ?? "", () => draftOf(offer), canvas))),
    own.length > 0 && el("h3", {}, "Your earlier drafts"),
    div("cards", ...own.map(draft => card(titleOf(draft.model) ?? draft.name, `Changed ${new Date(draft.saved).toLocaleString()}`, () => draft))));
  if (own.length > 0) dialog.querySelector("h2")?.after(button("Your earlier drafts ↓", () => dialog.querySelector("h3")?.scrollIntoView(), "link"));
  dialog.addEventListener("close", () => closed.abort(), { once: true });
  void illustrate(pictured, closed.signal);
}

export function showHelp(): void {
  showDialog("guide", "How to write a model", div("topics", ...guide.map(([topic, rows]) => el("section", {}, el("h3", {}, topic),
    el("dl", {}, ...rows.flatMap(([text, meaning]) => [el("dt", {}, el("code", {}, text)), el("dd", {}, meaning)]))))));
}

/** The equations and the diagram with room to be read, as on a projector. */
export function showReading(): void {
  const { hidden, src, alt } = part<HTMLImageElement>("diagram"), equations = [...part("equations").childNodes].map(node => node.cloneNode(true));
  showDialog("enlarged", part("reading").classList.contains("stale") ? "As it was last understood" : "As it was understood",
    !hidden && el("img", { src, alt, className: "diagram" }), el("p", { className: "key" }, ...[...part("key").childNodes].map(node => node.cloneNode(true))),
    el("div", { className: "equations", tabIndex: 0 }, ...equations));
}
