using Kermack.Questions;
using Kermack.Reports.FrontEnds;
using Kermack.Reports.Views;
using Kermack.Stochastic;

namespace Kermack.Web.Routes;

/// <summary>A request, and how its answer is shown.</summary>
internal sealed record Asked(Request Request, Display Display)
{
    /// <summary>The display with what the page adds to a picture.</summary>
    public Display Dressed(Question question) =>
        Display with
        {
            Title = string.IsNullOrWhiteSpace(question.Title) ? null : question.Title,
            Values = question.Values,
            Pins = question.Pins,
        };
}

/// <summary>Turns what the page sends to each route into the library's request.</summary>
internal static class Requests
{
    public static Asked Show(Call call) => Usual(call, new ShowRequest(call.Model) { Dimensionless = call.Question.Dimensionless });

    public static Asked Convert(Call call) =>
        ConvertRequest.Formats.ContainsKey(call.Question.To)
            ? Usual(call, new ConvertRequest(call.Model) { To = call.Question.To })
            : throw Fault.Input(Fault.BadRequest, "There is no such format.", $"Use {Words.List(ConvertRequest.Formats.Keys, "or")}.");

    public static Asked Run(Call call)
    {
        Question question = call.Question;
        RunRequest run = call.Completed(
            new RunRequest(call.Model) { By = question.By ? "" : null, Columns = Filled(question.Y) is { } y ? [y] : [] }
        );
        return new Asked(
            Filled(question.Steps) is { } steps ? run with { Step = run.Step is null ? steps : $"{run.Step.Text}, {steps}" } : run,
            call.Display
        );
    }

    public static Asked Find(Call call) =>
        Usual(
            call,
            new FindRequest(call.Model)
            {
                Name = Filled(call.Question.Vary),
                Where = Filled(call.Question.Where),
                In = (call.Question.Low, call.Question.High) switch
                {
                    (null, null) => [],
                    (double low, double high) => [low, high],
                    _ => throw Fault.Input(Fault.BadOption, "The search has only one end.", "Give both “From” and “To”, or neither."),
                },
            }
        );

    public static Asked Sweep(Call call) =>
        Usual(call, new SweepRequest(call.Model) { Vary = call.Question.Varied, Runs = call.Question.Runs });

    public static Asked Sensitivity(Call call) =>
        Usual(call, new SensitivityRequest(call.Model) { Vary = call.Question.Varied, Runs = call.Question.Runs });

    public static Asked Analyze(Call call) => Usual(call, new AnalyzeRequest(call.Model));

    public static Asked Phase(Call call) =>
        Usual(
            call,
            new PhaseRequest(call.Model)
            {
                X = Filled(call.Question.X),
                Y = Filled(call.Question.Y),
                XRange = Filled(call.Question.XRange) is { } across ? [new Amount(across)] : [],
                YRange = Filled(call.Question.YRange) is { } up ? [new Amount(up)] : [],
                From = Array.ConvertAll<double[], IReadOnlyList<Amount>>(call.Question.Starts, point =>
                    point is [double x, double y]
                        ? [x, y]
                        : throw Fault.Input(Fault.BadRequest, "A start must be two numbers.", "Write it as in [400, 50].")
                ),
            }
        );

    public static Asked Bifurcate(Call call)
    {
        (double? low, double? high) = (call.Question.Low, call.Question.High);
        static string End(double? end) => end is double known ? Words.Exact(known) : "";
        return low >= high
            ? throw Fault.Input(Fault.BadOption, $"The range runs from {End(low)} to {End(high)}.", "Give its lower end first.")
            : Usual(
                call,
                new BifurcateRequest(call.Model) { Vary = $"{call.Question.Vary}={End(low)}..{End(high)}", Y = Filled(call.Question.Y) }
            );
    }

    public static Asked Compare(Call call) =>
        Usual(
            call,
            new CompareRequest(call.Model) { Scenario = call.Question.Scenarios, Columns = Filled(call.Question.Y) is { } y ? [y] : [] }
        );

    public static Asked Chance(Call call) =>
        new Asked(
            call.Completed(
                new ChanceRequest(call.Model)
                {
                    Stochastic = call.Question.Stochastic ?? ChanceMethod.Exact,
                    Runs = call.Question.Runs,
                    AllRuns = call.Question.AllRuns,
                }
            ),
            call.Display with
            {
                Curve = Filled(call.Question.Y),
            }
        );

    // The columns of a table are chosen in a step of their own, and not among the curves.
    public static Asked Data(Call call) =>
        new(
            Table(call.Question),
            call.Display with
            {
                Guess = () => call.Model,
                Wording = option => option.Name == "columns" ? "“Columns”" : PageWording.Of(option),
            }
        );

    // The page keeps its choice of scenarios while there is no forecast.
    public static Asked Fit(Call call) =>
        Usual(
            call,
            new FitRequest(call.Model)
            {
                Data = Table(call.Question),
                Bayes = call.Question.Bayes,
                Map = call.Question.Map,
                Stochastic = call.Question.Stochastic,
                Particles = call.Question.Particles,
                Forecast = call.Question.Forecast,
                Columns = Filled(call.Question.Columns) is { } columns ? [columns] : [],
                Scenario = call.Question.Forecast is null ? [] : call.Question.Scenarios,
            }
        );

    public static DataRequest Table(Question question) =>
        question.Data is { } asked && question.Files.GetValueOrDefault(asked.File) is not null
            ? new DataRequest
            {
                File = asked.File,
                Filter = asked.Filters,
                Difference = asked.Difference,
                Group = asked.Group,
                Sum = asked.Sum,
                Stock = asked.Stock,
                From = asked.From,
                To = asked.To,
                TimeColumn = asked.TimeColumn,
                Sheet = asked.Sheet,
                Dates = asked.Dates,
                Weeks = asked.Weeks,
                Decimal = asked.Decimal,
                Count = asked.Count,
            }
            : throw Fault.Input(
                Fault.BadRequest,
                "No table of observations came with the request.",
                "Drop a CSV or Excel file on the Fit view."
            );

    private static Asked Usual(Call call, ModelRequest request) => new(call.Completed(request), call.Display);

    private static string? Filled(string? field) => string.IsNullOrWhiteSpace(field) ? null : field.Trim();
}
