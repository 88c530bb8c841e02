using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Inference.Data;

/// <summary>
/// Writes the reporting delays and weekday effects of observations out as compartments, events and formulas. Only the runs that are compared
/// with data have them, so they disturb no other question about the model.
/// </summary>
internal sealed class Reporting
{
    // Shares that were rounded to two figures may miss 1 by this much.
    private const double RoundedShares = 0.02;

    // An empty chain fills like a high power of time, which takes a thousand steps to follow to a relative tolerance. So errors below this
    // share of a person go unseen.
    private const double Unseen = 1e-12;

    // The chain starts with this share of a person, which keeps the first expected counts clear of those errors, and so above zero.
    private const double Trace = 1e-8;

    private readonly Model _model;
    private readonly Model _guessed;

    // One person, or the smallest initial value where that is less, as in a model of fractions.
    private readonly double _person;
    private readonly List<Compartment> _compartments = [];
    private readonly List<Definition> _definitions = [];
    private readonly List<Assignment> _once = [];
    private readonly List<Assignment> _daily = [];
    private readonly Dictionary<Expr, Expr> _reported = [];
    private readonly Dictionary<Expr, DelayShape> _shapes = [];

    /// <param name="model">The model, with the date of t = 0 if there is one.</param>
    /// <param name="guessed">The same at its first guesses.</param>
    /// <param name="series">One for each observation.</param>
    /// <exception cref="InputException">A delay is impossible, or rows with a weekday effect are not daily.</exception>
    public Reporting(Model model, Model guessed, ObservedSeries[] series)
    {
        (_model, _guessed) = (model, guessed);
        _person = guessed.Values.State.Select(Math.Abs).Where(size => size > 0).Append(1).Min();
        Series = [.. series.Zip(model.Parts.Observations, WrittenOut)];
        Model =
            _reported.Count == 0
                ? model
                : Model.From(
                    model.Parts with
                    {
                        Compartments = [.. model.Parts.Compartments, .. _compartments],
                        Definitions = [.. model.Parts.Definitions, .. _definitions],
                        Events = [.. model.Parts.Events, .. Events()],
                    }
                );
    }

    public Model Model { get; }

    public ObservedSeries[] Series { get; }

    public List<Diagnostic> Warnings { get; } = [];

    /// <summary>The absolute tolerance that the runs need, if any.</summary>
    public double? Floor => _shapes.Count == 0 ? null : Unseen * _person;

    /// <summary>The length of the model's unit of time in days.</summary>
    public static double Days(Model model, Place? place) =>
        TimeUnits.InDays(model.TimeUnit)
        ?? throw new InputException(
            Code.BadDate,
            $"Weekdays and daily shares need the length of the model's unit, {model.TimeUnit}, which is not known.",
            "Use days, weeks, months or years.",
            place
        );

    private IEnumerable<ModelEvent> Events()
    {
        if (_once.Count > 0)
        {
            yield return new ModelEvent("at the start", new Trigger.At([_model.Parts.Start]), _once);
        }

        if (_daily.Count > 0)
        {
            var day = Expr.Number(1 / Days(_model, null));
            yield return new ModelEvent(
                "every day",
                new Trigger.Every(day, Expr.Apply(Op.Floor, _model.Parts.Start / day) * day, null),
                _daily
            );
        }
    }

    // A long formula in parameters is worked out once, by an event, and not at every step.
    private Expr Kept(string name, Expr value)
    {
        if (value.Literal is not null)
        {
            return value;
        }

        _definitions.Add(new Definition(name, Expr.Zero));
        _once.Add(new Assignment(name, value));
        return Expr.Symbol(name);
    }

    private ObservedSeries WrittenOut(ObservedSeries series, Observation observation)
    {
        Weekdays.RequireWholeWeek(_model, observation, series.Times);
        Warnings.AddRange(Weekdays.LongRows(_model, observation, series));
        Expr? Written(Expr node) =>
            node switch
            {
                { Op: Op.Call, Name: Observation.Weekday } => Weekdays.Factor(_model, observation),
                { Op: Op.Call, Args: [var subject, { Word: Observation.After, Args: [var delay] }] } => node.WithArgs([
                    Reported(subject, delay, observation.Place),
                ]),
                _ => null,
            };
        ObservedSeries written = series with { Centre = series.Centre.Replace(Written), Spread = series.Spread?.Replace(Written) };
        Warnings.AddRange(
            series
                .Centre.Nodes()
                .Where(node => node.Word == Observation.After)
                .SelectMany(node => Early(series, node.Args[0], observation.Place))
                .Take(1)
        );
        return written;
    }

