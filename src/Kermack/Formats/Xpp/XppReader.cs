using System.Globalization;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Lexing;
using Kermack.Modeling;

namespace Kermack.Formats.Xpp;

/// <summary>Reads the ordinary differential equations of an XPPAUT file (Ermentrout, 2002), with XPPAUT's defaults.</summary>
internal sealed class XppReader
{
    private readonly SourceText _source;
    private readonly Problems _problems;
    private readonly XppNames _names;
    private readonly List<XppStatement> _statements;
    private readonly HashSet<(Expr Condition, string Parameter)> _parametersSet = [];

    private XppReader(SourceText source, Problems problems) =>
        (_source, _problems, _names, _statements) = (source, problems, new XppNames(source, problems), new XppLines(source).Read(problems));

    /// <exception cref="InputException">With all the errors in the text.</exception>
    public static Model Read(SourceText source) => Problems.Gather(problems => new XppReader(source, problems).Read());

    private Model? Read()
    {
        // What a refused line would have declared must not be reported as unknown as well.
        if (_problems.HasErrors)
        {
            return null;
        }

        Each(_names.Declare, XppKind.Equation, XppKind.Parameter, XppKind.Formula, XppKind.Function);
        Each(function => _names.Function(function), XppKind.Function);
        ModelParts parts = new() { IgnoresCase = true };
        _problems.Try(() => parts = Timed(parts));
        parts = WithEquations(parts);

        (List<ModelEvent> events, List<Scenario> scenarios) = ([], []);
        Each(global => events.Add(Event(global)), XppKind.Global);
        Each(set => scenarios.Add(Scenario(set)), XppKind.Set);
        if (parts.Compartments.Count == 0 && !_problems.HasErrors)
        {
            throw _source.Error(default, Code.NoCompartments, "The file has no differential equation.", "Write one as in: x'=-k*x");
        }

        if (_problems.HasErrors)
        {
            return null;
        }

        Model model = Model.From(
            parts with
            {
                Events = events,
                Scenarios = scenarios,
                Functions = _names.Functions,
                Warnings = _problems.All,
            }
        );
        return
            events.Find(change =>
                change.Trigger is Trigger.When { Condition: { Op: Op.Equal } exact }
                && model.Layout.Dependences()[exact] == Dependence.State
            )
                is { } doubt
            ? throw new InputException(
                Code.UnsupportedXpp,
                "XPPAUT's global 0 fires only if a step lands exactly on zero, and is supported only on time.",
                "Use the sign 1 or -1, or one event with each.",
                doubt.Place
            )
            : model;
    }

    private void Each(Action<XppStatement> read, params XppKind[] kinds) =>
        _statements.FindAll(statement => kinds.Contains(statement.Kind)).ForEach(statement => _problems.Try(() => read(statement)));

