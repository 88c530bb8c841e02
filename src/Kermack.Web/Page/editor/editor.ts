import { acceptCompletion, autocompletion, closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { Annotation, type ChangeSpec, EditorState, type Extension, type Transaction } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import type { Problem, Value } from "../api";

// Not a user event, whose changes the history would keep apart: one undo must take back a whole drag.
const slid = Annotation.define<true>();

/** The model's text, which is the one place where values are kept. */
export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;
  private places = new Map<string, { from: number; to: number; isShared: boolean }>();

  /** Whether anything but a slider has changed the text since the places of its values were told. */
  isAhead = true;

  constructor(parent: HTMLElement, language: Extension, onChange: (bySlider: boolean) => void) {
    this.extensions = [
      language, lineNumbers(), history(), bracketMatching(), closeBrackets(), autocompletion({ icons: false }),
      EditorView.lineWrapping,
      placeholder("Type equations as the textbook prints them:\nS' = -beta S I"),
      keymap.of([{ key: "Tab", run: acceptCompletion }, ...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap]),
      EditorView.cspNonce.of(document.querySelector("script")?.nonce ?? ""),
      EditorView.contentAttributes.of({ "aria-label": "Model text", tabindex: "0" }),
      EditorView.updateListener.of(update => {
        if (!update.docChanged) return;
        const bySlider = update.transactions.every(each => each.annotation(slid));
        this.isAhead ||= !bySlider;
        onChange(bySlider);
      }),
    ];
    this.view = new EditorView({ parent, extensions: this.extensions });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Starts afresh, with nothing to undo. */
  open(text: string): void {
    this.isAhead = true;
    this.view.setState(EditorState.create({ doc: text, extensions: this.extensions }));
  }

  replace(text: string): void {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: text } });
  }

  /** Takes out lines, by number, and adds statements at the end. */
  rewrite(lines: (number | null)[], statements: string[]): void {
    const { doc } = this.view.state;
    const changes: ChangeSpec[] = [...new Set(lines)].flatMap(line => (line === null ? [] : doc.line(line)))
      .map(({ from, to }) => ({ from, to: Math.min(to + 1, doc.length) }));
    this.view.dispatch({ changes }, { changes: this.appending(statements.map(each => `${each}\n`).join(""), changes), sequential: true });
  }

  /** Adds a line, and selects its value to be typed over. */
  addValue(name: string, value: string): void {
    this.rewrite([], [`${name} = ${value}`]);
    const end = this.view.state.doc.length - 1;
    this.view.dispatch({ selection: { anchor: end - value.length, head: end }, scrollIntoView: true });
    this.view.focus();
  }

  /** The values must be those of the present text. */
  locate(values: Value[]): void {
    this.isAhead = false;
    this.places = new Map(values.flatMap(({ name, span, cut }) => {
      const [from, to] = span.length ? span : cut;
      return from === undefined || to === undefined ? [] : [[name, { from, to, isShared: !span.length }] as const];
    }));
  }

  /** Writes a value where the text gives it, or else on a new line. */
  setValue(name: string, text: string): void {
    const place = this.places.get(name), isOwn = place?.isShared === false, change = this.setting(name, text);
    for (const each of this.places.values()) [each.from, each.to] = [change.changes.mapPos(each.from), change.changes.mapPos(each.to)];
    const from = isOwn ? place.from : change.newDoc.length - text.length - 1;
    this.places.set(name, { from, to: from + text.length, isShared: false });
    this.view.dispatch(change);
  }

  /** The text that `setValue` would make. */
  withValue(name: string, text: string): string {
    return this.setting(name, text).newDoc.toString();
  }

  underline(errors: Problem[], warnings: Problem[]): void {
    const marks = [...errors, ...warnings].flatMap((problem, at) => {
      const range = this.rangeOf(problem), severity = at < errors.length ? "error" as const : "warning" as const;
      return range ? [{ ...range, severity, message: `${problem.message} ${problem.mend ?? ""}` }] : [];
    });
    this.view.dispatch(setDiagnostics(this.view.state, marks));
  }

  goTo(problem: Problem): void {
    const range = this.rangeOf(problem);
    if (range) this.view.dispatch({ selection: { anchor: range.from, head: range.to }, scrollIntoView: true });
    this.view.focus();
  }

  private setting(name: string, text: string): Transaction {
    const place = this.places.get(name), isOwn = place?.isShared === false;
    const own: ChangeSpec[] = place ? [{ from: place.from, to: place.to, insert: isOwn ? text : "" }] : [];
    const added = { changes: this.appending(isOwn ? "" : `${name} = ${text}\n`, own), sequential: true };
    return this.view.state.update({ changes: own, annotations: slid.of(true) }, added);
  }

  private appending(text: string, after: ChangeSpec[]): ChangeSpec {
    const doc = this.view.state.changes(after).apply(this.view.state.doc);
    return text ? { from: doc.length, insert: (doc.line(doc.lines).length ? "\n" : "") + text } : [];
  }

  private rangeOf({ file, line = 0, column = 1, length = 1 }: Problem): { from: number; to: number } | null {
    const { doc } = this.view.state;
    if (file !== "model" || line < 1 || line > doc.lines) return null;
    const whole = doc.line(line), from = Math.max(whole.from, Math.min(whole.from + column - 1, whole.to - 1));
    return { from, to: Math.min(from + Math.max(length, 1), whole.to) };
  }
}
