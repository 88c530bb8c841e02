using System.CommandLine;
using Kermack.Cli.Commands;
using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Language.Parsing;

namespace Kermack.Cli.Flags;

/// <summary>The flags that say how to fit, and how far to forecast.</summary>
internal sealed class FitFlags(KermackCommand command)
{
    public Option<bool> Bayes { get; } = command.Flag<bool>("--bayes", "Sample the posterior. Each fitted value needs a prior or bounds.");

    public Option<string?> Forecast { get; } =
        command.Flag<string?>(
            "--forecast",
            "Predict for this long after the last row, or up to a date. A scenario applies to this alone.",
            "T"
        );

    public Option<int?> Starts { get; } =
        command.Flag<int?>("--starts", "The number of searches. By default they go on until several agree.", "N");

    public Option<int?> Samples { get; } = command.Flag<int?>("--samples", "The draws that each of the four chains keeps (1000).", "N");

    /// <summary>The name of a built-in example stands for its data too.</summary>
    public static string? OwnData(string model) => !File.Exists(model) && Resources.Text("data", model) is not null ? model : null;

    /// <summary>The data may supply the date of t = 0, which dates in the flags need.</summary>
    public static Model Dated(Model model, Dataset? data) =>
        model.Parts.StartDate is null && data is { IsDated: true }
            ? Model.From(model.Parts with { StartDate = DataBinding.DayZero(model, data) }, model.Layout)
            : model;

    /// <summary>All but the measures and the solver.</summary>
    public FitOptions Options(ParseResult call, SolverFlags solver)
    {
        if (call.GetValue(Samples) is not null && !call.GetValue(Bayes))
        {
            throw new InputException(Code.BadCall, "--samples is for the posterior's draws.", "Add --bayes.");
        }

        var defaults = new FitOptions();
        return new FitOptions
        {
            Bayes = call.GetValue(Bayes),
            Samples = call.GetValue(Samples) ?? defaults.Samples,
            Starts = call.GetValue(Starts),
            Seed = solver.Seed(call) ?? defaults.Seed,
            Threads = solver.Threads(call),
        };
    }

    /// <summary>The model's time up to which to forecast, if at all.</summary>
    public double? ForecastEnd(ParseResult call, DataBinding binding) =>
        (call.GetValue(Forecast) is { } text && Dates.Parse(text) is not null ? 0 : binding.Last)
        + ModelFlags.Number(call, Forecast, binding.Model);
}