    private double? Plain(Span value) =>
        double.TryParse(_source[value], NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : null;

    private double Number(Span value) =>
        value.Start == value.End
            ? 0
            : Plain(value)
                ?? throw _source.Error(
                    value,
                    Code.InvalidXpp,
                    $"'{_source.Quote(value)}' is not a plain number, and XPPAUT would read only the digits that it starts with.",
                    "Write the number out. A parameter that is a formula has a line of its own, as in: !k=1/7"
                );

    private XppStatement Target(Span name, params XppKind[] kinds) =>
        _names.Find(_source[name]) switch
        {
            null => throw _names.Unknown(name),
            var found when kinds.Contains(found.Kind) => found,
            _ => throw _source.Error(
                name,
                Code.WrongTarget,
                $"{_source[name]} cannot be given a value here.",
                "Name a variable that has an equation."
            ),
        };

    private ModelParts WithEquations(ModelParts parts)
    {
        Dictionary<XppStatement, Expr> initials = [];
        Each(initial => initials[Target(initial.Name, XppKind.Equation)] = InitialValue(initial), XppKind.Initial);

        (List<Compartment> compartments, List<Definition> definitions) = ([], []);
        Each(
            each =>
                compartments.Add(
                    compartments.Count < Limits.Compartments
                        ? new Compartment(
                            _source[each.Name],
                            _names.Formula(each.Value),
                            initials.GetValueOrDefault(each, Expr.Zero),
                            _source.PlaceOf(each.Name)
                        )
                        : throw Language.Reading.ModelBuilder.TooManyCompartments(compartments.Count + 1, _source.PlaceOf(each.Name))
                ),
            XppKind.Equation
        );
        Each(
            each =>
                definitions.Add(
                    new Definition(
                        _source[each.Name],
                        each.IsListed ? Expr.Number(Number(each.Value)) : Fixed(each),
                        _source.PlaceOf(each.Name)
                    )
                ),
            XppKind.Parameter,
            XppKind.Formula
        );

        // XPPAUT keeps aux names apart, so "aux n=n" is the way to report a fixed quantity, and "P.E." is a name.
        List<string> outputs = [.. compartments.Select(compartment => compartment.Name)];
        var pool = new NamePool([.. _names.All, "t"], StringComparer.OrdinalIgnoreCase);
        Each(
            aux =>
            {
                (string name, Expr value) = (NamePool.Spelt(_source[aux.Name]), _names.Formula(aux.Value));
                bool isItself = value.Op == Op.Symbol && value.Name.Equals(name, StringComparison.OrdinalIgnoreCase);
                outputs.Add(
                    isItself ? value.Name
                    : pool.TryTake(name) ? name
                    : pool.Take(name + "_aux")
                );
                definitions.AddRange(isItself ? [] : [new Definition(outputs[^1], value, _source.PlaceOf(aux.Name))]);
            },
            XppKind.Aux
        );

        HashSet<string> only = new(StringComparer.OrdinalIgnoreCase);
        Each(each => only.Add(_source[each.Name]), XppKind.Only);
        return parts with
        {
            Compartments = compartments,
            Definitions = definitions,
            Outputs = [.. (outputs.Exists(only.Contains) ? outputs.Where(only.Contains) : outputs).Distinct()],
        };
    }

    private Expr InitialValue(XppStatement initial)
    {
        if (initial.IsListed || Plain(initial.Value) is not null)
        {
            return Expr.Number(Number(initial.Value));
        }

        _names.Warn(
            initial.Value,
            "The initial value is worked out here, but XPPAUT may take only the number that it starts with, or 0.",
            "Write a plain number to make the two agree."
        );
        return _names.Formula(initial.Value);
    }

    private Expr Fixed(XppStatement statement)
    {
        Expr value = _names.Formula(statement.Value);
        if (
            value
                .Symbols()
                .Select(_names.Find)
                .FirstOrDefault(used => used is { Kind: XppKind.Formula, IsDerived: false } && used.Name.Start > statement.Name.Start) is
            { } later
        )
        {
            _names.Warn(
                statement.Name,
                $"{_source[later.Name]} is defined further down, so XPPAUT would use a stale value of it here.",
                "Move its line up to make the two agree."
            );
        }

        return value;
    }

    private ModelParts Timed(ModelParts parts)
    {
        (double start, double total, double step, double stride) = (0, 20, 0.05, 1);
        foreach (XppStatement option in _statements.Where(statement => statement.Kind == XppKind.Option))
        {
            // XPPAUT knows an option by how its name starts, and a method by its first letter.
            (string name, string value) = (_source[option.Name].ToLowerInvariant(), _source[option.Value].ToLowerInvariant());
            bool Is(params string[] stems) => Array.Exists(stems, stem => name.StartsWith(stem, StringComparison.Ordinal));
            if (value.Length == 0 && (Is("t0", "total", "nout", "njmp") || name == "dt"))
            {
                throw _source.Error(
                    option.Name,
                    Code.InvalidXpp,
                    $"The option {name} lacks its value.",
                    "Write it as in: @ total=100, dt=0.5"
                );
            }

            start = Is("t0") ? Number(option.Value) : start;
            total = Is("total") ? Math.Abs(Number(option.Value)) : total;
            step = name == "dt" ? Number(option.Value) : step;
            stride = Is("nout", "njmp") ? Number(option.Value) : stride;
            if ((Is("meth") && value.StartsWith('d')) || Is("fold", "dll_"))
            {
                throw XppLines.Unsupported(_source, option.Name, Is("meth") ? "maps (meth=discrete) are" : $"option {name} is");
            }

            if (Is("meth") && value is ['e' or 'm' or 'b', ..])
            {
                _names.Warn(
                    option.Value,
                    $"The equations are solved accurately, and not by the method {value}.",
                    $"For a fixed step, add {Mention.Method.With("euler")} or heun, and {Mention.Step}."
                );
            }
            else if ((name is "range" or "poimap" or "stoch" || Is("trans")) && Plain(option.Value) != 0)
            {
                _names.Warn(
                    option.Name,
                    $"The option {name} is not carried out: the result is one whole run.",
                    "Measures take a window of time, as in peak(x, 100, 200)."
                );
            }
        }

        Expr end = Expr.Number(start + (step < 0 ? -total : total));
        return parts with { Start = Expr.Number(start), End = end, Spacing = (double)(decimal)Math.Min(Math.Abs(step * stride), 1e20) };
    }

    // Each assignment sees the new values of the variables before it, but parameters change only at the end.
    private ModelEvent Event(XppStatement global)
    {
        Expr level = _names.Formula(global.Value);
        (Expr left, Expr right) = level is { Op: Op.Sum, Args: [var first, { Op: Op.Negate } second] }
            ? (first, -second)
            : (level, Expr.Zero);
        Trigger.When trigger = Plain(global.Name) switch
        {
            1 => new Trigger.When(Expr.Apply(Op.LessOrEqual, right, left)) { SkipsStart = true },
            -1 => new Trigger.When(Expr.Apply(Op.LessOrEqual, left, right)) { SkipsStart = true },
            0 => new Trigger.When(Expr.Apply(Op.Equal, left, right)),
            _ => throw _source.Error(
                global.Name,
                Code.InvalidXpp,
                "The sign of a global event is 1, -1 or 0.",
                "Write it as in: global 1 x-1 {x=0}"
            ),
        };
        (Dictionary<string, Expr> variables, Dictionary<string, Assignment> assignments) = ([], []);
        foreach ((Span name, Span formula) in global.Members)
        {
            XppStatement target = _source[name].ToLowerInvariant() is "arret" or "out_put" or "no_interp"
                ? throw XppLines.Unsupported(_source, name, $"{_source[name]} in an event is")
                : Target(name, XppKind.Equation, XppKind.Parameter);
            var assignment = new Assignment(
                _source[target.Name],
                _names.Formula(formula).Substitute(variables),
                Place: _source.PlaceOf(name)
            );
            assignments[assignment.Target] = assignment;
            if (target.Kind == XppKind.Equation)
            {
                variables[assignment.Target] = assignment.Value;
            }
        }

        if (Plain(global.Name) == 0 && assignments.Values.Any(assignment => assignment.Value.Symbols().Any(assignments.ContainsKey)))
        {
            _names.Warn(
                global.Name,
                "The event is carried out once, but XPPAUT may carry it out twice.",
                "Give it values that do not depend on those that it changes."
            );
        }

        IEnumerable<string> used = assignments.Values.SelectMany(assignment => assignment.Value.Symbols());
        if (used.FirstOrDefault(name => _parametersSet.Contains((trigger.Condition, name))) is { } stale)
        {
            _names.Warn(
                global.Value,
                $"An event further up changes {stale} at the same moment. Its new value is used here, but XPPAUT would use the old one.",
                "Join the two events into one to make the two agree."
            );
        }

        _parametersSet.UnionWith(assignments.Keys.Except(variables.Keys).Select(name => (trigger.Condition, name)));
        var change = new ModelEvent("", trigger, [.. assignments.Values], _source.PlaceOf(global.Value));
        return change with { Label = Printable.Shortened(change.Heading(ExprPrinter.Plain.Print, withOptions: false)) };
    }

    private Scenario Scenario(XppStatement set)
    {
        List<Assignment> changes = [];
        foreach ((Span name, Span value) in set.Members)
        {
            if (_names.Find(_source[name]) is { Kind: XppKind.Equation or XppKind.Parameter } target && Plain(value) is double number)
            {
                changes.Add(
                    new Assignment(_source[target.Name], Expr.Number(number), target.Kind == XppKind.Equation, _source.PlaceOf(name))
                );
            }
            else if (_source[name].ToLowerInvariant() is not (['x' or 'y' or 'z', 'p' or 'l' or 'h' or 'm', ..] or "axes" or "nplot"))
            {
                _names.Warn(
                    name,
                    $"The scenario {_source.Quote(set.Name)} leaves out {_source[name]}.",
                    "A scenario gives numbers to parameters and initial values."
                );
            }
        }

        return new Scenario(_source[set.Name], changes, []);
    }
}
