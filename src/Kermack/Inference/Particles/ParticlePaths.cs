using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Forecasts;
using Kermack.Language.Binding;
using Kermack.Measures;
using Kermack.Simulation;
using Kermack.Stochastic;

namespace Kermack.Inference.Particles;

/// <summary>
/// A run given the data for each of some plausible values: the line of a particle that came through a filter at those values. Past the
/// last row the particles go on by chance.
/// </summary>
/// <param name="setting">The fit.</param>
/// <param name="draws">The values.</param>
/// <param name="count">The particles in each filter.</param>
internal sealed class ParticlePaths(ParticleSetting setting, double[][] draws, Func<int> count)
{
    // Lines of one filter share their early past, so each gives only this many.
    private const int LinesPerFilter = 4;

    // The numbers that one thread keeps of a pass: 400 MB.
    private const long MostKept = 50_000_000;

    private const int MostAttempts = 10;

    // A measure is read at this many times within the data, at as many after them, and at those that it names.
    private const int TimesOfMeasure = 500;

    /// <summary>For each draw and series, row after row, the centre and the spread.</summary>
    /// <param name="predicted">The model, perhaps under a scenario, and rows whose values are not read.</param>
    public double[][][] Rows(Experiment predicted) =>
        Traced(Prepared(predicted.Model, new ParticleQuestions(predicted.Series, [], [])), (lineages, line, _) => lineages.Rows(line));

    public double[][] Curves(Model model, CurvePlan plan)
    {
        ParticleModel particles = Prepared(
            model,
            new ParticleQuestions([], plan.Times, Subjects(plan.Columns.Select(column => column.Value)))
        );
        CurvePlan counted = plan with
        {
            Columns = [.. plan.Columns.Select(column => (column.Name, Counted(particles, column.Value, plan.Times[^1])))],
        };
        return Traced(particles, (lineages, line, values) => counted.Read(lineages.Run(line, values, setting.Options.Solver)));
    }

    /// <summary>A measure of each run up to a time; NaN where it has none.</summary>
    public double[] Measure(Model model, Expr measure, double end)
    {
        static IEnumerable<double> Even(double from, double to) =>
            Enumerable.Range(0, TimesOfMeasure).Select(at => double.Lerp(from, to, (double)at / TimesOfMeasure)).Append(to);
        double last = Math.Min(setting.Problem.Binding!.Last, end);
        MeasureCall[] calls = [.. measure.Nodes().Select(MeasureCall.Of).OfType<MeasureCall>()];
        Expr[] named = [.. calls.SelectMany(call => new[] { call.Time, call.Window?.From, call.Window?.To }).OfType<Expr>()];

        // Values and counted totals at fixed times need no others, which saves nearly all of the work.
        bool needsGrid =
            named.Any(time => time.Literal is null)
            || calls.Any(call => call.Kind is not (MeasureKind.Value or MeasureKind.Integral) || call.Subject.Uses(Op.Call));
        double[] grid = needsGrid ? [.. Even(model.Start, last), .. last < end ? Even(last, end) : []] : [model.Start, end];
        IEnumerable<double> own = named.Where(time => !time.Uses(Op.Call)).Select(time => model.AtStart()[time]);
        double[] times = [.. grid.Union(own.Where(time => time > model.Start && time < end)).Order()];
        ParticleModel particles = Prepared(model, new ParticleQuestions([], times, Subjects([measure])));
        Expr counted = Counted(particles, measure, end);
        return Traced(particles, (lineages, line, values) =>
            lineages.Run(line, values, setting.Options.Solver).Evaluator().Evaluate(counted)
        );
    }

    private static Expr[] Subjects(IEnumerable<Expr> asked) =>
        [
            .. asked
                .SelectMany(each => each.Nodes())
                .Select(MeasureCall.Of)
                .Where(call => call is { Kind: MeasureKind.Integral, Subject: var subject } && !subject.Uses(Op.Call))
                .Select(call => call!.Value.Subject),
        ];

    // A total is read off the compartment that counted it.
    private static Expr Counted(ParticleModel model, Expr asked, double end) =>
        new ExprFold<Expr>(
            (node, fold) =>
                MeasureCall.Of(node) is { Kind: MeasureKind.Integral } call
                && !call.Subject.Uses(Op.Call)
                && model.TotalOf(call.Subject) is var total
                    ? call.Window is var (from, to)
                        ? Expr.Call(MeasureNames.At, total, fold[to]) - Expr.Call(MeasureNames.At, total, fold[from])
                        : Expr.Call(MeasureNames.At, total, Expr.Number(end))
                    : node.MapArgs(fold)
        )[asked];

    private ParticleModel Prepared(Model model, ParticleQuestions asked) =>
        setting.ModelOf(setting.Problem.Experiments[0] with { Model = model }, asked);

    private T[] Traced<T>(ParticleModel model, Func<Lineages, int[], double[], T> read)
    {
        long numbers =
            (long)model.Stops.Length * (model.StateSize + model.Moved.Layout.Parameters.Length + (4 * model.Moved.Parts.Events.Count));
        int particles = (int)Math.Max(Math.Min(MostKept / numbers, count()), LinesPerFilter);
        T[][] found = setting.Progress.Map(
            "Tracing plausible runs",
            (draws.Length + LinesPerFilter - 1) / LinesPerFilter,
            setting.Options.Threads,
            () => new Lineages(new ParticleFilter(model)),
            (lineages, at) =>
            {
                (double[] values, var random) = (draws[at * LinesPerFilter], new RandomStream(setting.Seed(ParticleUse.Tracing), at));
                FilterPass? pass = Enumerable
                    .Range(0, MostAttempts)
                    .Select(_ => lineages.Filter.Run(values, particles, random.NextBits(), isStrict: true, lineages))
                    .FirstOrDefault(each => double.IsFinite(each.LogLikelihood));
                return pass is null ? []
                    : pass.Failure is { } failure ? throw failure
                    : Enumerable
                        .Range(0, LinesPerFilter)
                        .Select(_ => read(lineages, lineages.Of((int)random.NextBelow(particles)), values))
                        .ToArray();
            }
        );

        // Values whose filters all lose their particles are implausible after all, and others take their place. Many such would be a bias.
        T[] all = [.. found.SelectMany(each => each)];
        return all.Length >= 0.9 * draws.Length
            ? [.. draws.Select((_, at) => all[(int)((long)at * all.Length / draws.Length)])]
            : throw new ComputationException(
                Code.AllParticlesMiss,
                $"Too many filters of {NumberText.Count(particles)} particles lose them all, so no runs can be given for bands.",
                $"Give more {Mention.Particles}, or ask for fewer times with {Mention.Every}."
            );
    }
}
