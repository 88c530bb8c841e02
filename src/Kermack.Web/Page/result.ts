import type { Problem } from "./api";
import type { Chart } from "./charts/model";

/** The reply of a view's route, as far as the page reads it. */
export interface Result {
  warnings: Problem[];
  worked_steps?: string[];
  columns?: Record<string, unknown>;
  page: { chart: Chart | null; text?: string; html?: string; figures?: { label: string; value: string }[]; fitted_model?: string | null };
}

/** The reply of `convert`. */
export interface Converted { text: string; warnings: Problem[] }
