import type { Problem, Result } from "./api";
import { button, type Child, div, el, part } from "./dom";
import { adviceOn } from "./wording";

export function notice(kind: "error" | "warning" | "stale", ...children: Child[]): HTMLElement {
  return div(`notice ${kind}`, ...children);
}

/** What can be done about a problem in the model's text. */
export interface TextActions {
  goTo(problem: Problem): void;
  /** Missing where the text takes no lines of ours. */
  addValue?: ((name: string, value: string) => void) | undefined;
}

export const missingValue = "K113", lacksValue = ["K102", missingValue];

/** The place, the cause and the mend. A mend that is a line to add gets a button. */
export function problemNotice(problem: Problem, kind: "error" | "warning", text?: TextActions): HTMLElement {
  const { file, line, code, message, mend } = problem, isInModel = file === "model";
  const place = isInModel && text ? button(`Line ${line}`, () => text.goTo(problem), "link")
    : file && !isInModel && file !== "measures" && `${file}, line ${line}:`;
  const [, name, value] = (lacksValue.includes(code) && /: (.+) = ([\d.]+)$/.exec(mend ?? "")) || [], addValue = text?.addValue;
  const add = addValue && name && value && Object.assign(button("Add", () => addValue(name, value), "small"), { ariaLabel: `Add ${name}` });
  return notice(kind, el("p", {}, place, " ", message, " ", el("span", { className: "code" }, code)),
    mend && el("p", { className: "mend" }, adviceOn(problem), add));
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
