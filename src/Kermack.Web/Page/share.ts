import { isSite } from "./api";
import { showDialog } from "./dialogs";
import { button, div, el, part } from "./dom";
import { allTabs, settleTabs, showTask } from "./lesson";
import { linkTo } from "./link";
import type { Workbench } from "./workbench";

const longLink = 8000;

function copyRow(label: string, action: string, className: string): { row: HTMLElement; copy: HTMLElement; fill: (text: string) => void } {
  const box = el("input", { type: "text", readOnly: true, ariaLabel: label }), status = el("span", { role: "status", className: "hint" });

  // A plain http host has no clipboard, and a frame may be denied it.
  async function write(): Promise<void> {
    box.select();
    await navigator.clipboard.writeText(box.value);
  }

  const copy = button(action, () => void write().then(() => (status.textContent = "Copied."), () => (status.textContent = "Press Ctrl-C to copy it.")), className);
  return { row: div("choices", box, copy, status), copy, fill: text => ([box.value, status.textContent] = [text, ""]) };
}

function frameFor(link: string, title: string): string {
  const frame = el("iframe", { title, width: "100%", height: "720", allow: "clipboard-write" }).outerHTML;

  // An element with the address would be one step from loading it.
  return frame.replace("<iframe", () => `<iframe src="${link.replaceAll("&", "&amp;").replaceAll('"', "&quot;")}"`);
}

/** The link, and for a teacher its task, its tabs and the code that embeds it. The page behind shows what the class will see. */
export async function showShare(bench: Workbench): Promise<void> {
  const { draft, results } = bench, isLocal = ["127.0.0.1", "localhost"].includes(location.hostname);
  const link = copyRow("Link", "Copy", "primary"), frame = copyRow("Code to embed", "Copy code", "");
  const tooLong = el("p", {}, "It is so long that mail and chat may cut it. Sending the files is safer.");
  const task = el("textarea", { value: draft.task ?? "", rows: 4, placeholder: "Find the value of b at which there is no outbreak." });
  const tabs = allTabs().map(tab => ({ tab, box: el("input", { type: "checkbox", checked: draft.tabs?.includes(tab.name) ?? true }) }));
  let newest = 0;
  async function fill(): Promise<void> {
    const own = ++newest, text = await linkTo({ ...draft, name: bench.name });
    if (own !== newest) return;
    link.fill(text);
    frame.fill(frameFor(text, part("title").textContent));
    tooLong.hidden = text.length <= longLink;
  }

  task.addEventListener("input", () => {
    draft.task = task.value || undefined;
    showTask(draft);
    bench.refresh();
    void fill();
  });
  const keepLast = () => {
    for (const { box } of tabs) box.disabled = box.checked && tabs.filter(each => each.box.checked).length === 1;
  };
  const choice = el("fieldset", { className: "choices" }, el("legend", {}, "Tabs that show"),
    ...tabs.map(({ tab, box }) => el("label", { className: "check" }, box, tab.label)));
  choice.addEventListener("change", () => {
    draft.tabs = tabs.every(each => each.box.checked) ? undefined : tabs.filter(each => each.box.checked).map(each => each.tab.name);
    settleTabs(draft);
    keepLast();
    results.select(results.name);
    void fill();
  });

  keepLast();
  await fill();
  showDialog("link", "A link to this model",
    el("p", {}, "The link itself holds the model, its files and this view.",
      ...isSite ? [] : [" Whoever gets it starts ", el("code", {}, "kermack serve"), " and opens it."]),
    tooLong, link.row,
    el("h3", {}, "For a class"),
    el("label", { className: "stacked" }, "Task, as plain text", task),
    choice,
    el("h3", {}, "In a course page"),
    isLocal && el("p", { className: "hint" }, `This address is on your own computer${isSite ? "" : ", and its server refuses frames"}. Take the link and the code from a published copy of the site.`),
    frame.row);
  link.copy.focus();
}
