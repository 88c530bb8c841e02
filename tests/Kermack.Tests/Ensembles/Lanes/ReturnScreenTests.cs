using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Simulation;

namespace Kermack.Tests.Ensembles.Lanes;

public class ReturnScreenTests
{
    // ln I falls at a rate of 1 up to T and then changes at b - 1, since too few are infected to use S up.
    private const string Lockdown =
        "S -> I @ if(t < T, 0, b)*S*I\nI -> R @ I\nS(0) = 1, I(0) = 1e-270, R(0) = 0\nT = 150, b = 3\nuntil 250\n";

    // The infected sink by about 65 powers of ten, and are back at their start near t = 60.
    private const string Births = "S' = 1/90 - b*S*I\nI' = b*S*I - 10I\nb = 30, S(0) = 0, I(0) = 1e-270\nuntil 65";

    // Some hundred factors of e, at a relative error of 1e-10 in each of several steps.
    private const double LogError = 1e-6;

    [Fact]
    public void Runs_whose_infection_returns_leave_the_lanes()
    {
        var batch = new Batch(Model.Parse(Lockdown), "ln(final(I))", ("b", 3, 4));
        (double[] results, long handedOver) = batch.Verify();
        Assert.Equal(Batch.Runs, handedOver);
        Assert.All(batch.Inputs.Zip(results), run => Assert.Equal(Math.Log(1e-270) - 150 + (100 * (run.First - 1)), run.Second, LogError));
    }

    [Theory]
    [InlineData(Births, null)]
    [InlineData(Births, 0.02)]
    [InlineData("S' = -S*I/b\nI' = S*I/b - I\nb = 30, S(0) = 1, I(0) = 1e-270\nevery 5 from 150: I = 1e30*I\nuntil 172", null)]
    public void Births_and_events_bring_it_back_in_a_sweep(string text, double? step)
    {
        var batch = new Batch(Model.Parse(text), "final(I)", ("b", 29, 31));
        batch.Plan = new(batch.Plan.Model, new SimulationOptions { Method = step is null ? Method.Auto : Method.Rk4, Step = step })
        {
            Inputs = batch.Plan.Inputs,
            Measures = batch.Plan.Measures,
        };
        (double[] results, long handedOver) = batch.Verify();
        Assert.Equal(Batch.Runs, handedOver);
        Assert.All(results, result => Assert.True(result > 0));
    }

    [Fact]
    public void A_run_that_loses_its_infection_is_doubtful()
    {
        RunPlan plan = new Batch(Model.Parse(Births), "final(I)", ("b", 29, 31)).Plan;
        var engine = new ScalarEngine(
            new RunPlan(plan.Model, new SimulationOptions { AbsoluteTolerance = 1e-295 }) { Inputs = plan.Inputs, Measures = plan.Measures }
        );
        Assert.Equal(Code.Underflow, engine.ComputeOne([30], new double[1])?.Code);
    }

    [Theory]
    [InlineData(Lockdown)]
    [InlineData("S' = -b*S*I, E' = b*S*I - 2E, I' = 2E - I, b = 1, S(0) = 0.5, E(0) = 0, I(0) = 0.01\nuntil 1600")]
    public void Runs_whose_infection_is_over_stay(string text)
    {
        (double[] results, long handedOver) = new Batch(Model.Parse(text), "final(I)", ("b", 0.1, 0.7)).Verify();
        Assert.Equal(0, handedOver);
        Assert.All(results, result => Assert.Equal(0, result));
    }
}
