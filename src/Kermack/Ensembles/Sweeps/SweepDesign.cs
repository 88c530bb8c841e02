using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Ensembles.Chance;
using Kermack.Modeling;
using Kermack.Simulation;
using Kermack.Stochastic;
using MathNet.Numerics.Statistics;

namespace Kermack.Ensembles.Sweeps;

/// <summary>Every combination of the steps, the last changing fastest, and at each of them the same sample of what is drawn.</summary>
internal sealed class SweepDesign : IDesign
{
    private const long DefaultSample = 1024;
    private const long DefaultRepeats = 100;

    private readonly UnitSample? _sample;
    private readonly int _drawn;
    private readonly JointPriors _joint;

    /// <param name="variations">What varies, installed in the model.</param>
    /// <param name="sampling">How to draw, if the user said.</param>
    /// <param name="runs">The runs for each combination, if the user said.</param>
    /// <param name="isStochastic">Whether runs with the same values differ.</param>
    /// <param name="seed">Asked for only if something is drawn.</param>
    /// <exception cref="InputException">These do not fit each other.</exception>
    public SweepDesign(Variation[] variations, Sampling? sampling, long? runs, bool isStochastic, Func<ulong> seed)
    {
        if (Array.Find(variations, each => each is { Steps: null, Prior: null }) is { } bare)
        {
            throw new InputException(
                Code.BadVariation,
                $"{bare.Name} has no values to take.",
                $"Give them, as in {Mention.Vary.With($"\"{bare.Name}=0.1..0.5:41\"")}."
            );
        }

        bool wantsGrid =
            sampling is null
            && runs is null
            && variations.Length <= 2
            && Array.TrueForAll(variations, each => each.Prior is null || each.IsRange);
        Variations = wantsGrid ? Array.ConvertAll(variations, each => InSteps(each, variations.Length == 1 ? 101 : 41)) : variations;
        _joint = new JointPriors(Variations);
        _drawn = Variations.Count(each => each.Prior is not null);
        if (_drawn == 0 && (sampling is not null || (runs is not null && !isStochastic)))
        {
            throw new InputException(
                Code.BadVariation,
                $"{(sampling is null ? Mention.Runs : Mention.Sample)} is for drawing from ranges, but every {Mention.Vary} lists its values.",
                "Leave it out, or give a range without a count, as in b=0.1..0.5"
            );
        }

        Repeats = runs
            ?? (
                _drawn > 0 ? DefaultSample
                : isStochastic ? DefaultRepeats
                : 1
            );
        Job.RequireWithinLimit(Variations.Aggregate((double)Repeats, (product, each) => product * (each.Steps?.Count ?? 1)));
        Runs = Variations.Aggregate(Repeats, (product, each) => product * (each.Steps?.Count ?? 1));
        Sampling = _drawn == 0 ? null : sampling ?? Ensembles.Sampling.Sobol;
        _sample = Sampling is { } kind ? UnitSample.Of(kind, _drawn, Repeats, seed()) : null;
    }

    public Variation[] Variations { get; }

    /// <summary>Null where nothing is drawn.</summary>
    public Sampling? Sampling { get; }

    /// <summary>The runs at each combination of steps.</summary>
    public long Repeats { get; }

    public long Runs { get; }

    /// <summary>Refuses values that the model as a whole cannot take, judging by the first run and the last.</summary>
    /// <exception cref="InputException">They break a stated total, or move the times of the series.</exception>
    public static Job Checked(Job job)
    {
        (Model model, double[] inputs) = (job.Plan.Model, new double[job.Plan.Inputs.Count]);
        bool couldMove = job.Plan.Grid is not null && (model.Parts.Start.Uses(Op.Symbol) || model.Parts.End?.Uses(Op.Symbol) == true);
        bool hasTotals = model.Parts.Totals.Count > 0 || model.Parts.Definitions.Any(definition => definition.Initial is not null);
        foreach (long run in couldMove || hasTotals ? new[] { 0, job.Runs - 1 } : [])
        {
            job.Design!.Fill(run, inputs);
            Model changed = job.Plan.ModelAt(inputs);
            if (couldMove && (changed.Start != model.Start || (job.Plan.Options.Until is null && changed.End != model.End)))
            {
                throw new InputException(
                    Code.BadVariation,
                    "The runs do not cover the same times, so their curves cannot be gathered.",
                    $"Ask for measures, or give {Mention.Until}."
                );
            }
        }

        return job;
    }

    /// <summary>The job of these runs, as yet without series.</summary>
    /// <exception cref="InputException">The model lacks a value, or the options do not suit the method.</exception>
    public Job JobOf(
        Model model,
        SimulationOptions options,
        List<(string Text, Expr Value)> measures,
        ChanceMethod? chance,
        Func<ulong> seed
    )
    {
        model.Values.RequireComplete();
        var job = Job.Of(model, options, Variations.Select(each => each.Input), measures, this, Runs);
        if (chance is not { } method)
        {
            options.Check(model);
            return job;
        }

        ChanceEngine.Check(model, options, method);
        return job with { Plan = job.Plan with { Chance = method, Seed = seed() } };
    }

    public void Fill(long first, Span<double> inputs)
    {
        Span<double> shares = stackalloc double[_drawn];
        for (int start = 0; start < inputs.Length; start += Variations.Length)
        {
            (long combination, long draw) = Math.DivRem(first++, Repeats);
            _sample?.Fill(draw, shares);
            for (int at = Variations.Length - 1, share = _drawn; at >= 0; at--)
            {
                if (Variations[at].Steps is { } steps)
                {
                    (combination, long step) = Math.DivRem(combination, steps.Count);
                    inputs[start + at] = steps.At(step);
                }
                else
                {
                    inputs[start + at] = Variations[at].Tie is null ? Variations[at].Prior!.Quantile(shares[--share]) : shares[--share];
                }
            }

            _joint.Draw(inputs.Slice(start, Variations.Length));
        }
    }

    /// <summary>The quantiles of a drawn value. Those of one that follows others are taken from some of the runs.</summary>
    public Func<double, double> QuantilesOf(int at)
    {
        if (Variations[at].Tie is null)
        {
            return Variations[at].Prior!.Quantile;
        }

        // The draws are taken in their order, which keeps them even, and spread over the combinations of steps.
        (long count, double[] inputs, List<double> drawn) = (Math.Min(Runs, DefaultSample), new double[Variations.Length], []);
        for (long each = 0; each < count; each++)
        {
            Fill((each * (Runs / Repeats) / count * Repeats) + (each % Repeats), inputs);
            drawn.Add(inputs[at]);
        }

        double[] sorted = [.. drawn.Where(double.IsFinite).DefaultIfEmpty().Order()];
        return share => SortedArrayStatistics.Quantile(sorted, share);
    }

    private static Variation InSteps(Variation variation, int count) =>
        variation.Prior is not Prior range
            ? variation
            : variation with
            {
                Prior = null,
                Steps = variation.IsLogarithmic ? Steps.Logarithmic(range.A, range.B, count) : Steps.Even(range.A, range.B, count),
            };
}
