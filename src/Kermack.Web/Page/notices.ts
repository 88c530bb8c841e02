import type { Problem, Result } from "./api";
import { button, type Child, div, el, part } from "./dom";

export function notice(kind: "error" | "warning" | "stale", ...children: Child[]): HTMLElement {
  return div(`notice ${kind}`, ...children);
}

/** A mend names the command's flags, for which the page has controls. */
function inPageTerms(mend: string): string {
  return /--(dates|weeks|decimal|sheet|count|filter|time-column|difference|from|to)\b/.test(mend) && !mend.includes("series(")
    ? `${mend} Here, that is under “How to read it”.`
    : mend.replace(/--(step|until|runs|seed|method)\b/g, "$1");
}

/** The place, the cause and the mend. */
export function problemNotice(problem: Problem, kind: "error" | "warning", goTo?: (problem: Problem) => void): HTMLElement {
  const { file, line, code, message, mend } = problem;
  const place = file === "model" && goTo ? button(`Line ${line}`, () => goTo(problem), "link") : file && file !== "measures" && `${file}, line ${line}:`;
  return notice(kind, el("p", {}, place, " ", message, " ", el("span", { className: "code" }, code)), mend && el("p", { className: "mend" }, inPageTerms(mend)));
}

/** Those with a place in the text are shown there instead. */
export function warningNotices(result: Result): HTMLElement[] {
  return result.warnings.filter(warning => warning.file !== "model").map(warning => problemNotice(warning, "warning"));
}

const quietFor = 400;

/** The bar that shows long work, with its Stop button. Quick work never shows it. */
export class WorkBar {
  private current: { since: number; stop: () => void } | null = null;

  constructor() {
    part("stop").addEventListener("click", () => this.current?.stop());
  }

  /** Returns what to call at the end. */
  begin(stage: string, stop: () => void): () => void {
    const own = this.current = { since: performance.now(), stop };
    this.tell(stage, null);
    const timer = setInterval(() => {
      if (this.current !== own) return;
      part("work").hidden = false;
      part("elapsed").textContent = `${Math.round((performance.now() - own.since) / 1000)} s`;
    }, quietFor);
    return () => {
      clearInterval(timer);
      if (this.current === own) part("work").hidden = true;
    };
  }

  tell(stage: string, share: number | null): void {
    const bar = part<HTMLProgressElement>("progress");
    if (part("stage").textContent !== stage) part("stage").textContent = stage;
    if (share === null) bar.removeAttribute("value");
    else bar.value = share;
  }
}
