using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Ensembles.Sweeps;

/// <summary>Values to be taken one after another.</summary>
internal sealed record Steps(long Count, Func<long, double> At)
{
    /// <summary>
    /// Equal gaps. Between decimal ends they are worked out in whole numbers, so 0.1..0.5:5 has 0.3 and not 0.30000000000000004.
    /// </summary>
    public static Steps Even(double first, double last, long count)
    {
        long gaps = Math.Max(count - 1, 1);
        for (double scale = 1; Math.Max(Math.Abs(first), Math.Abs(last)) * scale * gaps < 1e15 && scale <= 1e22; scale *= 10)
        {
            (double from, double to, double divisor) = (Math.Round(first * scale), Math.Round(last * scale), gaps * scale);
            if (from / scale == first && to / scale == last)
            {
                return new Steps(count, at => at == 0 ? first
                    : at == gaps ? last
                    : ((from * (gaps - at)) + (to * at)) / divisor);
            }
        }

        return new Steps(count, at => at == gaps ? last : first + ((last - first) / gaps * at));
    }

    /// <summary>Equal ratios.</summary>
    public static Steps Logarithmic(double first, double last, long count)
    {
        Steps exponents = Even(Math.Log10(first), Math.Log10(last), count);
        return new Steps(count, at => at == 0 ? first
            : at == count - 1 ? last
            : Math.Pow(10, exponents.At(at)));
    }
}

/// <summary>What one <c>--vary</c> asks for: steps, or a distribution to draw from, or for a name alone perhaps neither.</summary>
/// <param name="Name">As results call it.</param>
/// <param name="Targets">What takes the value: several where the name has a free index.</param>
internal sealed record Variation(string Name, IReadOnlyList<RunInput> Targets)
{
    public Steps? Steps { get; init; }

    public Prior? Prior { get; init; }

    /// <summary>The <c>fit</c> statement that it takes its prior from, if it does.</summary>
    public FittedValue? Stated { get; init; }

    /// <summary>How that prior follows other variations, if it does. Only the family of <see cref="Prior"/> then holds.</summary>
    public Tie? Tie { get; init; }

    /// <summary>Whether it was written as LO..HI, and so may also be cut into steps.</summary>
    public bool IsRange { get; init; }

    public bool IsLogarithmic { get; init; }

    /// <summary>The input of the runs, once <see cref="Install"/> has made it one.</summary>
    public RunInput Input { get; private init; } = Targets[0];

    /// <summary>Whether the model had one value for it, which it has kept.</summary>
    public bool HasOwnValue { get; private init; }

    public static double ValueOf(Model model, RunInput input) => model.AtStart()[Expr.Symbol(input.Target)];

    /// <summary>Makes each variation a value that can be set without changing the model's layout.</summary>
    /// <param name="model">The model.</param>
    /// <param name="variations">What is to vary.</param>
    /// <param name="indirectly">
    /// Whether each target is to follow a new parameter, so that a scenario's <c>a = a/2</c> still applies.
    /// </param>
    public static (Model Model, Variation[] Variations) Install(Model model, IReadOnlyList<Variation> variations, bool indirectly = false)
    {
        List<Definition> added = [];
        List<Assignment> changes = [];
        Variation Installed(Variation variation)
        {
            double[] own =
            [
                .. variation
                    .Targets.Select(target =>
                        target.IsInitial || model.Layout[target.Target].Role == Role.Parameter ? ValueOf(model, target) : double.NaN
                    )
                    .Distinct(),
            ];
            bool hasOwn = own is [var only] && double.IsFinite(only);
            Expr value = Expr.Number(hasOwn ? own[0] : variation.Steps?.At(0) ?? variation.Prior?.Quantile(0.5) ?? 1);
            RunInput input = variation.Targets[0];
            if (indirectly || variation.Targets.Count > 1)
            {
                input = new RunInput($"varied {variation.Name}") { Label = variation.Name };
                added.Add(new Definition(input.Target, value));
                value = Expr.Symbol(input.Target);
            }

            changes.AddRange(variation.Targets.Select(target => new Assignment(target.Target, value, target.IsInitial)));
            return variation with { Input = input, HasOwnValue = hasOwn };
        }

        Variation[] installed = [.. variations.Select(Installed)];
        Model host = added.Count == 0 ? model : Model.From(model.Parts with { Definitions = [.. model.Parts.Definitions, .. added] });
        host = host.With(changes);
        Diagnostic[] cutOff = [.. CutOff(model, variations), .. JointPriors.Circles(variations)];
        return (
            cutOff.Length == 0 ? host : Model.From(host.Parts with { Warnings = [.. host.Warnings, .. cutOff] }, host.Layout),
            installed
        );
    }

    // With beta = R_0*gamma, varying both beta and R_0 may leave R_0 with nothing to do.
    private static IEnumerable<Diagnostic> CutOff(Model model, IReadOnlyList<Variation> variations)
    {
        Dictionary<string, Variation> owners = [];
        foreach (Variation variation in variations)
        {
            variation.Targets.ToList().ForEach(target => owners[target.Target] = variation);
        }

        foreach (Variation variation in variations.Count > 1 ? variations : [])
        {
            HashSet<string> seen = [];
            List<string> sources = [];
            for (Stack<string> pending = new(variation.Targets.Select(target => target.Target)); pending.TryPop(out string? name);)
            {
                foreach (string read in model.MeaningAtStart(Expr.Symbol(name))?.Symbols().Where(seen.Add) ?? [])
                {
                    if (owners.TryGetValue(read, out Variation? owner) && owner != variation)
                    {
                        sources.Add(owner.Name);
                    }
                    else
                    {
                        pending.Push(read);
                    }
                }
            }

            if (sources.Count > 0)
            {
                yield return Diagnostic.Warning(
                    Code.VariedApart,
                    $"{variation.Name} is varied itself, so it no longer follows {Printable.List(sources.Distinct())} as the model says.",
                    $"To keep its formula, leave out the {Mention.Vary} of {variation.Name}."
                );
            }
        }
    }
}
