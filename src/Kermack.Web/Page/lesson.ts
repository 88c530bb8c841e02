// What a teacher adds to a model: a task, and a choice of tabs.
import type { Problem } from "./api";
import { part } from "./dom";
import type { Work } from "./draft";

export function allTabs(): { name: string; label: string }[] {
  return [...part("tabs").querySelectorAll("[role=tab]")].map(tab => ({ name: tab.id.replace("tab-", ""), label: tab.textContent }));
}

export function showTask({ task }: Work): void {
  part("task").hidden = !task?.trim();
  part("task-text").textContent = task ?? "";
}

/** Keeps the chosen tabs that exist, and opens one of them. Returns a warning for any others. */
export function settleTabs(work: Work): Problem[] {
  const known = allTabs().map(tab => tab.name), asked = work.tabs ?? [];
  const shown = known.filter(name => asked.includes(name)), unknown = asked.filter(name => !known.includes(name));
  work.tabs = shown.length > 0 ? shown : undefined;
  if (shown[0] && !shown.includes(work.view)) work.view = shown[0];
  return unknown.length === 0 ? [] : [{
    code: "K810",
    message: `This link asks for tabs that this version does not have: ${unknown.slice(0, 8).join(", ")}.`,
    mend: `The tabs are ${known.join(", ")}.`,
  }];
}
