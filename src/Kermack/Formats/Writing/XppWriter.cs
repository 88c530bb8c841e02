using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Formats.Xpp;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Formats.Writing;

/// <summary>Writes an XPPAUT file that version 6 runs with <c>-silent</c>, within its limits on names and lines.</summary>
internal sealed class XppWriter
{
    private const int LongestFormula = 160;
    private const int MostAssignments = 20;
    private const int MostParameters = 290;
    private const int MostVariables = 1900;
    private const int MostTrialSteps = 20_000;

    private static readonly NameRules Rules = new(
        string.Join(' ', [.. XppFormula.BuiltIn, .. XppFormula.Refused, .. Enumerable.Range(1, 20).Select(at => $"arg{at}")])
            + " start end of done ceil arret out_put no_interp nxxqq mouse_x mouse_y mouse_vx mouse_vy",
        IgnoresCase: true,
        Longest: 9
    );

    private readonly Export _export;
    private readonly PlainModel _plain;
    private readonly Model _model;
    private readonly CodePrinter _printer;
    private readonly ExprFold<double> _atStart;
    private readonly ExprFold<double> _afterStart;
    private readonly ExprFold<Dependence> _dependence;
    private readonly ExprFold<Expr> _inlined;
    private readonly List<string> _fixed = [];
    private readonly List<string> _spares = [];
    private readonly double _step;

    private XppWriter(Model source)
    {
        source.Values.RequireComplete();
        _export = new Export(source, "XPPAUT", Rules);
        _plain = new PlainModel(_export);
        _model = _plain.AsModel();
        if (_model.Compartments.Count > MostVariables)
        {
            throw _export.Refusal($"more than {MostVariables} variables");
        }

        _printer = new CodePrinter(Form, "pi") { Signs = (" & ", " | ", "^"), BracketsConditions = true };
        (_atStart, _dependence) = (_model.AtStart(), _model.Layout.Dependences());

        // XPPAUT would carry out an event at the start twice, so the file starts from just after it.
        var start = new Integrator(_model, new SimulationOptions { Until = _model.Start });
        double[] state = new double[_model.Compartments.Count];
        start.Advance();
        start.Segment.Values(_model.Start, state);
        _afterStart = Moment.Evaluator(_model, _model.Start, state, start.Segment.Regime.Parameters);

        // While XPPAUT carries out an event its fixed quantities are stale, so events have them written out.
        Dictionary<string, Expr> formulas = _plain.Formulas.ToDictionary(formula => formula.Name, formula => formula.Value!);
        _inlined = new ExprFold<Expr>(
            (node, inlined) =>
                node.Op == Op.Symbol && formulas.TryGetValue(node.Name, out Expr? value) ? inlined[value] : node.MapArgs(inlined)
        );

        // XPPAUT finds an event by a straight line between two rows, and gives up where a row takes too many steps.
        double span = Math.Abs(_model.End - _model.Start),
            longest = Math.Max(Math.Min(_plain.LongestStep(), 5 * span / StepsNeeded()), 1e-6 * span);
        _step = Grid.DefaultSpacing(span);
        for (int tenths = 0; tenths < 5 && (_step > longest || (_plain.Events.Count > 0 && tenths < 2)); tenths++)
        {
            _step = Grid.DefaultSpacing(span / Math.Pow(10, tenths + 1));
        }
    }

    public static Written Write(Model model) => new XppWriter(model).Write();

    // A bracket in a comment would be taken for an array, and a backslash would join the next line to it.
    private static string Comment(string words) =>
        "# " + Diagnostics.Printable.Shortened(Export.OneLine(words).Replace('[', '(').Replace(']', ')').Replace('\\', '/'), 200);

    // Of a long run only the start is solved, and the rest is taken to need steps at the same pace.
    private double StepsNeeded()
    {
        try
        {
            var trial = new Integrator(_model, new SimulationOptions());
            for (int count = 0; trial.Advance(); count++)
            {
                if (count == MostTrialSteps)
                {
                    return count * Math.Abs((_model.End - _model.Start) / (trial.Segment.End - _model.Start));
                }
            }

            return Math.Max(1, trial.Steps);
        }
        catch (Diagnostics.ComputationException)
        {
            // A model that blows up can be written all the same.
            return 1;
        }
    }

