using System.Diagnostics;
using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Simulation;

namespace Kermack.Stochastic.Leaping;

/// <summary>The length of a leap. Its bias is of the order of the step times the fastest rate per individual.</summary>
internal static class LeapStep
{
    private const double ChancePerStep = 0.01;
    private const double FewestSteps = 1_000;
    private const double MostSteps = 1_000_000;
    private const int TimesProbed = 7;
    private const int MostForcingsChecked = 16;

    /// <summary>
    /// A round step in which an individual has about one chance in a hundred of moving, and that cuts the run into a thousand to a
    /// million steps. Each step reads the same rates for all, so it must not depend on how one run turns out.
    /// </summary>
    public static double Default(Model model, double end)
    {
        double span = end - model.Start,
            step = Math.Clamp(ChancePerStep / FastestRate(model, end), span / MostSteps, span / FewestSteps);
        if (!(step > 0))
        {
            return 1;
        }

        int exponent = (int)Math.Floor(Math.Log10(step) + 1e-9);
        double Scaled(double figure) => exponent < 0 ? figure / Math.Pow(10, -exponent) : figure * Math.Pow(10, exponent);
        return Scaled(Array.Find([5.0, 2, 1], figure => figure == 1 || Scaled(figure) <= step * (1 + 1e-9)));
    }

    /// <summary>The highest rate per individual, at the start and with everybody spread evenly, as in the middle of an outbreak.</summary>
    public static double FastestRate(Model model, double end)
    {
        double[] start = Array.ConvertAll(model.Values.State, count => Math.Max(count, 1));
        double[] even = Array.ConvertAll(start, _ => 0.0);
        Array.Fill(even, start.Length == 0 ? 0 : start.Average());
        bool readsTime = model.Layout.Series.Count > 0 || (model.Layout.Ops & (1UL << (int)Op.Time)) != 0;
        double fastest = 0;
        for (int probe = 0; probe < (readsTime ? TimesProbed : 1); probe++)
        {
            foreach (double[] state in (double[][])[start, even])
            {
                ExprFold<double> value = Moment.Evaluator(
                    model,
                    model.Start + ((end - model.Start) * probe / TimesProbed),
                    state,
                    model.Values.Parameters
                );
                foreach (Modeling.Flow flow in model.Flows)
                {
                    // Births count where they are in proportion to those who are there, so only in the even state.
                    string? owner = flow.From
                        ?? (state == even && model.Layout.Dependences()[flow.Rate] == Modeling.Dependence.State ? flow.To : null);
                    double rate = owner is null ? 0 : value[flow.Rate] / state[model.Layout[owner].Index];
                    fastest = double.IsFinite(rate) ? Math.Max(fastest, rate) : fastest;
                }
            }
        }

        return fastest;
    }

    /// <summary>A warning where a step is long enough to bias the results plainly.</summary>
    public static Diagnostic? Doubt(Model model, double end, double step) =>
        FastestRate(model, end) is var rate && rate * step > 0.2 + 1e-9
            ? Diagnostic.Warning(
                Code.LongLeap,
                $"A leap of {NumberText.Rounded(step)} is long beside the fastest rate, {NumberText.Rounded(rate, 2)} per individual. "
                    + "Nobody moves twice in a leap, so stages last too long and outbreaks may be biased.",
                $"Compare with {Mention.Step.With(NumberText.Rounded(ChancePerStep / rate, 1))}, or with {Mention.Stochastic.With("exact")}."
            )
        : MissesForcing(model, end, step)
            ? Diagnostic.Warning(
                Code.LongLeap,
                $"A rate changes with time too quickly for a leap of {NumberText.Rounded(step)}, which reads it only in the middle.",
                $"Compare with {Mention.Step.With(NumberText.Rounded(step / 10))}, or with {Mention.Stochastic.With("exact")}."
            )
        : null;

    // Whether, for some smooth function of time in the rates, the middles of the leaps miss the leaps' means by 2% in all.
    private static bool MissesForcing(Model model, double end, double step)
    {
        double steps = Math.Floor((end - model.Start) / step);
        Expr[] forcings = steps is >= 1 and <= MostSteps ? SmoothForcings(model) : [];
        if (forcings.Length == 0)
        {
            return false;
        }

        var routine = new Routine(model.Layout, forcings, isHot: true);
        Kernel<double> kernel = routine.CreateKernel();
        int half = (int)Math.Clamp(100_000 / steps, 1, 100);
        double[] parameters = [.. model.Values.Parameters, 0],
            values = new double[forcings.Length];
        Debug.Assert(routine.Fits(state: 0, parameters.Length, values.Length), "A forcing reads no compartment.");
        double[] miss = [.. values],
            missed = [.. values],
            size = [.. values];
        for (int leap = 0; leap < steps; leap++)
        {
            for (int point = -half; point <= half; point++)
            {
                double time = model.Start + (step * (leap + 0.5 + (point / ((2.0 * half) + 1))));
                kernel(time, ref parameters[^1], ref parameters[0], ref values[0]);
                for (int i = 0; i < values.Length; i++)
                {
                    miss[i] += point == 0 ? -2 * half * values[i] : values[i];
                    size[i] += Math.Abs(values[i]);
                }
            }

            for (int i = 0; i < values.Length; i++)
            {
                (missed[i], miss[i]) = (missed[i] + Math.Abs(miss[i]), 0);
            }
        }

        return missed.Zip(size).Any(each => each.First > 0.02 * each.Second);
    }

    // Switches and series are left out, since a leap ends at each of their changes.
    private static Expr[] SmoothForcings(Model model)
    {
        if ((model.Layout.Ops & Expr.Time.Ops) == 0)
        {
            return [];
        }

        var isSmooth = new ExprFold<bool>(
            (node, smooth) =>
                node.Op == Op.Symbol
                    ? model.Layout[node.Name].Role == Modeling.Role.Parameter
                    : node.Op is Op.Number or Op.Time or (>= Op.Sum and <= Op.Tanh) && Array.TrueForAll(node.Args, arg => smooth[arg])
        );
        return
        [
            .. model
                .Layout.Inliner()[Expr.Sum(model.Flows.Select(flow => flow.Rate))]
                .Nodes(node => !isSmooth[node])
                .Where(node => isSmooth[node] && node.Uses(Op.Time))
                .Take(MostForcingsChecked),
        ];
    }
}
