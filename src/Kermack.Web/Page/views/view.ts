import type { Problem, Reading, Result } from "../api";
import type { Chart } from "../charts/model";
import type { Child } from "../dom";
import type { Draft } from "../draft";
import type { Editor } from "../editor/editor";

/** What a view may use of the page. */
export interface Bench {
  readonly draft: Draft;
  readonly editor: Editor;
  /** The last text that could be read. */
  readonly reading: Reading | null;
  /** Keeps a setting, and asks again. An empty one stands for the usual. */
  setOption(key: string, value: string): void;
  /** Makes an edit that needs the reading of the present text, as soon as that is there. A later one with the same key replaces it. */
  whenRead(key: string, edit: (reading: Reading) => void): void;
  /** Replaces SBML or XPPAUT text by the model language. */
  editAsEquations(): Promise<void>;
  /** Asks again. */
  refresh(): void;
  addFiles(files: File[], asData: boolean): Promise<void>;
}

export interface Request { route: string; question: object }

/** A view lasts as long as its model is open. */
export interface View {
  readonly element: HTMLElement;
  /** The format that its route cannot give. */
  readonly lacks?: "csv";
  /** The charts that the user keeps behind the present one. */
  readonly pins?: readonly Chart[];
  controls(): Child[];
  /** Null where there is nothing to compute yet; the view then shows what is needed. */
  request(): Request | null;
  show(result: Result | null): void;
  /** Is told why its request failed, where the fault is not in the model's text. */
  refused?(errors: Problem[]): void;
}
