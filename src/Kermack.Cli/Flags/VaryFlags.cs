using System.CommandLine;
using Kermack.Algebra;
using Kermack.Cli.Commands;
using Kermack.Ensembles.Sweeps;
using Kermack.Language.Reading;
using Kermack.Modeling;

namespace Kermack.Cli.Flags;

/// <summary>What is varied over many runs, and what is measured in them.</summary>
internal sealed class VaryFlags(KermackCommand command, ModelFlags model, string help)
{
    private const int MostDefaultMeasures = 12;

    private readonly Option<string[]> _vary = command.Flag<string[]>("--vary", help, "NAME=VALUES");

    /// <summary>The model, in which each varied value acts just as it would after <c>--set</c>.</summary>
    public (Model Model, Variation[] Varied) Load(ParseResult call, Terminal terminal, Func<Model, string[], Variation[]> read)
    {
        Model plain = model.Changed(call, model.Read(call, terminal));
        (Model host, Variation[] varied) = Variation.Install(
            plain,
            read(plain, call.GetValue(_vary) ?? []),
            indirectly: model.Scenarios(call).Length > 0
        );
        return (model.UnderScenarios(call, host, varied.SelectMany(each => each.Targets).Select(target => target.Target)), varied);
    }

    /// <summary>Where no measure is asked for: the peak of the last infected stage, and the end of each compartment.</summary>
    public static List<(string Text, Expr Value)> DefaultMeasures(Model model) =>
        [
            .. model
                .Infection.Infected.Select(Family.StemOf)
                .TakeLast(1)
                .Select(name => $"peak({name})")
                .Concat(model.Stems.Select(name => $"final({name})"))
                .Take(MostDefaultMeasures)
                .Select(text => (text, Fragments.Measure(model, text, "--measure"))),
        ];
}
