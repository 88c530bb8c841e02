using Kermack.Diagnostics;
using Kermack.Questions;

namespace Kermack;

public sealed partial class Model
{
    /// <summary>The value of a parameter or an initial value at which an equation holds; of several, the nearest to the present one.</summary>
    /// <param name="name">As the model writes it: <c>beta</c>, <c>I(0)</c>.</param>
    /// <param name="equation">Between measures, such as <c>peak(I) = 10000</c>.</param>
    /// <exception cref="InputException">The model has no such value, or the equation cannot be read.</exception>
    /// <exception cref="ComputationException">No solution was found. The message says what was tried.</exception>
    public double Find(string name, string equation) =>
        new FindRequest(this) { Name = name, Where = equation }
            .Ask()
            .Value;
}
