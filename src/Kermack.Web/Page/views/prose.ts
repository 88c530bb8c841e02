// Sets the command's plain text as paragraphs and tables, so that the page and the command always say the same.
import { div, el } from "../dom";

// Three blanks part the columns of a table.
function isRow(line: string): boolean {
  return /\S {3}/.test(line);
}

function table(lines: string[]): HTMLElement {
  const width = Math.max(...lines.map(line => line.length));
  const inked = Array.from({ length: width }, (_, at) => (lines.some(line => (line[at] ?? " ") !== " ") ? "x" : " ")).join("");
  const columns = [...inked.matchAll(/x+( {1,2}x+)*/g)].map(found => [found.index, found.index + found[0].length] as const);
  const rows = lines.map(line => columns.map(([from, to]) => line.slice(from, to).trim()));
  const isNumeric = columns.map((_, at) => at > 0 && rows.some(cells => /^[-+(]?\d/.test(cells[at] ?? "")));
  const hasHeading = rows[0]?.[0] === "" || rows[0]?.every(cell => !/\d/.test(cell));
  const made = el("table", {}, ...rows.map((cells, row) => el("tr", {}, ...cells.map((cell, at) =>
    el(hasHeading && row === 0 && cell ? "th" : "td", { className: isNumeric[at] ? "numeric" : "" }, cell)))));
  return el("div", { className: "table", tabIndex: 0 }, made);
}

export function prose(text = ""): HTMLElement[] {
  return text.split(/\n{2,}/).filter(block => block.trim()).map(block => {
    const lines = block.split("\n").filter(line => line.trim());
    const row = lines.findIndex(isRow), last = lines.findLastIndex(isRow);

    // A heading over a single column has no gap, and is told by its indent.
    const first = lines[row - 1]?.startsWith("   ") ? row - 1 : row;
    if (first < 0 && lines.every(line => line.endsWith("."))) return div("block", el("p", {}, lines.join(" ")));
    if (first < 0) return div("block", ...lines.map(line => el("p", {}, line)));
    const [before, after] = [lines.slice(0, first).join(" "), lines.slice(last + 1).join(" ")];
    return div("block", before && el("h3", {}, before), table(lines.slice(first, last + 1)), after && el("p", {}, after));
  });
}
