using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Binding;
using Kermack.Language.Lexing;
using Kermack.Language.Parsing;
using Kermack.Modeling;

namespace Kermack.Language.Reading;

/// <summary>Gives <c>fit</c> and <c>observe</c> statements their meaning, written out for each group.</summary>
internal sealed class DataReader(Scope scope, Binder binder, SourceText source, Problems problems)
{
    private readonly List<Target> _undefined = [];
    private readonly HashSet<string> _splines = [];

    /// <summary>A fitted parameter needs no first guess, so <c>fit</c> declares the names that nothing else does.</summary>
    public List<Statement> WithDeclarations(List<Statement> statements)
    {
        if (!statements.Exists(statement => statement is FitStatement))
        {
            return statements;
        }

        HashSet<string> declared = [.. statements.SelectMany(NamesDeclaredBy).OfType<Target>().Select(target => target.Name)];
        _undefined.AddRange(
            Items(statements).Select(item => item.Target).Where(target => target.Arguments is null && !declared.Contains(target.Name))
        );
        return [.. statements, new ParametersStatement(_undefined, default)];
    }

    /// <summary>The parts as they are once every fitted value has its first guess, so that none counts as missing.</summary>
    public static ModelParts Guessed(ModelParts parts, List<Statement> statements)
    {
        HashSet<string> names = [.. Items(statements).Select(item => item.Target.Name)];
        return parts with
        {
            Definitions =
            [
                .. parts.Definitions.Select(each =>
                    each.Value is null && (each.Column is not null || names.Contains(Modeling.Family.StemOf(each.Name)))
                        ? each with
                        {
                            Value = Expr.One,
                        }
                        : each
                ),
            ],
            Compartments =
            [
                .. parts.Compartments.Select(each =>
                    each.Initial is null && names.Contains(each.Stem) ? each with { Initial = Expr.One } : each
                ),
            ],
        };
    }

    public List<Observation> Observations(List<Statement> statements)
    {
        List<Observation> observations = [];
        binder.OwnCalls = [Observation.New, Observation.Total];
        foreach (ObserveStatement statement in statements.OfType<ObserveStatement>())
        {
            problems.Try(() => Observe(statement, observations));
        }

        binder.OwnCalls = [];
        return observations;
    }

    /// <summary>The model with its fitted values, whose bounds and priors may draw on its parameters.</summary>
    public Model WithFitted(Model model, List<Statement> statements)
    {
        Dictionary<string, (FittedValue Value, int FreeIndices)> fitted = [];
        _splines.UnionWith(model.Parts.Splines.Select(spline => spline.Name));
        foreach (FitItem item in Items(statements))
        {
            problems.Try(() => Fit(model, item, fitted));
        }

        // A name may be used by nothing but the prior of another, so this comes after those are read.
        foreach (Target unused in _undefined.Where(target => !binder.Used.Contains(target.Name) && target.Indices is null))
        {
            string? nearest = Spelling.Nearest(unused.Name, scope.AllNames.Where(name => name != unused.Name));
            problems.Add(
                source.Error(
                    unused.Span,
                    Code.UnknownName,
                    $"The model has no {unused.Name} to fit.",
                    nearest is null ? "Name one of its parameters." : $"Did you mean {nearest}?"
                )
            );
        }

        if (fitted.Count > 0)
        {
            model = Model.From(model.Parts with { Fitted = [.. fitted.Values.Select(entry => entry.Value)] }, model.Layout);

            // A bound may name a number from the data, and is then checked once that is known.
            if (model.Parts.Definitions.All(each => each.Column is null))
            {
                problems.Try(() => _ = model.Fitted);
            }
        }

        return model;
    }

    private static IEnumerable<FitItem> Items(List<Statement> statements) =>
        statements.OfType<FitStatement>().SelectMany(statement => statement.Items);

    public static IEnumerable<Target?> NamesDeclaredBy(Statement statement) =>
        statement switch
        {
            EquationStatement equation => equation.Sides.SkipLast(1).Select(Target.From),
            FlowStatement flow => [flow.Name, .. flow.Compartments],
            ParametersStatement parameters => parameters.Names,
            _ => [],
        };

