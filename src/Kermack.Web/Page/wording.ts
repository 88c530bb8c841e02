// The library's advice names the command's flags. The page has controls for most, and names those instead.

const reading: Record<string, string> = {
  "time-column": "Time column", filter: "Filter", from: "From", to: "To", sheet: "Sheet", dates: "Dates", weeks: "Weeks", decimal: "Decimal",
  count: "Count rows", difference: "Running totals",
};
const controls: Record<string, string> = { ...reading, step: "Step", until: "Until", runs: "Runs", seed: "Seed", bayes: "Bayesian", measure: "Measure" };
const phrases: [RegExp, string][] = [
  [/,? or leave --method out/g, ", or see the Time view"],
  [/Leave --method out/g, "See the Time view"],
  [/--stochastic leap/g, "the method “Leaps”"],
  [/--stochastic exact/g, "the method “Exact”"],
  [/--set(?! ")/g, "the sliders"],
  [/^A path is taken from the folder of the model's file\./g, "Here only the file's name counts, and not its folder."],
  [/ with --plot/g, ""],
  [/with --columns\.$/g, "under “Columns”."],
  [/--dates dmy/g, "--dates: day first"],
  [/--dates mdy/g, "--dates: month first"],
  [/--dates ymd/g, "--dates: year first"],
  [/--count day or --count week/g, "--count"],
  [/(--[a-z-]+) (?=["\d])/g, "$1: "],
];
const flag = /(?<=^|[\s(])--([a-z][a-z-]*)/g;

/** Whether advice is about how a table of observations is read. */
export function isAboutReading(advice: string): boolean {
  return !advice.includes("series(") && [...advice.matchAll(flag)].some(([, name = ""]) => Object.hasOwn(reading, name));
}

export function inPageTerms(advice: string): string {
  // There the flags are to be typed into the model.
  if (advice.includes("series(")) return advice;
  const reworded = phrases.reduce((text, [phrase, other]) => text.replace(phrase, other), advice);
  const named = reworded.replace(flag, (whole, name: string) => (Object.hasOwn(controls, name) ? `“${controls[name]}”` : `the command's ${whole}`));
  return isAboutReading(advice) ? `${named} That is under “How to read it”.` : named;
}
