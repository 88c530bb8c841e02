import "./styles/page.css";
import { askForStart, problemsOf, type Start } from "./api";
import { showGallery, showHelp, showReading } from "./dialogs";
import { onDrop, part } from "./dom";
import { fillDownloads } from "./downloads";
import { type Draft, draftOf, draftOfThisTab, drafts, isChanged, newDraft, newId, stored } from "./draft";
import { settleTabs } from "./lesson";
import { ownAddress, readLink } from "./link";
import { problemNotice } from "./notices";
import { suitPhones } from "./phone";
import { showShare } from "./share";
import { Workbench } from "./workbench";

const themeKey = "kermack.theme";

/** A model named on the command line comes first, with any changes made to it here; then the last work; then an example. */
function firstDraft({ opened, examples }: Start): Draft {
  const own = draftOfThisTab(), named = opened && draftOf(opened);
  const isReload = (performance.getEntriesByType("navigation")[0] as PerformanceNavigationTiming | undefined)?.type === "reload";
  if (own && (isReload || !named)) return own;

  // A copy, because another tab may still be writing to it.
  const earlier = drafts().find(draft => !named || draft.original === named.original);
  return earlier ? { ...earlier, id: newId() }
    : named ?? draftOf(examples.find(example => example.name === "sirs") ?? { name: "model", text: "", data: null });
}

async function openLink(bench: Workbench): Promise<void> {
  if (!location.hash) return;
  const work = await readLink(location.hash).catch(problemsOf);
  const warnings = Array.isArray(work) ? [] : settleTabs(work);
  bench.open(Array.isArray(work) ? bench.draft : newDraft(work));
  if (Array.isArray(work)) bench.results.remark(work, "error");
  else bench.results.remark(warnings, "warning");

  // From here on the draft is what counts, so a reload must not bring the link's text back. Without storage the link is all there is.
  if (!document.body.classList.contains("unsaved")) history.replaceState(null, "", ownAddress());
}

function followTheme(redraw: () => void): void {
  const system = matchMedia("(prefers-color-scheme: dark)"), { dataset } = document.documentElement;
  const apply = (chosen: string | null) => {
    dataset.theme = chosen ?? (system.matches ? "dark" : "light");
    redraw();
  };
  apply(stored(() => localStorage.getItem(themeKey)));
  system.addEventListener("change", () => apply(stored(() => localStorage.getItem(themeKey))));
  part("theme").addEventListener("click", () => {
    const other = dataset.theme === "dark" ? "light" : "dark";
    stored(() => localStorage.setItem(themeKey, other));
    apply(other);
  });
}

async function main(): Promise<void> {
  let redraw: (() => void) | undefined;
  followTheme(() => redraw?.());
  suitPhones();
  const start = await askForStart().catch(problemsOf);
  if (Array.isArray(start)) return part("notices").append(...start.map(problem => problemNotice(problem, "error")));

  const bench = new Workbench(start, firstDraft(start)), chooser = part<HTMLInputElement>("chooser");
  redraw = () => bench.results.redraw();
  void document.fonts.ready.then(redraw);
  if (location.hash) await openLink(bench);
  else bench.open(bench.draft);

  part("examples").addEventListener("click", () => showGallery(bench, start.examples));
  part("help").addEventListener("click", showHelp);
  part("enlarge").addEventListener("click", showReading);
  part("translate").addEventListener("click", () => void bench.editAsEquations());
  part("open").addEventListener("click", () => chooser.click());
  part("download").addEventListener("click", () => fillDownloads(bench));
  part("share").addEventListener("click", () => void showShare(bench));
  chooser.addEventListener("change", () => void bench.addFiles([...chooser.files ?? []], false).finally(() => (chooser.value = "")));
  onDrop(document.body, (files, target) => void bench.addFiles(files, bench.results.name === "fit" && part("view").contains(target)));
  addEventListener("hashchange", () => void openLink(bench));
  addEventListener("beforeunload", event => document.body.classList.contains("unsaved") && isChanged(bench.draft) && event.preventDefault());

  // They are off until now, since a click on a slow connection would be lost.
  for (const button of document.querySelectorAll<HTMLButtonElement>(".bar button")) button.disabled = false;
}

await main();
