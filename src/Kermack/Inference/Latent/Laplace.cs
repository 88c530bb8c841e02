using Kermack.Algebra;
using Kermack.Inference.Gradients;
using Kermack.Inference.Search;
using Kermack.Modeling;

namespace Kermack.Inference.Latent;

/// <summary>
/// Integrates the scores of draws and tied values out of the likelihood by Laplace's method: their cost is taken to be quadratic around
/// its minimum, which Gauss-Newton steps find. That is exact for a linear model with normal draws and noise. It belongs to one thread.
/// </summary>
internal sealed class Laplace(Likelihood likelihood, Ties ties, StatedPriors priors)
{
    // The scores are then within a thousandth of a deviation of the mode.
    private const double Settled = 1e-7;

    // Where the solver's own error stops the steps, the mode counts as found if no more than this was still promised.
    private const double Roughness = 1e-2;

    // The stand-in for the data has done its work once a step promises less.
    private const double NearEnough = 0.5;

    private const int MostSteps = 200;
    private const double LeastShare = 1e-4;

    // A step must gain this share of what it promises, which also halves the steps that overshoot from side to side.
    private const double SufficientGain = 0.25;

    // The mode at a shifted axis is followed until this share of its shift is left.
    private const double LeftOfShift = 0.03;
    private const int MostRefinements = 8;

    // A difference over less than this, or than the root of the solver's tolerance, would show the solver's error.
    private const double LeastShift = 1e-4;

    private Deviation[] UnknownDeviations =>
        field ??= [
            .. likelihood.Problem.Unknowns.Select(unknown =>
                unknown.Scale == Scale.Linear
                || unknown is { Tie.PriorFollows: true, Prior: Prior { Kind: PriorKind.Normal or PriorKind.Student } }
                    ? Deviation.Linear
                    : Deviation.Bounded
            ),
        ];

    // The compartments of an epidemic change by factors. Its totals are subtracted from each other, and so must stay linear.
    private Deviation[] SlotDeviations
    {
        get
        {
            if (field is null)
            {
                (Slots slots, Model model) = (likelihood.Recorded.Code.Slots, likelihood.Problem.Experiments[0].Model);
                string[] names = likelihood.Recorded.Code.Plain.System.Layout.Compartments;
                HashSet<string> drawn = [.. Draws.In(model).Select(each => each.Target)];
                field = new Deviation[slots.Count];
                UnknownDeviations.CopyTo(field, slots.States);
                for (int state = 0; state < slots.States && likelihood.Problem.Binding?.Model.Infection.Infected.Count > 0; state++)
                {
                    field[state] =
                        model.Layout.Find(names[state]) is null || drawn.Contains(names[state]) ? Deviation.Linear : Deviation.Logarithmic;
                }

                // What is only ever drawn as a lognormal changes by factors too. Measured linearly, it would pull the later draws down.
                foreach (IGrouping<string, Assignment> draws in Draws.In(model).GroupBy(each => each.Target))
                {
                    if (
                        slots.Of(Expr.Symbol(draws.Key)) is >= 0 and int slot
                        && draws.All(each => Draws.KindOf(each.Value) == PriorKind.LogNormal)
                    )
                    {
                        field[slot] = Deviation.Logarithmic;
                    }
                }
            }

            return field;
        }
    }

    /// <summary>The cost with the scores integrated out; infinite where their mode is not found.</summary>
    /// <param name="axes">The values of what is not drawn.</param>
    /// <param name="near">A mode at other axes, to start from.</param>
    /// <param name="withSlopes">Whether the gradient must be complete. Otherwise it lacks the slope of Laplace's correction.</param>
    public Point Marginal(double[] axes, Mode? near, bool withSlopes)
    {
        Mode? found = Find(axes, near),
            mode = withSlopes && found is not null ? Refined(axes, found) : found;
        double[] gradient = [.. mode?.ByAxes.Gradient ?? new double[axes.Length]];
        double shift = Math.Max(LeastShift, Math.Sqrt(likelihood.Options.RelativeTolerance ?? 0));

        // The correction's slope needs second derivatives of the run, so it is a difference. Both sides take the same steps from the same
        // start, and the error that is left in the mode cancels.
        for (int axis = 0; axis < axes.Length && withSlopes && mode is not null; axis++)
        {
            (Unknown own, double[] shifted) = (ties.Axes[axis], [.. axes]);
            double step = shift * own.Stretch(axes[axis]);
            shifted[axis] += axes[axis] + step > own.Upper ? -step : step;
            gradient[axis] += ((Refined(shifted, found!)?.Correction ?? double.NaN) - mode.Correction) / (shifted[axis] - axes[axis]);
        }

        return mode is null || !Vectors.AreFinite(gradient)
            ? new Point(axes, new double[axes.Length], new double[axes.Length * axes.Length]) { Cost = double.PositiveInfinity }
            : new Point(axes, gradient, [.. mode.ByAxes.Curvature])
            {
                Cost = mode.MarginalCost,
                Values = mode.Run.Values,
                Mode = mode,
            };
    }

