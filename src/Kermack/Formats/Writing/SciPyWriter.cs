using Kermack.Algebra;

namespace Kermack.Formats.Writing;

/// <summary>A Python script for SciPy's <c>solve_ivp</c>.</summary>
internal sealed class SciPyWriter(Model source)
    : ScriptWriter(source, "A SciPy script", Reserved, new CodePrinter(Form, "np.pi") { Signs = (" and ", " or ", "**") })
{
    private const string Reserved =
        "False None True and as assert async await break class continue def del elif else except finally for from global if import in "
        + "is lambda nonlocal not or pass raise return try while with yield np csv sys solve_ivp factorial abs min max range zip float len RuntimeError";

    private const string Plain = """

        def solve():
            result = solve_ivp(rates, (times[0], times[-1]), initial, method="LSODA", t_eval=times,
                               rtol=1e-11, atol=smallest, max_step=longest_step)
            if not result.success:
                raise RuntimeError(result.message)
            return [[t, *outputs(t, state)] for t, state in zip(result.t, result.y.T)]
        """;

    private const string WithEvents = """

        def advance(begin, end, state):
            if end - begin < 1e-12 * max(abs(end), longest_step):
                return state + (end - begin) * np.array(rates(begin, state))
            result = solve_ivp(rates, (begin, end), state, method="LSODA", rtol=1e-12, atol=smallest)
            if not result.success:
                raise RuntimeError(result.message)
            return result.y[:, -1]


        def solve():
            t, state, held, rows = times[0], np.array(initial, dtype=float), true_before_start, []
            for goal in times:
                for stop in np.linspace(t, goal, checks_per_row + 1)[1:]:
                    while True:
                        # Carry out the events whose conditions have turned true, looking again after each.
                        due = []
                        while True:
                            now = conditions(t, state)
                            due += [at for at in range(len(now)) if now[at] and not held[at]]
                            held = now
                            if not due:
                                break
                            state = np.array(carry_out[due.pop(due.index(min(due)))](t, state), dtype=float)
                        if t >= stop:
                            break
                        # Go on to the stop, or by bisection to the first change of a condition.
                        end, ahead = stop, advance(t, stop, state)
                        while conditions(end, ahead) != held and t < (t + end) / 2 < end:
                            middle = (t + end) / 2
                            trial = advance(t, middle, state)
                            if conditions(middle, trial) == held:
                                t, state = middle, trial
                            else:
                                end, ahead = middle, trial
                        t, state = end, ahead
                rows.append([t, *outputs(t, state)])
            return rows
        """;

    private const string Main = """



        if __name__ == "__main__":
            csv.writer(sys.stdout, lineterminator="\n").writerows([["t", *columns], *solve()])
        """;

    // Python takes a comment in the first two lines for the file's encoding, so the title comes later.
    protected override string Preamble =>
        """
            # Solves a model with SciPy, and prints the result as CSV.
            import csv
            import sys

            import numpy as np
            from scipy.integrate import solve_ivp
            from scipy.special import factorial
            """;

    protected override string Solver(bool hasEvents) => (hasEvents ? WithEvents : Plain) + Main;

    protected override string Assignment(string name, string value) => $"{name} = {value}";

    protected override string Vector(IEnumerable<string> items) => Bracketed("[", items, "]", "    ");

    protected override string Functions(IEnumerable<string> names) => Vector(names);

    protected override string Truth(bool value) => value ? "True" : "False";

    protected override string Times(string start, string end, long count) =>
        $"np.array([float(f\"{{t:.14g}}\") for t in np.linspace({start}, {end}, {count})])";

    protected override IEnumerable<string> Function(string name, string[] state, IEnumerable<string> body, string result) =>
        body.Prepend($"{Vector(state)} = state")
            .Append($"return {result}")
            .SelectMany(line => line.Split('\n'))
            .Select(line => "    " + line)
            .Prepend($"\ndef {name}(t, state):");

    private static string? Form(Expr node) =>
        node.Op switch
        {
            _ when node == Maths.Infinity => "np.inf",
            _ when node == Maths.NotANumber => "np.nan",
            Op.If => "({1} if {0} else {2})",
            Op.Mod => "np.mod({0}, {1})",
            Op.Log => "np.log({0})",
            Op.Asin or Op.Acos or Op.Atan => $"np.arc{Algebra.Functions.NameOf(node.Op)[1..]}({{0}})",
            >= Op.Exp and <= Op.Ceiling => $"np.{Algebra.Functions.NameOf(node.Op)}({{0}})",
            _ => null,
        };
}
