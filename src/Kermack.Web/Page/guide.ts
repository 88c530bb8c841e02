/** The language on one screen. The rows of the first four topics make one model, which a test runs. */
export const guide: [topic: string, rows: [text: string, meaning: string][]][] = [
  ["Equations", [
    ["S' = -beta S I/N", "a rate; products need no sign"],
    ["dI/dt = βSI/N - γI", "Greek and pasted LaTeX work too"],
    ["-> R @ gamma I", "or a flow into R, with its rate"],
    ["R -> V @ 0.01 R", "a flow from R to V"],
  ]],
  ["Values", [
    ["beta = 0.4, gamma = 1/7", "parameters, each with a slider"],
    ["N = S + I + R + V", "a formula"],
    ["w = 0.1 # waning", "a comment labels a slider or a compartment"],
    ["S(0) = 999, I(0) = 1", "initial values"],
    ["R(0) = V(0) = 0", "two at once"],
    ["until 200 days", "the end of the run, and the unit"],
    ['title "Flu" # a comment', "a heading for plots and reports"],
  ]],
  ["Changes", [
    ["at 30: beta = beta/2", "at a time"],
    ["when I > 100: gamma = 1/5", "on a condition"],
    ["every 50 until 150: S = S + 9", "again and again"],
    ["scenario masks: beta = 0.3", "to compare under Scenarios"],
  ]],
  ["Groups", [
    ["index i in young, old", "names the groups"],
    ["share[i] = [0.2, 0.8]", "a value for each"],
    ["whole = sum(i, share[i])", "a sum over them"],
  ]],
  ["Measures, for the Measure box", [
    ["peak(I), peak_time(I)", "the greatest value, and its time"],
    ["final(S), I(20)", "the value at the end, or at a time"],
    ["when(I > 10)", "the first time that it holds"],
    ["R0(), equilibrium(I)", "from the analysis"],
  ]],
  ["Keys", [
    ["Ctrl-Space", "completes a name"],
    ["Ctrl-Z", "in the editor, undoes a slider too"],
    ["← → + - 0", "on a plot, read values and zoom"],
  ]],
];
