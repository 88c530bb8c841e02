import type { Problem } from "./api";
import type { Chart } from "./charts/model";

/** The reply of a view's route, as far as the page reads it. */
export interface Result {
  warnings: Problem[];
  worked_steps?: string[];
  columns?: Record<string, unknown>;
  page: {
    chart: Chart | null;
    /** An SVG in base64, for a chart that the page cannot paint. */
    picture?: string | null;
    text?: string;
    html?: string;
    figures?: { label: string; value: string }[];
    fitted_model?: string | null;
    /** The comparison of step sizes, as text. */
    steps?: string | null;
    bars?: Bar[];
    bars_label?: string;
  };
}

export interface Bar { name: string; value: number | null; interval: (number | null)[] }

/** The reply of `convert`. */
export interface Converted { text: string; warnings: Problem[] }
