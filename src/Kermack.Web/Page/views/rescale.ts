import type { Result } from "../api";
import { type Child, div, el, markup } from "../dom";
import { warningNotices } from "../notices";
import type { Request, View } from "./view";

/** The model without dimensions: its equations, and then its text with the scales. */
export class RescaleView implements View {
  readonly element = div("analysis rescaled");
  readonly lacks = "csv";

  controls(): Child[] {
    return [];
  }

  request(): Request {
    return { route: "show", question: { dimensionless: true } };
  }

  show(result: Result | null): void {
    this.element.replaceChildren(...result ? [
      el("section", { tabIndex: 0 }, el("h2", {}, "Without dimensions"), ...markup(result.page.html ?? "")),
      ...warningNotices(result),
      el("section", { tabIndex: 0 }, el("h2", {}, "The scales, and a model that runs"), el("pre", {}, result.page.text)),
    ] : []);
  }
}
