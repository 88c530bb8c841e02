namespace Kermack.Stochastic;

/// <summary>A way to simulate a model as chance events among individuals.</summary>
public enum ChanceMethod
{
    /// <summary>Every event at its own random time, with no error of method.</summary>
    Exact,

    /// <summary>Many events in each fixed step (Euler-multinomial), for large populations.</summary>
    Leap,
}
