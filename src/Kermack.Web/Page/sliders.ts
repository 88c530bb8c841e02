import type { Value } from "./api";
import { type Child, el, refill } from "./dom";
import { Slider, type SliderHost } from "./slider";

const mostUnfolded = 4;

/** A slider and a number box for each parameter and initial value. */
export class Sliders {
  private sliders = new Map<string, Slider>();

  constructor(private readonly parent: HTMLElement, private readonly host: SliderHost) {}

  clear(): void {
    this.sliders.clear();
    this.parent.replaceChildren();
  }

  show(values: Value[], total: number, population: number): void {
    if (values.map(value => value.name).join("\n") !== [...this.sliders.keys()].join("\n")) {
      this.sliders = new Map(values.map(value => [value.name, this.sliders.get(value.name) ?? new Slider(value, this.host)]));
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
