using Kermack.Diagnostics;

namespace Kermack.Web.Routes;

/// <summary>Words the options that messages name as the page shows them.</summary>
internal static class PageWording
{
    public static string Of(Option option) =>
        (option.Name, option.Value) switch
        {
            ("stochastic", "leap") => "the method “Leaps”",
            ("stochastic", "exact") => "the method “Exact”",
            ("stochastic", "draws") => "the method “Draws only” under “Chance”",
            ("method", null) => "the fixed-step method",
            ("method", var method) => $"the method {method}",
            ("set", null) => "the sliders",
            ("set", var change) => $"the value {change}",
            ("in", _) => "“From” and “To”",
            ("out", _) => "“Download”",
            ("plot", _) => "the chart",
            ("x", null) => "“Across”",

            // Only the bifurcation diagram gives an example, and its field has another label than that of the phase plane.
            ("y", null) => "“Up”",
            ("y", var shown) => $"“Show”: {shown}",
            ("dates", "dmy") => "“Dates”: day first",
            ("dates", "mdy") => "“Dates”: month first",
            ("dates", "ymd") => "“Dates”: year first",
            ("count", { } period) => $"“Count rows”: by {period}",
            ("sum", { } period) => $"“Add days up”: by {period}",
            (var name, var value) => (Label(name) is { } label ? $"“{label}”" : $"the command's option “{name.Replace('_', '-')}”")
                + (value is null ? "" : $": {value}"),
        };

    private static string? Label(string name) =>
        name switch
        {
            "bayes" => "Bayesian",
            "columns" => "Curves",
            "count" => "Count rows",
            "dates" => "Dates",
            "decimal" => "Decimal",
            "difference" => "Running totals",
            "filter" => "Filter",
            "from" => "From",
            "group" => "Group by",
            "map" => "Use priors",
            "measure" => "Measure",
            "particles" => "Particles",
            "runs" => "Runs",
            "sheet" => "Sheet",
            "step" => "Step",
            "stochastic" => "Chance",
            "stock" => "Not added",
            "sum" => "Add days up",
            "time_column" => "Time column",
            "to" => "To",
            "until" => "Until",
            "vary" => "Vary",
            "weeks" => "Weeks",
            "where" => "Where",
            "x_range" => "Across from, to",
            "y_range" => "Up from, to",
            _ => null,
        };
}
