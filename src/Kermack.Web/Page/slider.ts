import type { Value } from "./api";
import { div, el, figures, typedNumber } from "./dom";

/** The ends of a slider as they were typed. An empty one is chosen by the page. */
export type Ends = [low: string, high: string];

export interface SliderHost {
  setValue(name: string, text: string): void;
  /** Resolves to the reason if the formula is refused. */
  setFormula(name: string, text: string): Promise<string | null>;
  endsOf(name: string): Ends;
  setEnds(name: string, ends: Ends): void;
}

/** A round number of at least two and a half times the value. */
function reach(value: number): number {
  const least = 2.5 * Math.abs(value), power = 10 ** Math.floor(Math.log10(least));
  return least ? Number(([1, 2, 3, 5, 10].map(each => each * power).find(each => each >= least) ?? least).toPrecision(1)) : 1;
}

function textBox(name: string, ariaLabel: string, className: string): HTMLInputElement {
  return el("input", { type: "text", name, ariaLabel, className, spellcheck: false, autocomplete: "off", autocapitalize: "none" });
}

/** One value: its name and label, a box, and a slider between two ends. */
export class Slider {
  readonly element: HTMLElement;
  private readonly range: HTMLInputElement;
  private readonly box: HTMLInputElement;
  private readonly ends: [HTMLInputElement, HTMLInputElement];
  private readonly formula = el("span", { className: "formula" });
  private readonly comment = el("span", { className: "comment" });
  private readonly refusal = el("span", { className: "refusal", role: "alert" });
  private usual = { low: 0, high: 0 };
  private known = 0;
  private population = 0;
  /** The population for which the usual ends were chosen. */
  private scaledFor = 0;
  /** Whether the box holds a formula that was taken, and so gives way to its value although it has the focus. */
  private awaitsValue = false;

  constructor(private value: Value, private readonly host: SliderHost) {
    const { name, label } = value;
    this.range = el("input", { type: "range", name: `${name} slider`, ariaLabel: `${label} slider` });
    this.box = Object.assign(textBox(name, label, "value"), { placeholder: "none" });
    this.ends = [textBox(`${name} from`, "Lower end", "end"), textBox(`${name} to`, "Upper end", "end")];
    this.element = div("slider", div("name", el("b", {}, label.replaceAll(",", ", ")), this.formula), this.box, this.comment,
      el("div", { className: "track", role: "group", ariaLabel: `Range of ${label}` }, this.ends[0], this.range, this.ends[1]), this.refusal);
    this.range.addEventListener("input", () => {
      this.known = this.range.valueAsNumber;
      this.box.value = figures(this.known, 10);
      this.refuse(this.box, null);
      this.fill();
      host.setValue(name, this.box.value);
    });
    this.box.addEventListener("input", () => (this.awaitsValue = false));
    this.box.addEventListener("change", () => void this.takeBox());
    for (const side of [0, 1] as const) this.ends[side].addEventListener("change", () => this.takeEnd(side));
  }

  /** @param population The sum of the initial values, which gives a scale to one that is zero or small. */
  show(shown: Value, population: number): void {
    const { value, formula, comment, initial, whole } = shown, known = value ?? 0, { usual } = this;
    const isOutgrown = population > 0 && Math.abs(Math.log10(population / this.scaledFor)) > 1;
    const isFirst = usual.high === 0 || (initial && isOutgrown && document.activeElement !== this.range);
    [this.value, this.population] = [shown, population];
    this.formula.textContent = this.formula.title = formula ? `= ${formula}` : "";
    this.comment.textContent = this.range.ariaDescription = this.box.ariaDescription = comment;
    if (document.activeElement !== this.box || this.awaitsValue) this.fillBox();

    // The scale moves only for a value that it cannot show, or a far smaller one that was typed, and so never under the hand that drags.
    const size = Math.abs(known), roomy = Math.max(size, Math.min(20 * size, population / 50));
    const top = reach(!initial || !population ? known : known ? roomy : population / 2.5);
    const isLost = known !== 0 && top <= usual.high / 10;
    const isShown = known >= usual.low && known <= usual.high && (known === 0 || size >= Number(this.range.step));
    if (isFirst || (known !== this.known && (!isShown || isLost))) {
      [this.usual, this.scaledFor] = [{ low: known < 0 ? -top : whole ? 1 : 0, high: top }, population];
    }

    this.known = known;
    this.scale();
  }

  private fillBox(): void {
    const { value, formula } = this.value;
    this.awaitsValue = false;
    this.box.value = value === null ? "" : figures(value, formula ? 6 : 15);
    if (this.box.ariaInvalid) this.refuse(this.box, null);
  }

  private async takeBox(): Promise<void> {
    const { host, box, value: { name } } = this, text = box.value.trim(), isNumber = !Number.isNaN(typedNumber(text));
    if (isNumber) host.setValue(name, text);
    const reason = isNumber ? null : await host.setFormula(name, text);
    if (box.value.trim() !== text) return;
    this.refuse(box, reason);
    this.awaitsValue = !isNumber && !reason;
  }

  private takeEnd(side: 0 | 1): void {
    const { name } = this.value, input = this.ends[side], text = input.value.trim(), ends = this.host.endsOf(name);
    ends[side] = text;
    const [low, high] = [typedNumber(ends[0]), typedNumber(ends[1])];
    const reason = text && Number.isNaN(typedNumber(text)) ? "Write an end as 0.5 or 1/2." : low >= high ? "The lower end must be the smaller." : null;
    this.refuse(input, reason);
    if (reason) return;
    this.host.setEnds(name, ends);
    this.scale(input);
  }

  private refuse(input: HTMLInputElement, reason: string | null): void {
    for (const each of [this.box, ...this.ends]) each.ariaInvalid = reason && each === input ? "true" : null;
    this.refusal.textContent = reason;
  }

  /** @param taken An end that has been typed, and so may be written over although it has the focus. */
  private scale(taken?: HTMLInputElement): void {
    const { range, usual, population, value: { name, whole, initial } } = this, [from = NaN, to = NaN] = this.host.endsOf(name).map(typedNumber);

    // An end that the page chooses gives way to one that was typed.
    const low = Number.isNaN(from) ? (to <= usual.low ? to - reach(to) : usual.low) : from;
    const high = to > low ? to : usual.high > low ? usual.high : low + reach(low);
    const step = 10 ** Math.floor(Math.log10((high - low) / 200)), isCount = whole || (initial && population >= 50 && !(high - low < 1));
    Object.assign(range, { min: String(low), max: String(high), step: figures(isCount ? Math.max(1, step) : step), value: String(this.known) });
    for (const [input, end] of [[this.ends[0], low], [this.ends[1], high]] as const) {
      if (input.ariaInvalid || (input === document.activeElement && input !== taken)) continue;
      input.value = Math.abs(end) >= 1e6 ? Number(figures(end)).toExponential().replace("+", "") : figures(end);
      input.style.width = `${input.value.length + 1.5}ch`;
    }

    this.fill();
  }

  private fill(): void {
    const { min, max, valueAsNumber, style } = this.range;
    style.setProperty("--filled", `${100 * (valueAsNumber - Number(min)) / (Number(max) - Number(min))}%`);
  }
}