    private string? Form(Expr node) =>
        node.Op switch
        {
            Op.If => "(if({0})then({1})else({2}))",
            Op.Not => "(not({0}))",
            Op.Floor => "flr({0})",
            Op.Ceiling => "(-flr(-({0})))",
            Op.Mod when !(_atStart[node.Args[1]] > 0) => "(({0}) - ({1})*flr(({0})/({1})))",
            Op.Factorial => throw _export.Refusal("a factorial"),
            _ => null,
        };

    private string Number(string name) =>
        _afterStart[Expr.Symbol(name)] is var value && double.IsFinite(value)
            ? NumberText.Exact(value)
            : throw _export.Refusal($"{name}, which is not a finite number", mend: $"Give it a value with {Mention.Set}.");

    private Written Write()
    {
        List<ModelEvent> events = _plain.ImmediateEvents();

        // Parameters change only after all the events of a moment, so one that another event reads must be a variable.
        ILookup<string, ModelEvent> readers = events
            .SelectMany(change =>
                change.Assignments.SelectMany(each => _inlined[each.Value * each.Factor].Symbols()).Select(name => (name, change))
            )
            .ToLookup(use => use.name, use => use.change);
        HashSet<string> variables =
        [
            .. _model.Compartments,
            .. events.SelectMany(change =>
                change.Assignments.Select(each => each.Target).Where(name => readers[name].Any(reader => !ReferenceEquals(reader, change)))
            ),
        ];
        string[] globals = [.. events.SelectMany(change => Globals(change, variables))];
        string[] held = [.. _plain.Settings.Select(each => each.Name).Where(variables.Contains)];
        string[] parameters =
        [
            .. _plain.Settings.Where(each => !variables.Contains(each.Name)).Select(each => $"par {each.Name}={Number(each.Name)}"),
            .. _plain.Constants.Select(each =>
                Number(each.Name) is var number
                && each.Value!.Literal is null
                && _printer.Print(each.Value) is { Length: <= 3 * LongestFormula } formula
                    ? $"!{each.Name}={formula}"
                    : $"par {each.Name}={number}"
            ),
        ];
        _plain.Formulas.ForEach(formula => _fixed.Add($"{formula.Name}={Short(formula.Value!)}"));
        string[] equations =
        [
            .. _plain.Compartments.Select(each => $"{each.Name}'={Short(each.Equation!)}"),
            .. held.Concat(_spares).Select(name => $"{name}'=0"),
        ];
        if (parameters.Length > MostParameters || equations.Length + _fixed.Count > MostVariables)
        {
            throw _export.Refusal($"more than {MostParameters} parameters, or more than {MostVariables} variables and fixed quantities");
        }

        double span = _model.End - _model.Start,
            least = _model.Values.State.Select(Math.Abs).Where(size => size > 0).Append(1).Min();
        return new Written(
            Written.Paragraphs([
                new[] { _export.Model.Title, _export.Model.TimeUnit is { } unit ? $"Time is in {unit}." : null }
                    .OfType<string>()
                    .Concat(_export.Renamings)
                    .Select(Comment),
                parameters,
                _fixed,
                equations,
                _model.Compartments.Concat(held).Select(name => $"init {name}={Number(name)}"),
                TimeSeries
                    .AllColumns(_export.Source)
                    .Select(column => _export.NameOf(column.Name))
                    .Except(_model.Compartments)
                    .Select(name => $"aux {name}={name}"),
                globals,
                [
                    $"@ t0={NumberText.Exact(_model.Start)}, total={NumberText.Exact(Math.Abs(span))}, dt={NumberText.Exact(Math.CopySign(_step, span))}",
                    "# XPPAUT hands toler to CVODE as the absolute tolerance, and atoler as the relative one.",
                    $"@ meth=cvode, toler={NumberText.Rounded(1e-14 * least, 1)}, atoler=1e-11, bound=1e30, maxstor={NumberText.Exact(Math.Ceiling(Math.Abs(span) / _step) + 10)}",
                    "done",
                ],
            ]),
            _export.Warnings
        );
    }

