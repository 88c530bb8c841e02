using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Ensembles;
using Kermack.Ensembles.Chance;
using Kermack.Language.Binding;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Questions.Gathering;

/// <summary>What is wanted of stochastic runs, as a job. After the measures that are shown come those that describe an outbreak.</summary>
internal sealed class ChanceJob
{
    public const string SizeName = "total new infections";

    private const int MostStemsMeasured = 4;

    /// <param name="plan">The model, the method and the seed.</param>
    /// <param name="runs">How many runs.</param>
    /// <param name="asked">The measures. Without any, those that a first look needs are taken.</param>
    /// <param name="grid">The times of the series.</param>
    /// <param name="gathered">The series to gather, which may be none.</param>
    public ChanceJob(RunPlan plan, long runs, List<(string Text, Expr Value)> asked, Grid grid, List<(string Name, Expr Value)> gathered)
    {
        (Outbreak, IsFirstLook, Grid) = (Outbreak.Of(plan), asked.Count == 0, grid);
        Measures = IsFirstLook ? FirstLook(plan.Model, Outbreak) : asked;
        List<Expr> all = Measures.ConvertAll(measure => measure.Value);
        if (Outbreak is { } outbreak)
        {
            all.AddRange([outbreak.Size, outbreak.DiedEarly, outbreak.IsSmall, .. IsFirstLook ? all.ConvertAll(outbreak.IfLarge) : []]);
        }

        plan = plan with
        {
            Measures = all,
            Grid = gathered.Count == 0 ? null : grid,
            Columns = gathered.ConvertAll(column => column.Value),
        };
        Job = new Job(plan, runs, Measures.ConvertAll(measure => measure.Text))
        {
            ColumnNames = gathered.ConvertAll(column => column.Name),
        };
    }

    public Job Job { get; }

    public Grid Grid { get; }

    /// <summary>Null for a model that is no epidemic.</summary>
    public Outbreak? Outbreak { get; }

    public bool IsFirstLook { get; }

    public List<(string Text, Expr Value)> Measures { get; }

    /// <summary>The measure whose histogram is drawn: the size of the outbreak, or else the first.</summary>
    public Expr? Histogrammed => Outbreak?.Size ?? Measures.FirstOrDefault().Value;

    /// <summary>The first kind of host gives the total, and the others are counted apart.</summary>
    public static string SizeNameOf(Caseload kind, int place) => place == 0 ? SizeName : $"new infections of {kind.Name}";

    public Extinction? ExtinctionIn(JobResult result) => Outbreak?.ExtinctionIn(result);

    /// <summary>Whether enough runs fizzled, and enough took off, for a 95% band over all of them to hold both kinds.</summary>
    public bool IsMixed(JobResult result) => Outbreak is not null && result.SummaryOf(Outbreak.IsSmall).Mean is > 0.025 and < 0.975;

    /// <summary>How many runs took off.</summary>
    public long CountLarge(JobResult result) =>
        Outbreak is not null && result.SummaryOf(Outbreak.IsSmall) is var small ? (long)Math.Round((1 - small.Mean) * small.Count) : 0;

    /// <summary>The measures of a first look, over the runs in which the outbreak took off.</summary>
    public Distribution[] OfLargeOutbreaks(JobResult result) =>
        Outbreak is { } outbreak && IsFirstLook ? [.. Measures.Select(measure => result.SummaryOf(outbreak.IfLarge(measure.Value)))] : [];

    private static List<(string Text, Expr Value)> FirstLook(Model model, Outbreak? outbreak)
    {
        List<(string Text, Expr Value)> Each(IEnumerable<string> stems, params string[] calls) =>
            [.. stems.SelectMany(stem => calls.Select(call => ($"{call}({stem})", Expr.Call(call, Expr.Symbol(stem)))))];

        Caseload[] kinds = outbreak?.Kinds ?? Caseload.Of(model).Kinds;
        return kinds.Length == 0
            ? Each(model.Stems.Take(2 * MostStemsMeasured), MeasureNames.Final, MeasureNames.Peak)
            :
            [
                .. Each(
                    model.Infection.Infected.Select(Family.StemOf).Distinct().Take(MostStemsMeasured),
                    MeasureNames.Peak,
                    MeasureNames.PeakTime
                ),
                .. kinds.Select(
                    (kind, at) => (SizeNameOf(kind, at), outbreak?.SizeIn(kind) ?? Expr.Call(MeasureNames.Total, kind.Incidence))
                ),
            ];
    }
}
