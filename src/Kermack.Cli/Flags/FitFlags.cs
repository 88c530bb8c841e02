using System.CommandLine;
using Kermack.Cli.Commands;
using Kermack.Questions;

namespace Kermack.Cli.Flags;

/// <summary>The flags that say how to fit, and how far to forecast.</summary>
internal sealed class FitFlags(KermackCommand command)
{
    public Option<bool> Bayes { get; } = command.Flag<bool>("--bayes", "Sample the posterior. Each fitted value needs a prior or bounds.");

    public Option<bool> Map { get; } = command.Flag<bool>("--map", "Find the best values with the priors, which a plain fit leaves out.");

    public Option<bool> Evaluate { get; } = command.Flag<bool>("--evaluate", "Take the model's own values, with no search.");

    public StochasticFlag Stochastic { get; } = new(command);

    public Option<int?> Particles { get; } =
        command.Flag<int?>("--particles", "The number of particles. Without --stochastic they follow the equations with their draws.", "N");

    public Option<string?> Forecast { get; } =
        command.Flag<string?>(
            "--forecast",
            "Predict for this long after the last row, or up to a date. A scenario applies to this alone.",
            "T"
        );

    public Option<int?> Starts { get; } =
        command.Flag<int?>("--starts", "The number of searches. By default they go on until several agree.", "N");

    public Option<int?> Samples { get; } = command.Flag<int?>("--samples", "The draws that each of the four chains keeps (1000).", "N");

    public Option<string[]> Columns { get; } = command.Flag<string[]>("--columns", "Curves to give with their bands, such as Reff.", "A,B");

    public Option<string?> Every { get; } = command.Flag<string?>("--every", "The time between the points of those curves.", "DT");

    public T Applied<T>(ParseResult call, T request)
        where T : FittingRequest =>
        request with
        {
            Bayes = call.GetValue(Bayes),
            Map = call.GetValue(Map),
            Evaluate = call.GetValue(Evaluate),
            Stochastic = Stochastic.Method(call),
            Particles = call.GetValue(Particles),
            Forecast = call.GetValue(Forecast),
            Starts = call.GetValue(Starts),
            Samples = call.GetValue(Samples),
            Columns = call.Each(Columns),
            Every = call.GetValue(Every),
        };
}
