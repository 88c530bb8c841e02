using Kermack.Algebra;

namespace Kermack.Simulation;

/// <summary>Sees what events assign, also at the start.</summary>
internal interface IAssignmentObserver
{
    /// <summary>An event is about to take place.</summary>
    /// <param name="change">Its place among the model's.</param>
    /// <param name="occurrence">How often it has taken place before.</param>
    /// <param name="before">Gives the value of a formula at this moment.</param>
    /// <param name="scores">Those of its draws, which the observer may choose anew.</param>
    void Assigning(int change, int occurrence, ExprFold<double> before, double[] scores);

    /// <summary>The parameters at these positions have just been worked out again from their definitions.</summary>
    void Followed(ICollection<int> parameters, ExprFold<double> after);
}