    // A formula that is too long for XPPAUT's parser hands its parts to fixed quantities.
    private string Short(Expr value)
    {
        if (Diagnostics.DeepRecursion.IsNearLimit)
        {
            return Diagnostics.DeepRecursion.Continue(Short, value);
        }

        if (_printer.Print(value) is { Length: <= LongestFormula } text)
        {
            return text;
        }

        Expr Part(Expr part)
        {
            if (part.Args.Length == 0 || part.Op is >= Op.Less and <= Op.Not)
            {
                return part.WithArgs(Array.ConvertAll(part.Args, Part));
            }

            (string formula, string name) = (Short(part), _export.NewName("part"));
            _fixed.Add(
                _fixed.Count <= MostVariables ? $"{name}={formula}" : throw _export.Refusal($"more than {MostVariables} fixed quantities")
            );
            return Expr.Symbol(name);
        }

        int half = value.Args.Length / 2;
        return _printer.Print(
            value.WithArgs(
                value.Args.Length > 3
                    ? [Part(value.WithArgs(value.Args[..half])), Part(value.WithArgs(value.Args[half..]))]
                    : Array.ConvertAll(value.Args, Part)
            )
        );
    }

    private IEnumerable<string> Globals(ModelEvent change, HashSet<string> variables)
    {
        // A variable takes its new value at once, so it is set only after all that read its old one.
        List<(string Target, Expr Value)> waiting =
        [
            .. change.Assignments.Select(each => (each.Target, _inlined[each.Value * each.Factor])),
        ];
        List<string> actions = [];
        while (waiting.Count > 0)
        {
            int free = waiting.FindIndex(one =>
                !variables.Contains(one.Target) || !waiting.Exists(other => other != one && other.Value.Symbols().Contains(one.Target))
            );
            if (free < 0)
            {
                _spares.Add(_export.NewName("spare"));
                actions.Add($"{_spares[^1]}={waiting[0].Target}");
                Dictionary<string, Expr> kept = new() { [waiting[0].Target] = Expr.Symbol(_spares[^1]) };
                waiting = waiting.ConvertAll(each => (each.Target, each.Value.Substitute(kept)));
                continue;
            }

            actions.Add($"{waiting[free].Target}={_printer.Print(waiting[free].Value)}");
            waiting.RemoveAt(free);
        }

        Trigger.When trigger = PlainModel.TriggerOf(change);
        string level = _printer.Print(Level(_inlined[trigger.Condition])),
            body = $"{{{string.Join(';', actions)}}}";
        if (actions.Count > MostAssignments || actions.Append(level).Any(text => text.Length > 250) || level.Length + body.Length > 1000)
        {
            throw _export.Refusal($"the event '{change.Label}', which is too long for it", change.Place);
        }

        yield return Comment(
            change.Label
                + (!trigger.SkipsStart && _atStart[trigger.Condition] != 0 ? " (at the start, the values above hold it already)" : "")
        );
        yield return $"global 1 {{{level}}} {body}";
    }

    // A quantity that is above zero where a condition holds. XPPAUT misses a crossing that falls exactly on a step, so a
    // time is moved by a hair, to the side that its sign asks for.
    private Expr Level(Expr condition)
    {
        Expr[] args = condition.Args;
        Expr hair = Expr.Number(Grid.DefaultSpacing(1e-3 * _step));
        return condition.Op switch
        {
            _ when _dependence[condition] == Dependence.None => Expr.If(condition, Expr.Number(1e9), Expr.Number(-1e9)),
            Op.Not => -Level(args[0]),
            Op.And or Op.Or => Expr.Apply(condition.Op == Op.And ? Op.Min : Op.Max, Level(args[0]), Level(args[1])),
            _ when _dependence[condition] == Dependence.Time || _atStart[args[1] - args[0]] == 0 => args[1]
                - args[0]
                + (condition.Op == Op.Less ? -hair : hair),
            _ => args[1] - args[0],
        };
    }
}