    private void Fit(Model model, FitItem item, Dictionary<string, (FittedValue Value, int FreeIndices)> fitted)
    {
        Target target = item.Target;
        Place place = source.PlaceOf(target.Span);
        if (!scope.Declares(target.Name))
        {
            throw new InputException(
                Code.UnknownName,
                $"The model has no {target.Name} to fit.",
                $"It has {Printable.List(scope.AllNames.Distinct(), most: 20)}.",
                place
            );
        }

        if (target.Arguments is not null)
        {
            ChainReader.RequireStart(target, scope, binder, source);
        }

        var expansion = new Expansion(scope, place);
        Pattern name = expansion[ChainReader.TemplateOf(target, scope, binder, source)];
        Pattern[] numbers = [.. (item.Bounds ?? []).Concat(item.Prior?.Arguments ?? []).Select(number => expansion[Number(number)])];
        Array.ForEach(numbers, number => expansion.RequireOnly(number, name.Slots));
        ExprFold<double> value = model.AtStart();
        expansion.ForEach(name.Slots, null, () =>
        {
            if (name is MemberPattern { Slots.Length: > 0 } member && !member.Family.Members.ContainsKey(member.Key()))
            {
                return;
            }

            (string fittedName, Expr?[] built) = (name.Build()?.Name ?? "", Array.ConvertAll(numbers, number => number.Build()));
            Expr[] formulas = Array.ConvertAll(built, number => number ?? Expr.Number(double.NaN));

            // Formulas may name fitted values that have no first guess yet, so they are checked once all are known.
            FittedValue one = Array.Exists(formulas, formula => formula.Uses(Op.Symbol))
                ? Fitted(model, new FitItem(target, null, null), fittedName, [], false) with
                {
                    Written = new FitFormulas(formulas, item.Bounds is not null, (now, stated, isSigned) =>
                        Fitted(now, item, fittedName, stated, isSigned)
                    ),
                }
                : Fitted(model, item, fittedName, Array.ConvertAll(formulas, formula => value[formula]), false);
            if (!fitted.TryGetValue(one.Name, out var earlier) || name.Slots.Length < earlier.FreeIndices)
            {
                fitted[one.Name] = (one, name.Slots.Length);
            }
            else if (name.Slots.Length == earlier.FreeIndices)
            {
                throw new InputException(
                    Code.DefinedTwice,
                    $"{one.Name} is already fitted.",
                    "Put bounds and a prior in one statement: fit beta in 0..5 ~ normal(1, 1)",
                    place
                );
            }
        });
    }

    private Expr Number(Syntax syntax) =>
        syntax switch
        {
            { Word: "inf" or "Inf" or "infinity" } when !scope.Declares(syntax.Word) => Expr.Number(double.PositiveInfinity),
            SumSyntax { Terms: [(true, var only)] } => -Number(only),
            _ => binder.Definition(syntax),
        };

    private FittedValue Fitted(Model model, FitItem item, string target, double[] numbers, bool isSigned)
    {
        Place place = source.PlaceOf(item.Target.Span);
        Role? role = model.Layout.Find(target)?.Role;
        bool isInitial = role == Role.Compartment;
        bool isFree = role == Role.Parameter || _splines.Contains(target);
        if (isInitial ? item.Target.Arguments is null : !isFree || scope.Sizes.ContainsKey(target))
        {
            throw new InputException(
                Code.WrongTarget,
                $"{source.Quote(item.Target.Span)} is neither a free parameter nor an initial value, so it cannot be fitted.",
                isInitial ? $"Write fit {model.InitialName(target)}" : "Fit a parameter that it is made of.",
                place
            );
        }

        Prior? prior = item.Prior is null ? null : PriorOf(item.Prior, numbers[(item.Bounds?.Count ?? 0)..]);

        // A rate with a normal prior stays positive, unless the prior may be centred on zero or below, or bounds say otherwise.
        (double lower, double upper) =
            item.Bounds is not null ? (numbers[0], numbers[1])
            : prior is null || (prior is { Kind: PriorKind.Normal or PriorKind.Student, A: > 0 } && !isSigned)
                ? (0, double.PositiveInfinity)
            : (prior.Lower, prior.Upper);
        prior = prior?.Within(lower, upper) ?? (double.IsFinite(upper - lower) ? new Prior(PriorKind.Uniform, lower, upper) : null);
        if (!(lower < upper) || (item.Prior is not null && !(prior!.Lower < prior.Upper && prior.Mass > 0)))
        {
            throw new InputException(
                Code.BadBounds,
                $"The bounds and the prior leave {target} no room.",
                $"Write two numbers, the lower first, as in: {DataStatements.FitExample}",
                place
            );
        }

        return new FittedValue(
            isInitial ? model.InitialName(target) : target,
            target,
            isInitial,
            prior?.Lower ?? lower,
            prior?.Upper ?? upper,
            prior,
            place
        );
    }

