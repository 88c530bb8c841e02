import type { Result } from "../api";
import { Figure, type FigureOptions } from "../charts/figure";
import { type Child, div, present } from "../dom";
import { warningNotices } from "../notices";
import { prose } from "./prose";
import { Settings } from "./settings";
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

  protected get stems(): string[] {
    return this.bench.reading?.page.stems ?? [];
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
    return prose(result.page.text).filter(block => block.textContent !== result.page.chart?.note);
  }
}