    /// <summary>Makes a run. With draws in events it is then the likelihood's recorded one.</summary>
    public DrawnRun Run(double[] axes, ScoreChoice choice)
    {
        (double squares, List<double> scores) = (0, []);
        double Noted(int number, Scored from, double[] slots)
        {
            double score = choice(number, from, slots);
            squares += score * score;
            if (number >= 0)
            {
                scores.AddRange(Enumerable.Repeat(double.NaN, Math.Max(number + 1 - scores.Count, 0)));
                scores[number] = score;
            }

            return score;
        }

        Placement placement = ties.Place(axes, Noted);
        double cost =
            !Vectors.AreFinite(placement.Values) ? double.PositiveInfinity
            : likelihood.Problem.HasDraws ? likelihood.Record(placement.Values, Noted)
            : likelihood.Cost(placement.Values);
        cost += priors.Cost(placement.Values);
        return new DrawnRun(
            placement,
            [.. placement.Values, .. scores],
            cost,
            double.IsNaN(squares) ? double.PositiveInfinity : cost + (squares / 2)
        );
    }

    // The values that one event draws wait in slots that all events share.
    private Deviation[] DeviationsIn(DrawEntry entry)
    {
        Deviation[] own = [.. SlotDeviations];
        foreach (RecordedDraw draw in entry.Draws.Where(draw => draw.From.Kind == PriorKind.LogNormal))
        {
            own[draw.Slot] = Deviation.Logarithmic;
        }

        return own;
    }

    private Mode? Find(double[] axes, Mode? near)
    {
        if (
            near is not null
            && Descend(Weighed(LatentCosts.Observed, axes, near.Choice(1), near), LatentCosts.Observed, Settled) is { } warm
        )
        {
            return warm;
        }

        double First(int number, Scored from, double[] slots) =>
            number < 0 && !double.IsNaN(likelihood.Problem.Unknowns[~number].Own)
                ? from.Distribution?.ScoreOf(likelihood.Problem.Unknowns[~number].Guess) ?? 0
                : 0;
        Mode? rough = Weighed(LatentCosts.Rough, axes, First, null);
        rough = Descend(rough, LatentCosts.Rough, NearEnough) ?? rough;
        return Descend(Weighed(LatentCosts.Observed, axes, rough?.Choice(0) ?? First, null), LatentCosts.Observed, Settled);
    }

    private Mode? Descend(Mode? mode, RowCost rows, double tolerance)
    {
        for (int steps = 0; mode is not null && mode.Gain >= tolerance; steps++)
        {
            Mode? next = null;
            for (double share = Math.Min(2 * mode.Share, 1); next is null && share > LeastShare && steps < MostSteps; share /= 2)
            {
                double promised = share * (2 - share) * mode.Gain;
                next = Weighed(rows, mode.Axes, mode.Choice(share), mode, mode.Run.Cost - (SufficientGain * promised)) is { } taken
                    ? taken with
                    {
                        Share = share,
                        Contraction = Math.Sqrt(taken.Gain / mode.Gain),
                    }
                    : null;
                share = next is null && mode.Gain < Roughness && share < 0.2 ? 0 : share;
            }

            if (next is null)
            {
                return mode.Gain < Roughness ? mode : null;
            }

            mode = next;
        }

        return mode;
    }

    private Mode? Refined(double[] axes, Mode from)
    {
        int steps = (int)Math.Clamp(Math.Ceiling(Math.Log(LeftOfShift) / Math.Log(Math.Min(from.Contraction, 0.9))), 2, MostRefinements);
        Mode? mode = from;
        for (int step = 0; step < steps && mode is not null; step++)
        {
            mode = Weighed(LatentCosts.Observed, axes, mode.Choice(step == 0 ? 1 : from.Share), from);
        }

        return mode;
    }

    // Makes a run and the quadratic cost around it, unless it costs more than a limit.
    private Mode? Weighed(RowCost rows, double[] axes, ScoreChoice choice, Mode? earlier, double limit = double.MaxValue)
    {
        likelihood.Rows.StandIn = rows;
        try
        {
            DrawnRun run = Run(axes, choice);
            if (!(run.Cost <= limit))
            {
                return null;
            }

            Dictionary<int, Guide> guides = [];
            Quadratic cost =
                likelihood.Problem.HasDraws
                    ? Smoother.Sweep(likelihood.Recorded, likelihood.Rows.Terms[0], (entry, draw, later) =>
                        guides[draw.Number] = new(draw, later, DeviationsIn(entry))
                    )
                : likelihood.At(run.Placement.Values) is { Cost: < double.PositiveInfinity } point ? Quadratic.Of(point)
                : new Quadratic([.. run.Placement.Values.Select(_ => double.NaN)], new double[run.Values.Length * run.Values.Length]);
            priors.AddTo(cost, run.Placement.Values);
            Quadratic byAxes = ties.ByAxes(run.Placement, cost, draw => guides[draw.Number] = new(draw, cost, UnknownDeviations));
            var mode = new Mode(axes, run, guides, byAxes) { Contraction = earlier?.Contraction ?? 0, Share = earlier?.Share ?? 1 };
            return double.IsFinite(mode.MarginalCost) && Vectors.AreFinite(byAxes.Curvature) ? mode : null;
        }
        finally
        {
            likelihood.Rows.StandIn = null;
        }
    }
}
