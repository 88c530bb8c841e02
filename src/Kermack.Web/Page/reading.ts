import type { Problem } from "./api";

export interface Value {
  name: string;
  label: string;
  /** The comment on its line. */
  comment: string | null;
  /** The label without its groups. */
  family: string;
  initial: boolean;
  whole: boolean;
  value: number | null;
  formula: string | null;
  /** Where the text gives it, if it does so for this value alone. */
  span: [number, number] | [];
  /** Where it stands in a chain such as `E(0) = I(0) = 1`. */
  cut: [number, number] | [];
}

export interface Fitted { name: string; line: number | null; statement: string }

export interface Observed { column: string; line: number | null; noise: string; centre: string; spread: string | null }

/** The reply of `show`. */
export interface Reading {
  title: string | null;
  start: number;
  until: number | null;
  compartments: string[];
  parameters: Record<string, number | null>;
  flows: { name: string | null; from: string | null; to: string | null; rate: string }[];
  scenarios: Record<string, string>;
  warnings: Problem[];
  page: {
    editable: boolean;
    grouped: boolean;
    equations: string;
    diagram: string | null;
    stems: string[];
    infected: string[];
    names: string[];
    /** The sum of the initial values. */
    population: number | null;
    draws: boolean;
    values: Value[];
    /** The compartments that have a comment. */
    key: { name: string; comment: string }[];
    fitted: Fitted[];
    observed: Observed[];
  };
}

/** What the route `offer` has for a text that lacks values. */
export interface ValueOffer {
  /** What to append so that the text can be read without them. */
  declaration: string;
  values: { name: string; value: string }[];
  until: number | null;
  r0: number | null;
  outbreak: boolean;
}
