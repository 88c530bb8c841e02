import { askForFile, problemsOf } from "./api";
import { Collection } from "./collection";
import { el, part } from "./dom";
import { exhibit } from "./exhibit";
import { saveFile } from "./save";
import type { Workbench } from "./workbench";

const conversions = [["LaTeX", ".tex", "latex"], ["Python", ".py", "scipy"], ["R", ".R", "desolve"], ["SBML", ".xml", "sbml"]] as const;

let collection: Collection | undefined;

export function fillDownloads(bench: Workbench): void {
  const { results, draft } = bench, menu = part("downloads"), request = results.view.request();
  const collected = collection ??= new Collection(), titleKey = `${results.name}.title`, { label: viewLabel } = results;
  const title = el("input", { type: "text", ariaLabel: "Title of the picture", placeholder: "Title of the picture", value: draft.options[titleKey] ?? "" });
  title.addEventListener("change", () => bench.setOption(titleKey, title.value.trim()));

  async function prepare(task: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const stop = new AbortController(), end = results.work.begin("Preparing the file", () => stop.abort());
    const problems = await task(stop.signal).catch(problemsOf);
    end();
    if (problems && !stop.signal.aborted) results.complain(problems);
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
  const ofView = (format: string) => (request && results.view.lacks !== format ? () => prepare(async signal => {
    const name = `${bench.name}-${results.name}.${format}`;
    const body = format === "csv" ? bench.whole(request.question) : { ...await exhibit(bench, request, signal), title: title.value };
    saveFile(name, await askForFile(request.route, { ...body, format }, signal));
  }) : null);

  // What has failed on the page would fail in the document too.
  const isSound = !part("result").classList.contains("stale"), modelTitle = bench.reading?.title ?? bench.name;
  const collectView = request && isSound ? () => prepare(async signal => collected.add({
    title: title.value.trim() || `${modelTitle}: ${viewLabel}`,
    note: "",
    route: request.route,
    question: await exhibit(bench, request, signal),
    plot: request.route !== "analyze" && request.route !== "show",
  })) : null;
  const collectModel = () => collected.add({ title: modelTitle, note: "", route: "show", question: bench.whole({}) });
  const contents = { ...results.fitQuestion, ...request?.route === "run" && request.question, name: bench.name };
  const report = (format: string) => () => prepare(async signal =>
    saveFile(`${contents.name}.${format}`, await askForFile("report", bench.whole({ ...contents, format }), signal)));
  const ending = draft.model.trimStart().startsWith("<") ? ".xml" : bench.reading?.page.editable === false ? ".ode" : ".epi";
  menu.replaceChildren(
    el("h2", {}, "This view"),
    title,
    item("Picture", ".png", ofView("png")),
    item("Picture", ".svg", ofView("svg")),
    item("Table", ".csv", ofView("csv")),
    el("h2", {}, "To hand in"),
    item("Collect this view", "", collectView),
    item("Collect the equations", "", isSound ? collectModel : null),
    item("Your collection", String(collected.count), () => collected.open()),
    item("Report", ".html", report("html")),
    item("Report for Word", ".docx", report("docx")),
    el("h2", {}, "The model"),
    item("Model", ending, () => saveFile(bench.name + ending, new Blob([draft.model]))),
    ...conversions.filter(([, other]) => other !== ending).map(([label, other, format]) => item(label, other, () => fetchConversion(other, format))));
}
