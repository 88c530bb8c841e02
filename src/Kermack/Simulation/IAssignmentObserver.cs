using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Simulation;

/// <summary>Sees what events assign, also at the start.</summary>
internal interface IAssignmentObserver
{
    /// <summary>An event is about to take place, with these scores for its draws.</summary>
    void Assigning(int change, IReadOnlyList<Assignment> assignments, ExprFold<double> before, double[] scores);

    /// <summary>A parameter has just been worked out again from its definition.</summary>
    void Followed(int slot, Expr definition, ExprFold<double> after);
}
