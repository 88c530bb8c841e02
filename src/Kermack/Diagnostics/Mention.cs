namespace Kermack.Diagnostics;

/// <summary>
/// The options that the library's texts name, as in <c>$"Try {Mention.Until.With("100")}."</c>. The string that results is
/// <see cref="MarkedText"/>, so it goes into a <see cref="Diagnostic"/> or is worded before anyone sees it.
/// </summary>
internal sealed class Mention(Option option)
{
    public static Mention AsOf => Of("as_of");
    public static Mention Atol => Of("atol");
    public static Mention Baseline => Of("baseline");
    public static Mention Bayes => Of("bayes");
    public static Mention By => Of("by");
    public static Mention Columns => Of("columns");
    public static Mention Count => Of("count");
    public static Mention DateMarks => Of("date_marks");
    public static Mention Dates => Of("dates");
    public static Mention Decimal => Of("decimal");
    public static Mention Difference => Of("difference");
    public static Mention Each => Of("each");
    public static Mention Evaluate => Of("evaluate");
    public static Mention Every => Of("every");
    public static Mention FillZeros => Of("fill_zeros");
    public static Mention Filter => Of("filter");
    public static Mention Forecast => Of("forecast");
    public static Mention From => Of("from");
    public static Mention Group => Of("group");
    public static Mention Horizon => Of("horizon");
    public static Mention In => Of("in");
    public static Mention Json => Of("json");
    public static Mention Map => Of("map");
    public static Mention Measure => Of("measure");
    public static Mention Method => Of("method");
    public static Mention Out => Of("out");
    public static Mention Particles => Of("particles");
    public static Mention Plot => Of("plot");
    public static Mention Rtol => Of("rtol");
    public static Mention Runs => Of("runs");
    public static Mention Sample => Of("sample");
    public static Mention Samples => Of("samples");
    public static Mention Scenario => Of("scenario");
    public static Mention Set => Of("set");
    public static Mention Shard => Of("shard");
    public static Mention Sheet => Of("sheet");
    public static Mention Seed => Of("seed");
    public static Mention ShowSteps => Of("show_steps");
    public static Mention Slurm => Of("slurm");
    public static Mention Starts => Of("starts");
    public static Mention Step => Of("step");
    public static Mention Stochastic => Of("stochastic");
    public static Mention Stock => Of("stock");
    public static Mention Sum => Of("sum");
    public static Mention Target => Of("target");
    public static Mention Threads => Of("threads");
    public static Mention TimeColumn => Of("time_column");
    public static Mention To => Of("to");
    public static Mention Truth => Of("truth");
    public static Mention Until => Of("until");
    public static Mention Vary => Of("vary");
    public static Mention Weeks => Of("weeks");
    public static Mention Where => Of("where");
    public static Mention X => Of("x");
    public static Mention XRange => Of("x_range");
    public static Mention Y => Of("y");
    public static Mention YRange => Of("y_range");

    public Option Option => option;

    public static implicit operator string(Mention mention) => mention.ToString();

    public Mention With(string value) => new(option with { Value = value });

    public override string ToString() => MarkedText.Of(option);

    public static Mention Of(string name) => new(new Option(name));
}
