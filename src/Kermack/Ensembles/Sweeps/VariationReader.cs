using System.Globalization;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Reading;
using Kermack.Modeling;

namespace Kermack.Ensembles.Sweeps;

/// <summary>Reads the text of one <c>--vary</c>.</summary>
internal sealed class VariationReader(Model model, string text)
{
    private const int MostVaried = 500;

    /// <exception cref="InputException">One cannot be read, or a value is varied twice.</exception>
    public static Variation[] ReadAll(Model model, IEnumerable<string> texts)
    {
        Variation[] all = [.. texts.Select(text => new VariationReader(model, text).Read())];
        if (all.SelectMany(each => each.Targets).GroupBy(target => target).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new InputException(Code.BadVariation, $"{twice.Key.NameIn(model)} is varied twice.", $"Give it one {Mention.Vary}.");
        }

        return all.Length <= MostVaried
            ? JointPriors.Tied(model, all)
            : throw Limits.Exceeded($"{all.Length} values are varied", $"{MostVaried}", "Vary fewer.");
    }

    /// <summary>The same, but with no texts it takes the priors of the model's <c>fit</c> statements.</summary>
    public static Variation[] ReadForSweep(Model model, IReadOnlyList<string> texts) =>
        texts.Count > 0 ? ReadAll(model, texts)
        : model.Parts.Fitted.Count > 0 ? JointPriors.Tied(model, Priors(model))
        : throw new InputException(
            Code.BadVariation,
            "A sweep needs something to vary.",
            $"Name it with its values, as in {Mention.Vary.With($"\"{model.Layout.Parameters.FirstOrDefault() ?? "b"}=0.1..0.5:41\"")}."
        );

    private static Variation[] Priors(Model model) =>
        [
            .. model.Fitted.Select(fitted =>
                With(
                    new Variation(fitted.Name, [new RunInput(fitted.Target, fitted.IsInitial)]) { Stated = fitted },
                    fitted.Prior
                        ?? throw new InputException(
                            Code.BadVariation,
                            $"{fitted.Name} has neither bounds nor a prior to draw from.",
                            $"Write fit {fitted.Name} in LO..HI, or name what is to vary with {Mention.Vary}.",
                            fitted.Place
                        )
                )
            ),
        ];

    private static Variation With(Variation variation, Prior? prior) =>
        variation with
        {
            Prior = prior,
            IsLogarithmic = prior?.Kind is PriorKind.LogUniform,
        };

    private Variation Read()
    {
        int sign = text.IndexOfAny(['=', '~']);
        Variation named = Named((sign < 0 ? text : text[..sign]).Trim());
        string rest = sign < 0 ? "" : text[(sign + 1)..].Trim();
        if (sign < 0)
        {
            FittedValue? stated = model.Fitted.Find(fitted => fitted.Name == named.Name);
            return With(named with { Stated = stated }, stated?.Prior);
        }

        if (text[sign] == '~' || rest.Contains("..", StringComparison.Ordinal))
        {
            return text[sign] == '~' ? With(named, Distribution(rest)) : Range(named, rest);
        }

        double[] list = rest.Length == 0 || rest.Contains(':') ? throw Wrong("it has neither a range nor a list") : Numbers(rest);
        return named with { Steps = new Steps(list.Length, at => list[at]) };
    }

    private Variation Named(string name)
    {
        if (name.Length == 0 || name.Contains("..", StringComparison.Ordinal))
        {
            throw Wrong("it needs a name and then = or ~");
        }

        // A parameter's value at the start is the parameter.
        RunInput[] targets =
        [
            .. Fragments
                .Changes(model, $"{name} = 0", Mention.Vary)
                .Select(change => new RunInput(change.Target, change.IsInitial && model.Layout[change.Target].Role != Role.Parameter)),
        ];
        return new Variation(targets is [var only] ? only.NameIn(model) : name, targets);
    }

    private Variation Range(Variation named, string rest)
    {
        List<string> pieces = [.. rest.Split(':', StringSplitOptions.TrimEntries)];
        bool isLog = pieces.Remove("log");
        if (
            pieces.Count > 2
            || pieces[0].Split("..", StringSplitOptions.TrimEntries) is not [{ Length: > 0 } left, { Length: > 0 } right]
            || rest.Contains("...", StringComparison.Ordinal)
            || Numbers(left) is not [var first]
            || Numbers(right) is not [var last]
        )
        {
            throw Wrong("a range is two numbers with .. between them");
        }

        if ((isLog && !(first > 0 && last > 0)) || !double.IsFinite(last - first))
        {
            throw Wrong(isLog ? "a logarithmic range must lie above zero" : "the range is too wide");
        }

        if (pieces.Count == 1)
        {
            var prior = new Prior(isLog ? PriorKind.LogUniform : PriorKind.Uniform, first, last);
            return first < last ? With(named, prior) with { IsRange = true } : throw Wrong("a range to draw from has its lower end first");
        }

        bool isCount =
            double.TryParse(pieces[1], NumberStyles.Float, CultureInfo.InvariantCulture, out double count) && double.IsInteger(count);
        if (!isCount || count < (first == last ? 1 : 2))
        {
            throw Wrong("the colon is followed by the number of values, which is whole and at least 2");
        }

        Job.RequireWithinLimit(count);
        Steps steps = isLog ? Steps.Logarithmic(first, last, (long)count) : Steps.Even(first, last, (long)count);
        return named with { Steps = steps, IsLogarithmic = isLog };
    }

    private Prior Distribution(string rest)
    {
        int bracket = rest.IndexOf('(');
        string name = rest[..Math.Max(bracket, 0)].Trim().Replace("_", "", StringComparison.Ordinal);
        if (!rest.EndsWith(')') || !name.All(char.IsAsciiLetter) || !Enum.TryParse(name, ignoreCase: true, out PriorKind kind))
        {
            throw Wrong($"the distributions are {Printable.List(Enum.GetNames<PriorKind>().Select(each => each.ToLowerInvariant()))}");
        }

        double[] numbers = Numbers(rest[(bracket + 1)..^1]);
        return numbers.Length == Prior.Arity(kind) && Prior.Of(kind, numbers) is { IsProper: true } prior
            ? prior
            : throw Wrong($"{name} takes {Prior.Needs(kind).TrimEnd('.')}");
    }

    // They may be arithmetic on the model's own values, as in b/2..2*b.
    private double[] Numbers(string list) =>
        [
            .. Fragments
                .List(model, list, Mention.Vary)
                .Select(item =>
                    !item.Value.Uses(Op.Call)
                    && model.Layout.Dependences()[item.Value] == Dependence.None
                    && model.AtStart()[item.Value] is var value
                    && double.IsFinite(value)
                        ? value
                        : throw Wrong($"{item.Text} is not a number")
                ),
        ];

    private InputException Wrong(string why) =>
        new(
            Code.BadVariation,
            $"{Mention.Vary} '{Printable.Shortened(text)}' cannot be used: {why}.",
            "Write it as in b=0.1..0.5:41, b=0.1..0.5, b=1e-4..1:41:log, b=0.1,0.2 or \"b~lognormal(-1, 0.5)\"."
        );
}
