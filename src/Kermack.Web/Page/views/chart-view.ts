import type { Result } from "../api";
import { Figure, type FigureOptions } from "../charts/figure";
import type { Chart } from "../charts/model";
import { type Child, div, figures, present } from "../dom";
import { warningNotices } from "../notices";
import { prose } from "./prose";
import { type Choice, Settings } from "./settings";
import type { Bench, Request, View } from "./view";

/** A chart, with something above it and words beneath. */
export abstract class ChartView implements View {
  readonly element: HTMLElement;
  private readonly figure: Figure;
  protected readonly settings: Settings;
  private readonly head = div("head");
  private readonly words = div("words");

  constructor(protected readonly bench: Bench, name: string, options: FigureOptions) {
    this.settings = new Settings(bench, name);
    this.figure = new Figure(options);
    this.element = div(`chart-view ${name}`, this.head, this.figure.element, this.words);
    this.figure.element.hidden = true;
  }

  get pins(): readonly Chart[] {
    return this.figure.element.hidden ? [] : this.figure.pins;
  }

  protected get stems(): string[] {
    return this.bench.reading?.page.stems ?? [];
  }

  /** What a plot can show. */
  protected get quantities(): Choice[] {
    return [["", this.bench.reading?.page.infected.length ? "The infected" : "Automatic"], ...this.stems];
  }

  /** The parameters and initial values that may take any number. */
  protected get values(): [name: string, label: string][] {
    return (this.bench.reading?.page.values ?? []).filter(value => !value.whole).map(value => [value.name, value.label]);
  }

  /** What is measured until the user says otherwise. */
  protected get usualMeasure(): string {
    const infected = this.bench.reading?.page.infected ?? [];
    return infected.length > 0 ? `peak(${infected.find(name => name === "I") ?? infected.at(-1)})` : `final(${this.stems[0]})`;
  }

  /** A box for ending this view's run at another time than the model does. */
  protected untilEntry(): HTMLElement {
    const { until, start = 0 } = this.bench.reading ?? {};
    return this.settings.entry("until", "Until", figures(until ?? start + 100), "number");
  }

  show(result: Result | null): void {
    this.head.replaceChildren(...present(this.above(result)));

    // Warnings go beneath, where they do not move the plot as they come and go.
    this.words.replaceChildren(...result ? [...warningNotices(result), ...this.beneath(result)] : []);
    this.figure.element.hidden = !result?.page.chart;
    if (result?.page.chart) this.figure.show(result.page.chart);
  }

  abstract controls(): Child[];

  abstract request(): Request | null;

  protected above(_result: Result | null): Child[] {
    return [];
  }

  protected beneath(result: Result): Node[] {
    const { text = "", chart } = result.page, isInNote = (line: string) => line.endsWith(".") && chart?.note?.includes(line.trim());
    return prose(text.split("\n").filter(line => !isInNote(line)).join("\n"));
  }
}
