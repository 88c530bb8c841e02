using Kermack.Simulation;
using Kermack.Stochastic;
using Kermack.Tests.Support;

namespace Kermack.Tests.Stochastic;

public class BranchingTests
{
    private const string Sir = "S -> I @ b*S*I/(S + I + R); I -> R @ 0.2I; S(0) = 998, I(0) = 2, R(0) = 0\n";

    [Theory]
    [InlineData(Sir + "b = 0.5", 0.16)]
    [InlineData(Sir + "b = 0.1", 1)]
    [InlineData(Sir + "b = 0.2", 1)]
    [InlineData(Sir + "b = 0.5\nat 0: S = S - 200, R = R + 200", 0.25)]
    [InlineData("S' = -aSI; I' = aSI - bI; a = 0.005, b = 0.2, S(0) = 99, I(0) = 1", 0.4)]
    // Half of the exposed never become infectious: R0 = 4/2, and an exposed line dies with 1/2 + 1/(2 R0).
    [InlineData("S -> E @ 0.004S*I; E -> I @ E; E -> @ E; I -> @ I; S(0) = 999, E(0) = 1, I(0) = 0", 0.75)]
    // Bartlett 1964: a host who infects 3 vectors, each of which infects 2 hosts, dies out with (2 + 1)/(2 (3 + 1)).
    [InlineData("S -> I @ 0.02S*V; U -> V @ 0.003U*I; I -> @ I; V -> @ V; S(0) = 99, I(0) = 1, U(0) = 1000, V(0) = 0", 0.375)]
    public void The_chance_of_extinction_is_the_known_one(string text, double chance) =>
        Check.Near(chance, BranchingProcess.ChanceOfExtinction(Model.Parse(text), new SimulationOptions())!.Value, 1e-5);

    [Theory]
    [InlineData(Sir + "b = 0.5; S -> I @ 0.001S")]
    [InlineData("S -> I @ S*I^0.5; I -> @ I; S(0) = 9, I(0) = 1")]
    [InlineData("S -> I @ S*I; I -> @ I; S(0) = 9, I(0) = 0")]
    public void There_is_none_where_the_start_is_no_branching_process(string text) =>
        Assert.Null(BranchingProcess.ChanceOfExtinction(Model.Parse(text), new SimulationOptions()));
}
