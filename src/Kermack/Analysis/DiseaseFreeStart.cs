using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>
/// The linear map from a start to the one that it would be without the infection. Each population keeps its total, as all whom the
/// infection has affected rejoin its naive. Germs are removed. Everything else, such as predators and larvae, stays as it is.
/// </summary>
internal sealed class DiseaseFreeStart
{
    public DiseaseFreeStart(Model model)
    {
        var history = new InfectionHistory(model);
        int[] population = Populations.Of(model);
        string GroupOf(int at) => model.Compartments[at][model.Parts.Compartments[at].Stem.Length..];

        // A remainder takes its people back by itself, as they leave what is subtracted from it.
        HashSet<int> implied = [.. model.Infection.FromRemainders.Select(name => population[model.Layout[name].Index])];
        int[] naive = [.. history.Naive.Where(at => !implied.Contains(population[at])).Order()];
        ILookup<(int, string), int> ofGroup = naive.ToLookup(at => (population[at], GroupOf(at)));
        ILookup<int, int> ofPopulation = naive.ToLookup(at => population[at]);
        IEnumerable<int> Targets(int at) =>
            history.HoldsGerms(at) ? []
            : ofGroup[(population[at], GroupOf(at))] is var own && own.Any() ? own
            : ofPopulation[population[at]];
        Moves = [.. history.Affected.GroupBy(Targets).Select(move => new Move([.. move], [.. move.Key]))];
        DoubtfulMoves = [.. history.DoubtfulMoves()];
    }

    public Move[] Moves { get; }

    /// <summary>The flows that are taken for shedding here, although they may move hosts.</summary>
    public Link[] DoubtfulMoves { get; }

    /// <summary>Several targets share the arrivals in proportion to their own sizes.</summary>
    public void Apply(ReadOnlySpan<double> start, Span<double> state)
    {
        start.CopyTo(state);
        foreach ((int[] from, int[] to) in Moves)
        {
            (double affected, double naive) = (0, 0);
            foreach (int at in from)
            {
                (affected, state[at]) = (affected + start[at], 0);
            }

            foreach (int at in to)
            {
                naive += start[at];
            }

            foreach (int at in to)
            {
                state[at] +=
                    affected
                    * (
                        naive > 0 ? start[at] / naive
                        : at == to[0] ? 1
                        : 0
                    );
            }
        }
    }

    /// <summary>Positions in the state. Those without a target, such as germs in water, are simply emptied.</summary>
    internal sealed record Move(int[] From, int[] To);
}
