using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Stochastic;
using MathNet.Numerics.Statistics;

namespace Kermack.Inference.Particles;

/// <summary>
/// The likelihood at one set of values, from several independent filters. Their mean is still unbiased, and their scatter gives its
/// standard error.
/// </summary>
internal sealed class FilterReport
{
    public const int Filters = 10;

    // With fewer effective particles than this, a row's likelihood rests on a lucky few, and its error is understated.
    private const double FewestEffective = 5;

    // A larger standard error blurs differences that decide between models.
    private const double LargestError = 0.5;

    private readonly FilterPass[] _passes;
    private readonly ParticleModel _model;
    private readonly int[] _stops;

    private FilterReport(ParticleModel model, FilterPass[] passes, RowMoments[] moments)
    {
        (_model, _passes) = (model, passes);
        _stops = [.. Enumerable.Range(0, model.Stops.Length).Where(stop => model.Stops[stop].Observed.Length > 0)];
        Times = Array.ConvertAll(_stops, stop => model.Times[stop]);
        double[] sums = new double[passes.Length];
        Conditionals = new double[_stops.Length];
        foreach ((int at, int stop) in _stops.Index())
        {
            double before = LogMean(sums);
            sums = [.. sums.Zip(passes, (sum, pass) => sum + pass.Conditionals[stop])];
            Conditionals[at] = LogMean(sums) - before;
        }

        Effective = Array.ConvertAll(_stops, stop => passes.Average(pass => pass.Effective[stop]));
        LogLikelihood = LogMean(sums);

        // The jackknife: the scatter of the estimates that each leave one filter out.
        double[] without = [.. sums.Select((_, left) => LogMean([.. sums.Where((_, at) => at != left)]))];
        Error = Vectors.AreFinite(without) ? Math.Sqrt((Filters - 1) * without.PopulationVariance()) : double.PositiveInfinity;
        Series = [.. model.Experiment.Series.Select((_, series) => RowMoments.Fitted(moments, series))];
    }

    public required ChanceMethod Method { get; init; }

    public required double? Leap { get; init; }

    /// <summary>In each filter.</summary>
    public required int Particles { get; init; }

    public double LogLikelihood { get; }

    public double Error { get; }

    /// <summary>The times that have rows.</summary>
    public double[] Times { get; }

    /// <summary>The log-likelihood of the rows at each, given the earlier ones. They add up to the whole.</summary>
    public double[] Conditionals { get; }

    /// <summary>The effective number of particles at each, in one filter.</summary>
    public double[] Effective { get; }

    public List<FittedSeries> Series { get; }

    /// <summary>Whether more particles would make it trustworthy.</summary>
    public bool IsRough => !(Error <= LargestError) || Effective.Min() < FewestEffective;

    /// <exception cref="KermackException">The values allow no run, or a particle's run fails.</exception>
    public static FilterReport Of(ParticleModel model, double[] values, int particles, ulong seed, ParticleSetting setting)
    {
        RowMoments[] moments = new RowMoments[Filters];
        FilterPass[] passes = setting.Progress.Map(
            "Filtering",
            Filters,
            setting.Options.Threads,
            () => new ParticleFilter(model) { Stepping = setting.Progress.Step },
            (filter, at) =>
                filter.Run(values, particles, RandomStream.Branch(seed, at), isStrict: true, moments[at] = new RowMoments(filter)),
            Filters * model.Stops.Length
        );

        // The other particles would be a biased sample.
        return passes.Select(pass => pass.Failure).OfType<KermackException>().FirstOrDefault() is { } failure
            ? throw failure
            : new FilterReport(model, passes, moments)
            {
                Method = setting.Method,
                Leap = setting.Leap,
                Particles = particles,
            };
    }

    public static double LogMean(double[] logs) =>
        logs.Max() is var highest && double.IsFinite(highest) ? highest + Math.Log(logs.Average(log => Math.Exp(log - highest))) : highest;

    /// <exception cref="ComputationException">Every filter lost all its particles.</exception>
    public void RequireHit(Func<double, string> timeText, bool isSearched)
    {
        if (Array.FindIndex(Conditionals, double.IsNegativeInfinity) is >= 0 and int at)
        {
            (string rows, Place? place) = RowsAt(at, timeText);
            throw new ComputationException(
                Code.AllParticlesMiss,
                $"All {NumberText.Count((long)Filters * Particles)} particles miss {rows}{(isSearched ? ", at the best values that were found" : "")}. So no likelihood can be given.",
                "If the infection has died out in them, let cases come in from outside, or start with more. If the row is far from what the model can give, "
                    + $"check it, or allow more scatter, as with negbin and a small background in its mean. If it is only unlikely, give more {Mention.Particles}.",
                place
            );
        }
    }

    public IEnumerable<Diagnostic> Doubts(Func<double, string> timeText)
    {
        int worst = Array.IndexOf(Effective, Effective.Min()),
            lost = _passes.Count(pass => double.IsNegativeInfinity(pass.LogLikelihood));
        if (IsRough || lost > 0)
        {
            (string rows, Place? place) = RowsAt(worst, timeText);
            yield return Diagnostic.Warning(
                Code.FewParticles,
                $"The likelihood is rough: its standard error is {NumberText.Rounded(Error, 2)}, and {(lost > 0 ? $"{lost} of {Filters} filters lost every particle. Only" : "only")} "
                    + $"{NumberText.Rounded(Effective[worst], 2)} of {NumberText.Count(Particles)} particles count at {rows}.",
                $"Give more {Mention.Particles}. If that row is far from what the model gives, check it, or allow more scatter, as with negbin.",
                place
            );
        }
    }

    private (string Rows, Place? Place) RowsAt(int at, Func<double, string> timeText)
    {
        (ObservedSeries Series, int Row)[] rows = Array.ConvertAll(_model.Stops[_stops[at]].Observed, row =>
            (_model.Readings[row.Series].Series, row.At)
        );
        return (
            $"the row for {timeText(Times[at])} ({Printable.List(rows.Select(each => $"{each.Series.Name} = {NumberText.Rounded(each.Series.Values[each.Row])}"), most: 3)})",
            rows[0].Series.PlaceOf(rows[0].Row)
        );
    }
}
