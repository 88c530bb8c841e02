import type { Value } from "./api";
import { type Child, div, el, figures, refill, typedNumber } from "./dom";

const mostUnfolded = 4;

/** A round number of at least two and a half times the value. */
function reach(value: number): number {
  const least = 2.5 * Math.abs(value), power = 10 ** Math.floor(Math.log10(least));
  return least ? Number(([1, 2, 3, 5, 10].map(each => each * power).find(each => each >= least) ?? least).toPrecision(1)) : 1;
}

class Slider {
  readonly element: HTMLElement;
  private readonly range: HTMLInputElement;
  private readonly box: HTMLInputElement;
  private readonly formula = el("span", { className: "formula" });
  private known = 0;

  constructor(value: Value, set: (text: string) => void) {
    this.range = el("input", { type: "range", name: `${value.name} slider`, ariaLabel: `${value.label} slider`, max: "0" });
    this.box = el("input", { type: "text", name: value.name, ariaLabel: value.label, spellcheck: false, autocomplete: "off", placeholder: "none" });
    this.element = div("slider", div("name", el("b", {}, value.label.replaceAll(",", ", ")), this.formula), this.box, this.range);
    this.range.addEventListener("input", () => {
      this.box.value = figures(this.range.valueAsNumber, 10);
      this.box.ariaInvalid = null;
      this.known = this.range.valueAsNumber;
      this.fill();
      set(this.box.value);
    });
    this.box.addEventListener("change", () => {
      const isWrong = Number.isNaN(typedNumber(this.box.value));
      this.box.ariaInvalid = isWrong ? "true" : null;
      if (isWrong) this.formula.textContent = "write 0.5 or 1/2";
      else set(this.box.value.trim());
    });
  }

  /** @param population The sum of the initial values, which gives a scale to one that is zero or small. */
  show({ value, formula, initial, whole }: Value, population: number): void {
    const known = value ?? 0, { range } = this;
    this.formula.textContent = this.formula.title = formula ? `= ${formula}` : "";
    if (document.activeElement !== this.box) {
      this.box.value = value === null ? "" : figures(value, formula ? 6 : 15);
      this.box.ariaInvalid = null;
    }

    // The scale moves only for a value that it cannot show, or a far smaller one that was typed, and so never under the hand that drags.
    const size = Math.abs(known), roomy = Math.max(size, Math.min(20 * size, population / 50));
    const top = reach(!initial || !population ? known : known ? roomy : population / 2.5);
    const isLost = known !== 0 && known !== this.known && top <= Number(range.max) / 10;
    const isShown = known >= Number(range.min) && known <= Number(range.max) && (known === 0 || Math.abs(known) >= Number(range.step));
    if (range.max === "0" || !isShown || isLost) {
      const step = 10 ** Math.floor(Math.log10(top / 200));
      range.min = String(known < 0 ? -top : whole ? 1 : 0);
      range.max = String(top);
      range.step = figures(whole || (initial && population >= 50) ? Math.max(1, step) : step);
    }

    range.value = String(this.known = known);
    this.fill();
  }

  private fill(): void {
    const { min, max, valueAsNumber, style } = this.range;
    style.setProperty("--filled", `${100 * (valueAsNumber - Number(min)) / (Number(max) - Number(min))}%`);
  }
}

/** A slider and a number box for each parameter and initial value. */
export class Sliders {
  private sliders = new Map<string, Slider>();

  constructor(private readonly parent: HTMLElement, private readonly set: (name: string, text: string) => void) {}

  clear(): void {
    this.sliders.clear();
    this.parent.replaceChildren();
  }

  show(values: Value[], total: number, population: number): void {
    if (values.map(value => value.name).join("\n") !== [...this.sliders.keys()].join("\n")) {
      this.sliders = new Map(values.map(value => [value.name, this.sliders.get(value.name) ?? new Slider(value, text => this.set(value.name, text))]));
      const group = (heading: string, initial: boolean) => {
        const own = values.filter(value => value.initial === initial), families = [...new Set(own.map(value => value.family))];
        return own.length ? [el("h2", {}, heading), ...families.flatMap(family => this.folded(family, own))] : [];
      };
      refill(this.parent, ...group("Parameters", false), ...group("Initial values", true),
        total > values.length && el("p", { className: "hint" }, `Another ${total - values.length} values can be changed in the text.`));
    }

    for (const value of values) this.sliders.get(value.name)?.show(value, population);
  }

  /** While the text is wrong, nobody knows where its values stand. */
  enable(isEnabled: boolean): void {
    for (const input of this.parent.querySelectorAll("input")) input.disabled = !isEnabled;
  }

  private folded(family: string, values: Value[]): Child[] {
    const members = values.filter(value => value.family === family).map(value => this.sliders.get(value.name)?.element);
    return members.length > mostUnfolded ? [el("details", {}, el("summary", {}, el("b", {}, family), " by group"), ...members)] : members;
  }
}
