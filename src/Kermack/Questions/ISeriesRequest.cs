namespace Kermack.Questions;

/// <summary>The options that choose the curves of a run, whether it is solved or stochastic.</summary>
public interface ISeriesRequest
{
    /// <summary>The time between rows; by default a fixed step, or a power of ten that gives 100 to 1,000 rows.</summary>
    Amount? Every { get; init; }

    /// <summary>Compartments, formulas, flows or expressions; by default the compartments.</summary>
    IReadOnlyList<string> Columns { get; init; }

    /// <summary>The index whose groups a chart shows in place of their totals; empty for all indices.</summary>
    string? By { get; init; }
}
