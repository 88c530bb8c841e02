using Kermack.Algebra;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Formats.Writing;

/// <summary>
/// Writes a script that solves a model and prints it as CSV. What events change is carried in the state with a rate of zero.
/// Events are found by bisection on their conditions, which takes any condition as it is written.
/// </summary>
internal abstract class ScriptWriter
{
    /// <summary>The names that the scripts themselves use.</summary>
    protected const string OwnNames =
        "t pi state rates outputs conditions carry_out advance solve times initial columns true_before_start checks_per_row longest_step smallest";

    private readonly Export _export;
    private readonly PlainModel _plain;
    private readonly CodePrinter _printer;
    private readonly string[] _state;

    private protected ScriptWriter(Model source, string target, string reserved, CodePrinter printer)
    {
        source.Values.RequireComplete();
        _export = new Export(source, target, new NameRules($"{OwnNames} {reserved}"));
        (_plain, _printer) = (new PlainModel(_export), printer);
        _state = [.. _plain.Compartments.Select(each => each.Name), .. _plain.Settings.Select(each => each.Name)];
    }

    protected abstract string Preamble { get; }

    /// <summary>The function <c>solve</c>, and the lines that call it.</summary>
    protected abstract string Solver(bool hasEvents);

    protected abstract string Assignment(string name, string value);

    protected abstract string Vector(IEnumerable<string> items);

    protected abstract string Truth(bool value);

    protected abstract string Times(string start, string end, long count);

    /// <summary>A function of time and the state, which unpacks the state, runs some lines and gives a value.</summary>
    protected abstract IEnumerable<string> Function(string name, string[] state, IEnumerable<string> body, string result);

    /// <summary>The line that gathers the functions of the events.</summary>
    protected abstract string Functions(IEnumerable<string> names);

    public Written Write()
    {
        List<ModelEvent> events = _plain.ImmediateEvents();
        Model model = _export.Source;
        string[] columns = [.. TimeSeries.AllColumns(model).Select(column => column.Name)],
            actions = [.. events.Select(_ => _export.NewName("event"))];
        Grid rows = TimeSeries.GridOf(new RunSpan(model, new SimulationOptions()), null);
        double span = Math.Abs(model.End - model.Start),
            longest = Math.Max(Math.Min(_plain.LongestStep(), span / 100), 1e-6 * span);
        double least = model.Values.State.Select(Math.Abs).Where(size => size > 0).Append(1).Min();
        string Value(Definition each) => Assignment(each.Name, _printer.Print(each.Value!));

        return new Written(
            Written.Paragraphs([
                [Preamble],
                new[] { _export.Model.Title, model.TimeUnit is { } unit ? $"Time is in {unit}." : null }
                    .OfType<string>()
                    .Concat(_export.Renamings)
                    .Select(Comment),
                _plain.Constants.Select(Value),
                [
                    Assignment(
                        "initial",
                        List([.. _plain.Compartments.Select(each => each.Initial!), .. _plain.Settings.Select(each => each.Value!)])
                    ),
                    Assignment("times", Times(NumberText.Exact(model.Start), NumberText.Exact(model.End), rows.Gaps + 1)),
                    Assignment("columns", Vector(columns.Select(Quoted))),
                    Assignment("longest_step", NumberText.Rounded(longest, 2)),
                    Assignment("smallest", NumberText.Rounded(1e-16 * least, 1)) + "  # the absolute tolerance",
                ],
                Function("rates", [.. _plain.Compartments.Select(each => each.Equation!), .. _plain.Settings.Select(_ => Expr.Zero)]),
                Function("outputs", [.. columns.Select(name => Expr.Symbol(_export.NameOf(name)))]),
                events.Count == 0 ? [] : Function("conditions", [.. events.Select(change => PlainModel.TriggerOf(change).Condition)]),
                .. events.Select((change, at) => Function(actions[at], After(change))),
                events.Count == 0
                    ? []
                    :
                    [
                        Assignment("carry_out", Functions(actions)),
                        Assignment("true_before_start", Vector(events.Select(change => Truth(PlainModel.TriggerOf(change).SkipsStart)))),
                        Assignment(
                            "checks_per_row",
                            NumberText.Exact(
                                Math.Ceiling(span / Math.Max(rows.Gaps, 1) / Math.Min(longest, span / 1000)) is var count && count > 1
                                    ? count
                                    : 1
                            )
                        ),
                    ],
                [Solver(events.Count > 0)],
            ]),
            _export.Warnings
        );
    }

    private static string Comment(string words) => "# " + Export.OneLine(words);

    private static string Quoted(string name) =>
        $"\"{string.Concat(name.Select(letter => letter is '"' or '\\' ? $"\\{letter}" : letter is >= ' ' and <= '~' ? letter.ToString() : char.IsSurrogate(letter) ? "?" : $"\\u{(int)letter:x4}"))}\"";

    private string List(Expr[] values) => Vector(values.Select(_printer.Print));

    private Expr[] After(ModelEvent change)
    {
        Dictionary<string, Expr> values = change.Assignments.ToDictionary(each => each.Target, each => each.Value * each.Factor);
        return [.. _state.Select(name => values.GetValueOrDefault(name) ?? Expr.Symbol(name))];
    }

    // Only the formulas that the results need are worked out.
    private IEnumerable<string> Function(string name, Expr[] results)
    {
        HashSet<string> needed = [.. results.SelectMany(result => result.Symbols())];
        foreach (Definition formula in Enumerable.Reverse(_plain.Formulas).Where(formula => needed.Contains(formula.Name)))
        {
            needed.UnionWith(formula.Value!.Symbols());
        }

        return Function(
            name,
            _state,
            _plain.Formulas.Where(each => needed.Contains(each.Name)).Select(each => Assignment(each.Name, _printer.Print(each.Value!))),
            List(results)
        );
    }

    /// <summary>Items between brackets: on one line where they fit, else one to a line.</summary>
    protected static string Bracketed(string open, IEnumerable<string> items, string close, string indent)
    {
        string[] all = [.. items];
        return all.Sum(item => item.Length + 2) < 70
            ? open + string.Join(", ", all) + close
            : $"{open}\n{indent}{string.Join($",\n{indent}", all)}\n{close}";
    }
}
