// What the page adds to the server's advice, which already names the page's fields.

import type { Problem } from "./api";

const reading = ["time_column", "filter", "from", "to", "sheet", "dates", "weeks", "decimal", "count", "difference", "group", "sum", "stock"];

/** Whether a problem is about how a table of observations is read. */
export function isAboutReading(problem: Problem): boolean {
  return problem.options?.some(name => reading.includes(name)) ?? false;
}

export function adviceOn(problem: Problem): string {
  const advice = (problem.mend ?? "")
    .replace(/^A path is taken from the folder of the model's file\./, "Here only the file's name counts, and not its folder.");
  return isAboutReading(problem) ? `${advice} That is under “How to read it”.` : advice;
}
