namespace Kermack.Stochastic;

/// <summary>A way to simulate a model with chance in it.</summary>
public enum ChanceMethod
{
    /// <summary>Every event at its own random time, with no error of method.</summary>
    Exact,

    /// <summary>Many events in each fixed step (Euler-multinomial), for large populations.</summary>
    Leap,

    /// <summary>The equations are solved, and only the draws in the model's events are random.</summary>
    Draws,
}
