using System.Numerics;

namespace Kermack.Analysis.Continuation;

/// <summary>The equations of equilibrium as one value varies. A place is a state with that value after it.</summary>
internal interface IRestEquations
{
    /// <summary>For each coordinate of the state, whether it may not be negative.</summary>
    bool[] IsCount { get; }

    /// <summary>The rate of each coordinate, and then any further conditions, which may make some of the rates redundant.</summary>
    double[] Residuals(double[] place);

    /// <summary>The derivative of each residual by each coordinate of the state.</summary>
    double[,] Slopes(double[] place);

    /// <summary>Those that decide stability.</summary>
    Complex[] Eigenvalues(double[] place);
}
