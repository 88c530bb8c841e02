import { ask, Latest, type Problem, problemsOf, type Result, serverGone } from "./api";
import type { Chart } from "./charts/model";
import { button, type Child, el, part, present, refill } from "./dom";
import { notice, problemNotice, WorkBar } from "./notices";
import { AnalysisView, BifurcationView, PhaseView } from "./views/dynamics";
import { FitView } from "./views/fit";
import { RescaleView } from "./views/rescale";
import { ChanceView, EulerView, ScenariosView, TimeView } from "./views/runs";
import { FindView, SensitivityView, SweepView } from "./views/varying";
import type { Bench, View } from "./views/view";

const tabs = {
  time: ["Time", TimeView],
  phase: ["Phase plane", PhaseView],
  analysis: ["Analysis", AnalysisView],
  bifurcation: ["Bifurcation", BifurcationView],
  euler: ["Euler", EulerView],
  chance: ["Chance", ChanceView],
  scenarios: ["Scenarios", ScenariosView],
  sweep: ["Sweep", SweepView],
  sensitivity: ["Sensitivity", SensitivityView],
  find: ["Find", FindView],
  rescale: ["Rescale", RescaleView],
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
  /** The question that gave each chart, by which a pin is named. */
  readonly origins = new WeakMap<Chart, object>();
  private readonly latest = new Latest();
  private views = new Map<Name, View>();
  private shown = new Map<View, { result: Result | null; key: string; model: string }>();
  private lasting = { model: "", notices: [] as HTMLElement[] };
  private asking = "";
  private controlsKey = "";
  private controlsTimer = 0;

  constructor(private readonly host: Host) {
    part("tabs").append(...names.map(name =>
      el("button", { type: "button", role: "tab", id: `tab-${name}`, onclick: () => this.select(name) }, tabs[name][0])));
    part("tabs").addEventListener("keydown", event => {
      const shown = names.filter(name => !part(`tab-${name}`).hidden), at = shown.indexOf(this.name);
      const moves: Record<string, number> = { ArrowLeft: at - 1, ArrowRight: (at + 1) % shown.length, Home: 0, End: -1 };
      const next = shown.at(moves[event.key] ?? names.length);
      if (!next) return;
      event.preventDefault();
      this.select(next);
      part(`tab-${next}`).focus();
    });
  }

  get name(): Name {
    return names.find(name => name === this.host.draft.view) ?? "time";
  }

  get label(): string {
    return tabs[this.name][0];
  }

  get view(): View {
    return this.viewOf(this.name);
  }

  /** What a report should fit, if there are data and the model says how. */
  get fitQuestion(): object | null {
    const view = this.viewOf("fit");
    return view instanceof FitView && view.isReady ? { data: view.data } : null;
  }

  reset(): void {
    this.lasting.notices = [];
    this.views.clear();
    this.shown.clear();
    this.select(this.name);
  }

  /** Opens a view with nothing left of what it showed. */
  restart(chosen: Name): void {
    const old = this.views.get(chosen);
    if (old) this.shown.delete(old);
    this.views.delete(chosen);
    this.select(chosen);
  }

  /** What a closed view showed for an earlier text is not the last good result, and may be of quite another model. */
  forgetOthers(): void {
    for (const [view, { model }] of this.shown) {
      if (view === this.view || model === this.host.draft.model) continue;
      this.shown.delete(view);
      view.show(null);
    }
  }

  select(chosen: Name): void {
    this.host.draft.view = chosen;
    part("view").scrollTop = 0;
    for (const name of names) Object.assign(part(`tab-${name}`), { ariaSelected: String(name === chosen), tabIndex: name === chosen ? 0 : -1 });
    for (const name of names) part(`tab-${name}`).hidden = name !== chosen && this.host.draft.tabs?.includes(name) === false;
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
    const { model } = host.draft, body = request && host.whole(request.question), key = JSON.stringify([request?.route, body]);
    if (key === this.asking) return;
    if (!request || !body || key === this.shown.get(view)?.key) {
      this.latest.cancel();
      this.asking = "";
      this.accept(view, request && (this.shown.get(view)?.result ?? null), key, model);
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
      if (!Array.isArray(outcome) && outcome.page.chart) this.origins.set(outcome.page.chart, body);
      if (!Array.isArray(outcome)) this.accept(view, outcome, key, model);
      else if (!this.latest.hasNewer) this.fail(outcome, false);
    });
  }

  /** Shows errors that leave the result as it is, such as those of a link or a download. */
  complain(problems: Problem[], kind: "error" | "warning" = "error"): void {
    part("notices").prepend(...problems.map(problem => problemNotice(problem, kind)));
    part("notices").scrollIntoView({ block: "nearest" });
  }

  /** Shows problems of how the text came to be, until it changes. */
  remark(problems: Problem[], kind: "error" | "warning"): void {
    this.lasting = { model: this.host.draft.model, notices: problems.map(problem => problemNotice(problem, kind)) };
    part("notices").prepend(...this.lasting.notices);
  }

  /** The last good result stays. Errors with a place in the text are shown there. */
  fail(errors: Problem[], isUnread: boolean): void {
    const others = errors.filter(error => error.file !== "model");
    this.latest.cancel();
    this.asking = "";
    this.host.report(errors, []);
    if (!isUnread) this.view.refused?.(others);
    const cause = others.length === errors.length ? "" : isUnread ? "The text has an error. " : "This view cannot be computed, for the reason given with the text. ";
    this.notify(true, this.staleNotice(cause), ...others.map(error => problemNotice(error, "error")),
      errors[0]?.code === serverGone && button("Try again", () => this.host.refresh()));
  }

  private viewOf(name: Name): View {
    const view = this.views.get(name) ?? new tabs[name][1](this.host);
    this.views.set(name, view);
    return view;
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

  private accept(view: View, result: Result | null, key: string, model: string): void {
    const warnings = result?.warnings ?? [], isNew = key !== this.shown.get(view)?.key;
    this.shown.set(view, { result, key, model });
    this.host.report([], warnings);
    this.notify(false);
    if (isNew || !result) view.show(result);
    if (result?.columns) this.writeControls();
    if (isNew && result?.page.fitted_model) part("result").scrollIntoView({ block: "start" });
    if (isNew) part("result").dispatchEvent(new Event("drawn"));
  }

  private notify(isStale: boolean, ...notices: Child[]): void {
    part("result").ariaBusy = String(this.asking !== "");
    part("result").classList.toggle("stale", isStale);
    part("notices").replaceChildren(...this.lasting.model === this.host.draft.model ? this.lasting.notices : [], ...present(notices));
  }
}
