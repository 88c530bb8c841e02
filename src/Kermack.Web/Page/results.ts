import { ask, Latest, type Problem, problemsOf, type Result, serverGone } from "./api";
import { button, type Child, el, part, present, refill } from "./dom";
import { notice, problemNotice, WorkBar } from "./notices";
import { AnalysisView, BifurcationView, PhaseView } from "./views/dynamics";
import { FitView } from "./views/fit";
import { ChanceView, EulerView, ScenariosView, TimeView } from "./views/runs";
import type { Bench, View } from "./views/view";

const tabs = {
  time: ["Time", TimeView],
  phase: ["Phase plane", PhaseView],
  analysis: ["Analysis", AnalysisView],
  bifurcation: ["Bifurcation", BifurcationView],
  euler: ["Euler", EulerView],
  chance: ["Chance", ChanceView],
  scenarios: ["Scenarios", ScenariosView],
  fit: ["Fit", FitView],
} satisfies Record<string, [label: string, view: new (bench: Bench) => View]>;

type Name = keyof typeof tabs;

const names = Object.keys(tabs) as Name[];

export interface Host extends Bench {
  /** The question with the model and the files that it needs. */
  whole(question: object): object;
  /** Shows what a view found wrong in the text. */
  report(errors: Problem[], warnings: Problem[]): void;
}

/** The tabs, and the view that is open: asks for its result, and says when that is stale. */
export class Results {
  readonly work = new WorkBar();
  private readonly latest = new Latest();
  private views = new Map<Name, View>();
  private shown = new Map<View, { result: Result | null; key: string }>();
  private asking = "";
  private controlsKey = "";
  private controlsTimer = 0;

  constructor(private readonly host: Host) {
    part("tabs").append(...names.map(name =>
      el("button", { type: "button", role: "tab", id: `tab-${name}`, onclick: () => this.select(name) }, tabs[name][0])));
    part("tabs").addEventListener("keydown", event => {
      const at = names.indexOf(this.name), moves: Record<string, number> = { ArrowLeft: at - 1, ArrowRight: (at + 1) % names.length, Home: 0, End: -1 };
      const next = names.at(moves[event.key] ?? names.length);
      if (!next) return;
      event.preventDefault();
      this.select(next);
      part(`tab-${next}`).focus();
    });
  }

  get name(): Name {
    return names.find(name => name === this.host.draft.view) ?? "time";
  }

  get view(): View {
    const view = this.views.get(this.name) ?? new tabs[this.name][1](this.host);
    this.views.set(this.name, view);
    return view;
  }

  /** What a report should fit, if a fit has been asked for. */
  get fitQuestion(): object | null {
    const view = this.views.get("fit");
    return view instanceof FitView && view.question ? { data: view.data } : null;
  }

  reset(): void {
    this.views.clear();
    this.shown.clear();
    this.select(this.name);
  }

  select(chosen: Name): void {
    this.host.draft.view = chosen;
    for (const name of names) Object.assign(part(`tab-${name}`), { ariaSelected: String(name === chosen), tabIndex: name === chosen ? 0 : -1 });
    part("view").setAttribute("aria-labelledby", `tab-${chosen}`);
    part("result").replaceChildren(this.view.element);
    this.latest.cancel();
    this.asking = this.controlsKey = "";
    this.notify(false);
    this.writeControls();
    this.redraw();
    this.host.refresh();
  }

  redraw(): void {
    const shown = this.shown.get(this.view);
    if (shown) this.view.show(shown.result);
  }

  /** Controls are left alone while one is pressed or typed in, and where they would come out the same. */
  writeControls(): void {
    clearTimeout(this.controlsTimer);
    if (part("controls").querySelector("button:active, input:active, .typing:focus")) {
      this.controlsTimer = window.setTimeout(() => this.writeControls(), 100);
      return;
    }

    const controls = present(this.view.controls());
    const states = controls.flatMap(each => (each instanceof Element ? [...each.querySelectorAll("input, select")] as HTMLInputElement[] : []));
    const key = JSON.stringify([controls.map(each => (each instanceof Element ? each.outerHTML : "")), states.map(each => [each.value, each.checked])]);
    if (key !== this.controlsKey) refill(part("controls"), ...controls);
    this.controlsKey = key;
  }

  /** Asks for the open view's result, unless it is there or on its way. */
  update(): void {
    const { view, host } = this, request = view.request();
    const body = request && host.whole(request.question), key = JSON.stringify([request?.route, body]);
    if (key === this.asking) return;
    if (!request || !body || key === this.shown.get(view)?.key) {
      this.latest.cancel();
      this.asking = "";
      this.accept(view, request && (this.shown.get(view)?.result ?? null), key);
      return;
    }

    this.asking = key;
    part("result").ariaBusy = "true";
    this.latest.run(async signal => {
      const end = this.work.begin("Computing", () => this.stop());
      const outcome = await ask<Result>(request.route, body, signal, ({ stage, share }) => this.work.tell(stage, share)).catch(problemsOf);
      end();
      if (signal.aborted) return;
      if (!this.latest.hasNewer) this.asking = "";
      if (!Array.isArray(outcome)) this.accept(view, outcome, key);
      else if (!this.latest.hasNewer) this.fail(outcome);
    });
  }

  /** Shows errors that leave the result as it is, such as those of a link or a download. */
  complain(problems: Problem[]): void {
    part("notices").prepend(...problems.map(problem => problemNotice(problem, "error")));
  }

  /** The last good result stays. Errors with a place in the text are shown there. */
  fail(errors: Problem[]): void {
    const others = errors.filter(error => error.file !== "model");
    this.latest.cancel();
    this.asking = "";
    this.host.report(errors, []);
    const cause = others.length < errors.length ? "The text has an error. " : "";
    this.notify(true, this.staleNotice(cause), ...others.map(error => problemNotice(error, "error")),
      errors[0]?.code === serverGone && button("Try again", () => this.host.refresh()));
  }

  private staleNotice(cause: string): Child {
    const isShown = Boolean(this.shown.get(this.view)?.result);
    return (isShown || cause) && notice("stale", isShown && el("b", {}, "Stale"), `${cause}${isShown ? "This is the last good result." : ""}`);
  }

  private stop(): void {
    this.latest.cancel();
    this.asking = "";
    this.notify(true, this.staleNotice("Stopped. "), button("Start again", () => this.host.refresh()));
  }

  private accept(view: View, result: Result | null, key: string): void {
    const warnings = result?.warnings ?? [], isNew = key !== this.shown.get(view)?.key;
    this.shown.set(view, { result, key });
    this.host.report([], warnings);
    this.notify(false);
    if (isNew || !result) view.show(result);
    if (result?.columns) this.writeControls();
    if (isNew) part("result").dispatchEvent(new Event("drawn"));
  }

  private notify(isStale: boolean, ...notices: Child[]): void {
    part("result").ariaBusy = String(this.asking !== "");
    part("result").classList.toggle("stale", isStale);
    part("notices").replaceChildren(...present(notices));
  }
}
