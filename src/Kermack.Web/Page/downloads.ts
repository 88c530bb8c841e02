import { askForFile, problemsOf } from "./api";
import { el, part } from "./dom";
import type { Workbench } from "./workbench";

const conversions = [["LaTeX", ".tex", "latex"], ["Python", ".py", "scipy"], ["R", ".R", "desolve"], ["SBML", ".xml", "sbml"]] as const;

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

  async function fetchConversion(ending: string, format: string): Promise<void> {
    const converted = await bench.convert(format);
    if (!converted) return;
    saveFile(bench.name + ending, new Blob([converted.text]));
    results.complain(converted.warnings, "warning");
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
    ? () => fetchFile(`${bench.name}-${results.name}`, request.route, request.question, format)
    : null);
  const contents = { ...results.fitQuestion, ...request?.route === "run" && request.question, name: bench.name };
  const report = (format: string) => () => fetchFile(bench.name, "report", contents, format);
  const ending = draft.model.trimStart().startsWith("<") ? ".xml" : bench.reading?.page.editable === false ? ".ode" : ".epi";
  menu.replaceChildren(
    el("h2", {}, "This view"),
    item("Picture", ".png", ofView("png")),
    item("Picture", ".svg", ofView("svg")),
    item("Table", ".csv", ofView("csv")),
    el("h2", {}, "To hand in"),
    item("Report", ".html", report("html")),
    item("Report for Word", ".docx", report("docx")),
    el("h2", {}, "The model"),
    item("Model", ending, () => saveFile(bench.name + ending, new Blob([draft.model]))),
    ...conversions.filter(([, other]) => other !== ending).map(([label, other, format]) => item(label, other, () => fetchConversion(other, format))));
}
