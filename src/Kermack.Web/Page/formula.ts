import { ask, type Problem, problemsOf, type Reading } from "./api";

export type Outcome = { text: string } | { refusal: string };

const advice = "Write a number, or a formula such as a/2.";

function show(question: object): Promise<Problem[] | (Reading & { measures: Record<string, number | null> })> {
  return ask<Reading & { measures: Record<string, number | null> }>("show", question, new AbortController().signal).catch(problemsOf);
}

/**
 * What to write for a formula that was typed as a value. It stays a formula where the model can follow it. One that needs the
 * value itself, as b/2 does for b, is worked out once.
 * @param question The model as it stands.
 * @param rewritten Its text with the formula in place, or null if that cannot be written.
 */
export async function resolveFormula(name: string, text: string, question: object, rewritten: string | null): Promise<Outcome> {
  // These would end the statement, or hide the rest of its line.
  if (!text || /[#;=]/.test(text)) return { refusal: advice };
  const measured = await show({ ...question, measures: text });
  if (Array.isArray(measured)) return { refusal: measured[0]?.message ?? advice };
  const [value, ...more] = Object.values(measured.measures);
  if (more.length > 0) return { refusal: "Write one value, with a point for decimals, as in 0.5." };
  if (typeof value !== "number") return { refusal: `${text} has no value.` };

  const tried = rewritten === null ? [] : await show({ ...question, model: rewritten });
  const follows = !Array.isArray(tried) && tried.page.values.some(each => each.name === name);
  return { text: follows ? text : String(Number(value.toPrecision(12))) };
}
