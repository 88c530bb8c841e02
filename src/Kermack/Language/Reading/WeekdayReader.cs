using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Binding;
using Kermack.Modeling;

namespace Kermack.Language.Reading;

/// <summary>Gives each column that is observed with <c>weekday()</c> seven factors, such as <c>cases_Mon</c>, whose mean is 1.</summary>
internal static class WeekdayReader
{
    // The factor that follows from the others must stay clear of zero, and midweek is the least likely to have no reports.
    private const string Following = "Wed";

    private static readonly string[] Days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

    // It has the mean 1, and reaches from a tenth to nearly three.
    private static readonly Prior UsualPrior = new(PriorKind.Gamma, 2, 2);

    /// <summary>The parts with the factors. One that the model defines itself keeps that definition.</summary>
    /// <exception cref="InputException">A factor's name is that of something else.</exception>
    public static ModelParts Declared(ModelParts parts, Scope scope, Binder binder)
    {
        List<Definition> definitions = [.. parts.Definitions];
        (Dictionary<string, string> stems, HashSet<string> taken) = ([], []);
        Observation WithFactors(Observation observation)
        {
            string column = Family.StemOf(observation.Column);
            string stem = stems[column] = stems.GetValueOrDefault(column) ?? MadeNames.Take(MadeNames.Plain(column), taken);
            string[] names = Array.ConvertAll(Days, day => $"{stem}_{day}");
            foreach ((string day, string name) in Days.Zip(names))
            {
                int at = definitions.FindIndex(each => each.Name == name && each.Kind == DefinitionKind.Written);
                Expr value =
                    day == Following
                        ? Expr.Sum([Expr.Number(Days.Length), .. names.Except([name]).Select(other => -Expr.Symbol(other))])
                        : Expr.One;
                if (at >= 0)
                {
                    definitions[at] = definitions[at] with { Value = definitions[at].Value ?? value };
                    continue;
                }

                definitions.Add(
                    !scope.Declares(name)
                        ? new Definition(name, value, observation.Place)
                        : throw new InputException(
                            Code.DefinedTwice,
                            $"{name} is a factor of weekday(), and something else too.",
                            "Give that another name.",
                            observation.Place
                        )
                );
            }

            binder.Used.UnionWith(names);
            return observation with { Weekdays = names };
        }

        bool Asks(Expr? formula) => formula?.Nodes().Any(node => node is { Op: Op.Call, Name: Observation.Weekday }) == true;
        Observation[] observations =
        [
            .. parts.Observations.Select(each => Asks(each.Centre) || Asks(each.Spread) ? WithFactors(each) : each),
        ];
        return parts with { Definitions = definitions, Observations = observations };
    }

    /// <summary>The model with each factor fitted, unless it is defined through other values or has a statement of its own.</summary>
    public static Model WithFitted(Model model)
    {
        FittedValue[] factors =
        [
            .. model
                .Parts.Observations.SelectMany(
                    each => each.Weekdays,
                    (each, name) =>
                        new FittedValue(name, name, false, 0, double.PositiveInfinity, UsualPrior, each.Place)
                        {
                            IsImplied = true,
                            HasUsualPrior = true,
                        }
                )
                .DistinctBy(factor => factor.Name)
                .Where(factor =>
                    (model.MeaningAtStart(factor.Symbol)!.Ops & Expansion.NamesAndTime) == 0
                    && !model.Parts.Fitted.Any(value => value.Name == factor.Name)
                ),
        ];
        return factors.Length == 0 ? model : Model.From(model.Parts with { Fitted = [.. model.Parts.Fitted, .. factors] }, model.Layout);
    }
}