    // Under a steady flow from the start, the rows of the first half of a mean delay hold a tenth or so of what the later ones do.
    private IEnumerable<Diagnostic> Early(ObservedSeries series, Expr delay, Place? place)
    {
        const double Suspect = 0.4;
        ExprFold<double> guess = _guessed.AtStart();
        double mean = delay.IsList
            ? delay.Args.Select((share, days) => days * guess[share]).Sum() / Days(_model, place)
            : guess[delay.Args[0].Args[0]];
        double Level(double from, double to) =>
            series
                .Values.Where((_, row) => (series.Times[row] - _guessed.Start) / mean is var age && age > from && age <= to)
                .DefaultIfEmpty(double.NaN)
                .Average();
        if (Level(0, 0.5) > Suspect * Level(0.5, 2))
        {
            yield return Diagnostic.Warning(
                Code.ReportsBeforeStart,
                $"The first rows of {series.Name} hold more than can have come through a delay of {NumberText.Rounded(mean, 3)} since the start. Nothing before the start is reported, so the fit is distorted.",
                $"Start the model about {NumberText.Rounded(2 * mean, 2)} {_model.TimeUnit ?? "units of time"} before the first row, or leave early rows out with {Mention.From}.",
                place
            );
        }
    }

    // The rate at which what flows at a rate is reported. Its name is one that no model can write.
    private Expr Reported(Expr rate, Expr delay, Place? place)
    {
        InputException Wrong(string fault, string mend) =>
            new(Code.BadReportingDelay, $"The delay {Printable.Shortened(_model.Printer.Print(delay), 80)} {fault}.", mend, place);

        var key = Expr.Apply(Op.Sum, rate, delay);
        if (!_reported.TryGetValue(key, out Expr? reported))
        {
            Expr[] numbers = delay.IsList ? delay.Args : Array.ConvertAll(delay.Args, argument => argument.Args[0]);
            if (numbers.SelectMany(number => number.Nodes()).Any(node => node.Op == Op.Call || Observation.HeadingOf(node) is not null))
            {
                throw Wrong("names a column or a count", "Use numbers or parameters.");
            }

            _reported[key] = reported = Expr.Symbol($"delay {_reported.Count + 1}");
            Expr value = delay.IsList
                ? ByDays(reported.Name, rate, numbers, Wrong, place)
                : ByStages(reported.Name, rate, delay, numbers, Wrong);
            _definitions.Add(new Definition(reported.Name, value));
        }

        return reported;
    }

    private Expr ByStages(string name, Expr rate, Expr delay, Expr[] numbers, Func<string, string, InputException> wrong)
    {
        ExprFold<double> guess = _guessed.AtStart();
        if (!Array.TrueForAll(numbers, number => guess[number] is > 0 and < double.PositiveInfinity))
        {
            throw wrong("needs numbers above zero", "Correct them, or their first guesses.");
        }

        Expr mean = numbers[0];
        Expr variation = delay.Name switch
        {
            "exponential" => Expr.One,
            "erlang" => Expr.One / Expr.Apply(Op.Sqrt, numbers[1]),
            _ => numbers[1] / mean,
        };
        DelayShape shape = _shapes[delay] = _shapes.GetValueOrDefault(delay) ?? DelayShape.Of(_guessed, delay.Name, variation, wrong);
        List<Expr> reports = [];
        foreach ((double stay, Expr share) in shape.Stays.Zip(shape.Shares))
        {
            var stage = Expr.Symbol($"{name}, stage {reports.Count + 1}");
            Expr leaving = stage * (Expr.Number(1 / stay) * (Expr.One / mean));
            _compartments.Add(new Compartment(stage.Name, rate - leaving, Expr.Number(Trace * _person * stay)));
            reports.Add(Kept($"{stage.Name}, share", share) * leaving);
            rate = leaving;
        }

        return Expr.Sum(reports);
    }

    // Each midnight the day's count is shared out among the days to come, and a day's due is reported evenly through it.
    private Expr ByDays(string name, Expr rate, Expr[] shares, Func<string, string, InputException> wrong, Place? place)
    {
        (ExprFold<double> guess, Expr total) = (_guessed.AtStart(), Expr.Sum(shares));
        if (!Array.TrueForAll(shares, share => guess[share] >= 0) || !(Math.Abs(guess[total] - 1) <= RoundedShares))
        {
            throw wrong(
                $"is no list of shares: they add up to {NumberText.Rounded(guess[total], 3)}",
                "They must add up to 1, and none may be negative. A share that is never reported is a factor outside new(...)."
            );
        }

        Expr Share(int days) =>
            total.Uses(Op.Symbol) || total.Uses(Op.Time) ? shares[days] / total : Expr.Number(guess[shares[days] / total]);
        Expr Due(int days) => days < shares.Length ? Expr.Symbol($"{name}, day {days}") : Expr.Zero;
        var today = Expr.Symbol($"{name}, today");
        _compartments.Add(new Compartment(today.Name, rate, Expr.Zero));
        _daily.Add(new Assignment(today.Name, Expr.Zero));
        for (int days = 1; days < shares.Length; days++)
        {
            _definitions.Add(new Definition(Due(days).Name, Expr.Zero));
            _daily.Add(new Assignment(Due(days).Name, Due(days + 1) + (Share(days) * today)));
        }

        return (Share(0) * rate) + (Expr.Number(Days(_model, place)) * Due(1));
    }
}
