using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Tables;

namespace Kermack;

public sealed partial class Model
{
    /// <summary>Estimates the values that the model's <c>fit</c> statements name, from the columns that its <c>observe</c> statements name.</summary>
    /// <param name="data">A table over time, as CSV, TSV or a workbook. It is left open.</param>
    /// <param name="options">Measures to estimate, and how to search or sample.</param>
    /// <param name="name">What errors call the table, usually its file's name.</param>
    /// <exception cref="InputException">The table cannot be read, or does not suit the model.</exception>
    /// <exception cref="ComputationException">No search converged.</exception>
    public FitResult Fit(Stream data, FitOptions? options = null, string name = "data")
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new FitOptions();
        var table = TimeTable.Read(data, name, new TableOptions { Cancellation = options.Solver.Cancellation });
        return Fitter.Fit(new DataBinding(this, Dataset.Of(table, name)).Problem, options);
    }
}
