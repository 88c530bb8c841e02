import { ask, Latest, problemsOf, type Result, type ValueOffer } from "./api";
import { button, div, el, figures, part, refill } from "./dom";
import { problemNotice } from "./notices";
import { AnalysisView } from "./views/dynamics";

const mostListed = 30;

export function linesOf({ values, until }: ValueOffer): string[] {
  return [...values.map(({ name, value }) => `${name} = ${value}`), ...until === null ? [] : [`until ${until}`]];
}

function promise({ values, r0, outbreak }: ValueOffer): string {
  const number = r0 === null ? "" : ` R₀ = ${figures(r0, 2)}`;
  if (values.length === 0) return "Type them in the text, or in the boxes of the sliders.";
  if (outbreak) return `These make an outbreak${(r0 ?? 0) > 1 ? ` with${number}` : ""}. They are examples, and not estimates for any disease.`;
  return number ? `These give${number}. None were found that show an outbreak beside the values that you gave.` : "These are examples with which it runs.";
}

/** Stands in for a result while the model lacks values: the values to start from, and what can be said without any. */
export class OfferPanel {
  private readonly analysis = new AnalysisView();
  private readonly latest = new Latest();
  private listed = "";
  private analysed = "";

  /** @param add Writes the value of one name, or of all. */
  constructor(private readonly add: (name?: string) => void) {}

  show(offer: ValueOffer | null): void {
    part("offer").hidden = !offer;
    if (!offer || JSON.stringify(offer) === this.listed) return;
    this.listed = JSON.stringify(offer);
    const { values, until } = offer;
    const lines = values.slice(0, mostListed).map(({ name, value }) =>
      Object.assign(button(`${name} = ${value}`, () => this.add(name), "small"), { name, ariaLabel: `Add ${name} = ${value}`, title: "Add this line alone" }));
    refill(part("offer"),
      el("h2", {}, "A run needs values"),
      el("p", {}, promise(offer)),
      values.length > 0 && button("Use these values", () => this.add(), "primary"),
      div("lines", ...lines, values.length > mostListed && `and ${values.length - mostListed} more`, until !== null && el("code", {}, `until ${until}`)));
  }

  /** Puts the analysis in the place of the open view's result, or with null gives that back. */
  analyse(question: object | null): void {
    const key = JSON.stringify(question), place = part("symbolic");
    part("view").classList.toggle("lacking", question !== null);
    if (!question || key === this.analysed) return;
    this.analysed = key;
    place.replaceChildren();
    this.latest.run(async signal => {
      const outcome = await ask<Result>("analyze", question, signal).catch(problemsOf);
      if (signal.aborted) return;
      if (Array.isArray(outcome)) {
        this.analysed = "";
        return place.replaceChildren(...outcome.map(problem => problemNotice(problem, "error")));
      }

      this.analysis.show(outcome);
      place.replaceChildren(this.analysis.element);
    });
  }
}
