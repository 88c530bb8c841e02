namespace Kermack.Ensembles.Chance;

/// <summary>How often an infection died out early: nobody was infected at the end, and it had made few new infections.</summary>
/// <param name="Chance">The share of the runs in which it did.</param>
/// <param name="Lower">The lower end of Wilson's 95% interval for that chance.</param>
/// <param name="Upper">The upper end.</param>
/// <param name="Threshold">"Few" is fewer than this: the number susceptible at the start to the power 2/3, rounded up.</param>
/// <param name="Undecided">The share of the runs that ended with few infections but with somebody still infected.</param>
/// <param name="BranchingProcess">
/// The chance by the multitype branching process at the rates of the start; (1/R0)^I(0) for SIR. Null where it does not apply.
/// </param>
public sealed record Extinction(double Chance, double Lower, double Upper, double Threshold, double Undecided, double? BranchingProcess);
