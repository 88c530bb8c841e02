import { askForFile, type Offer, problemsOf } from "./api";
import { button, type Child, div, el, part, present } from "./dom";
import { type Draft, draftOf, drafts } from "./draft";
import { linkTo } from "./link";
import type { Workbench } from "./workbench";

const firstExamples = ["sir", "sirs", "seir", "sis", "measles", "quarantine", "vaccination", "boarding-school"];
const longLink = 8000;
const blank = `title "My model"\nuntil 100 days\n\nS' = -beta S I\nI' = beta S I - gamma I\n\nbeta = 0.0003\ngamma = 0.1\n\nS(0) = 999, I(0) = 1\n`;

function showDialog(id: string, heading: string, ...children: Child[]): void {
  const dialog = part<HTMLDialogElement>(id);
  dialog.replaceChildren(div("dialog-bar", el("h2", { id: `${id}-heading` }, heading), button("Close", () => dialog.close())), ...present(children));
  dialog.showModal();
}

function titleOf(text: string, name: string): string {
  return /^title\s+"?([^"\n]+)/m.exec(text)?.[1] ?? name;
}

function rank(offer: Offer): number {
  return firstExamples.includes(offer.name) ? firstExamples.indexOf(offer.name) : firstExamples.length;
}

export function showGallery(bench: Workbench, examples: Offer[]): void {
  const card = (title: string, about: string, draft: () => Draft) => el("button", {
    type: "button",
    className: "card",
    onclick: () => {
      part<HTMLDialogElement>("gallery").close();
      bench.open(draft());
    },
  }, el("b", {}, title), el("span", {}, about));
  const own = drafts().filter(draft => draft.model !== draft.original && draft.id !== bench.draft.id);
  showDialog("gallery", "Examples",
    div("cards",
      ...examples.toSorted((one, other) => rank(one) - rank(other))
        .map(offer => card(titleOf(offer.text, offer.name), /^# (.*?\.)(\s|$)/.exec(offer.text)?.[1] ?? "", () => draftOf(offer))),
      card("A new model", "Start from two equations of your own.", () => draftOf({ name: "model", text: blank, data: null }))),
    own.length > 0 && el("h3", {}, "Your earlier drafts"),
    div("cards", ...own.map(draft => card(titleOf(draft.model, draft.name), `Changed ${new Date(draft.saved).toLocaleString()}`, () => draft))));
}

export async function showLink(bench: Workbench): Promise<void> {
  const link = await linkTo(bench.draft), box = el("input", { type: "text", readOnly: true, value: link, ariaLabel: "Link" });
  const status = el("span", { role: "status", className: "hint" });
  const copy = button("Copy", () => {
    box.select();
    navigator.clipboard.writeText(link).then(() => (status.textContent = "Copied."), () => (status.textContent = "Press Ctrl-C to copy it."));
  }, "primary");
  showDialog("link", "A link to this model",
    el("p", {}, "The link itself holds the model, its files and this view. Whoever gets it starts ", el("code", {}, "kermack serve"), " and opens it."),
    link.length > longLink && el("p", {}, "It is so long that mail and chat may cut it. Sending the files is safer."),
    div("choices", box, copy, status));
  copy.focus();
}

function saveFile(name: string, blob: Blob): void {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function fillDownloads(bench: Workbench): void {
  const { results, draft } = bench, menu = part("downloads"), request = results.view.request();
  async function fetchFile(name: string, route: string, question: object, format: string): Promise<void> {
    const stop = new AbortController(), end = results.work.begin("Preparing the file", () => stop.abort());
    const outcome = await askForFile(route, bench.whole({ ...question, format }), stop.signal).catch(problemsOf);
    end();
    if (outcome instanceof Blob) saveFile(`${name}.${format}`, outcome);
    else if (!stop.signal.aborted) results.complain(outcome);
  }

  const item = (label: string, ending: string, act: (() => unknown) | null) => el("button", {
    type: "button",
    disabled: !act,
    onclick: () => {
      menu.hidePopover();
      act?.();
    },
  }, label, " ", el("span", {}, ending));
  const ofView = (format: string) => (request && results.view.lacks !== format
    ? () => fetchFile(`${draft.name}-${results.name}`, request.route, request.question, format)
    : null);
  const contents = { ...results.fitQuestion, ...request?.route === "run" && request.question, name: draft.name };
  const report = (format: string) => () => fetchFile(draft.name, "report", contents, format);
  const ending = draft.model.trimStart().startsWith("<") ? ".xml" : bench.reading?.page.editable === false ? ".ode" : ".epi";
  menu.replaceChildren(
    item("Picture", ".png", ofView("png")),
    item("Picture", ".svg", ofView("svg")),
    item("Table", ".csv", ofView("csv")),
    item("Model", ending, () => saveFile(draft.name + ending, new Blob([draft.model]))),
    item("Report", ".html", report("html")),
    item("Report for Word", ".docx", report("docx")));
}