    private Prior PriorOf(DistributionSyntax syntax, double[] numbers) =>
        Distributions.PriorKindOf(syntax, source) is var kind && Prior.Of(kind, numbers) is { IsProper: true } prior
            ? prior
            : throw Distributions.Improper(syntax, kind, source);

    private void Observe(ObserveStatement statement, List<Observation> observations)
    {
        (DistributionSyntax noise, Place place) = (statement.Noise, source.PlaceOf(statement.Span));
        NoiseKind kind = Distributions.NoiseKindOf(noise, source);
        if (noise.Arguments.Count < (kind == NoiseKind.Binomial ? 2 : 1) || noise.Arguments.Count > (kind == NoiseKind.Poisson ? 1 : 2))
        {
            throw source.Error(
                noise.Span,
                Code.BadDistribution,
                $"{noise.Name.Text} has the wrong number of arguments.",
                "Write normal(mean, sd), lognormal(median, sd), poisson(mean), negbin(mean, k) or binomial(trials, probability)."
            );
        }

        Dictionary<string, Expr> columns = statement
            .Headings.Distinct()
            .Select(Observation.ColumnSymbol)
            .ToDictionary(symbol => symbol.Name);
        var expansion = new Expansion(scope, place);

        // The number of trials is nearly always a column, so it needs no quotation marks.
        Pattern[] arguments =
        [
            .. noise.Arguments.Select(
                (argument, at) =>
                    expansion[
                        kind == NoiseKind.Binomial
                        && at == 0
                        && argument.Word is { } word
                        && !scope.Declares(word)
                        && !columns.ContainsKey(word)
                            ? Observation.ColumnSymbol(source[argument.Span])
                            : binder.FunctionBody(argument, columns)
                    ]
            ),
        ];
        int[] slots = [.. arguments.SelectMany(argument => argument.Slots).Distinct()];
        int bracket = statement.Column.LastIndexOf('[');
        Array.ForEach(arguments, argument => expansion.RequireOnly(argument, bracket > 0 ? slots : []));

        // The labels stand in the order of the heading's indices, whatever order the formula has them in.
        string[] written = statement.Column[(bracket + 1)..].TrimEnd(']').Split(',', StringSplitOptions.TrimEntries);
        int[] inHeading = [.. slots.OrderBy(slot => (uint)Array.IndexOf(written, expansion.NameOf(slot)))];
        expansion.ForEach(slots, null, () =>
        {
            string groups = string.Join(", ", inHeading.Select(slot => expansion.Sets[slot].Labels[expansion.Positions[slot]]));
            string column = slots.Length == 0 ? statement.Column : $"{statement.Column[..bracket]}[{groups}]";
            if (observations.Exists(other => other.Column == column))
            {
                throw new InputException(Code.DefinedTwice, $"{column} is already observed.", "Remove one of the two statements.", place);
            }

            if (arguments.Select(argument => argument.Build()).OfType<Expr>().ToArray() is var built && built.Length == arguments.Length)
            {
                observations.Add(
                    kind switch
                    {
                        NoiseKind.Binomial => new Observation(column, kind, built[1], built[0], place),

                        // Stan and R write the logarithm of the median.
                        NoiseKind.LogNormal when built[0].Op == Op.Log => new Observation(
                            column,
                            kind,
                            built[0].Args[0],
                            built.ElementAtOrDefault(1),
                            place
                        ),
                        _ => new Observation(column, kind, built[0], built.ElementAtOrDefault(1), place),
                    }
                );
            }
        });
    }
}
