using CsCheck;
using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Simulation.Linear;
using Kermack.Simulation.Methods;

namespace Kermack.Tests.Simulation;

/// <summary>The default settings, against closed forms.</summary>
public class AccuracyTests
{
    [Theory]
    [InlineData("x' = x(1 - x), x(0) = 1e-30", 80, "x(69)", "1/(1 + (1e30 - 1)exp(-69))")]
    [InlineData("x' = -x, x(0) = 1", 600, "final(x)", "exp(-600)")]
    [InlineData("x' = -x, x(0) = 1", -5, "final(x)", "exp(5)")]
    [InlineData("x' = (t - 100)x/20, x(0) = 1", 200, "final(x)", "1")]
    [InlineData("x' = y, y' = -x, x(0) = 0, y(0) = 1", 200, "x(199.5)", "sin(199.5)")]
    [InlineData("x' = sqrt(t), x(0) = 0", 4, "final(x)", "16/3")]
    [InlineData("x' = sqrt(t - 1884), x(1884) = 0", 1888, "final(x)", "16/3")]
    [InlineData("x' = -x^0.9, x(0) = 1", 30, "x(9) + final(x)", "0.1^10")]
    [InlineData("x' = -sqrt(x), y' = sqrt(x), x(0) = 4, y(0) = 0", 30, "final(y) + when(x <= 0)", "8")]
    [InlineData("x' = -if(x > 0, x^0.1, 0), x(0) = 1", 5, "x(1) + final(x)", "0.1^(1/0.9)")]
    [InlineData("x' = -1e6(x - cos(t)) - sin(t), x(0) = 1", 50, "x(33.3)", "cos(33.3)")]
    [InlineData("x' = -1e8x, y' = 1e8x - y, x(0) = 1, y(0) = 0", 100, "final(y)", "exp(-100)*1e8/(1e8 - 1)")]
    [InlineData("x' = 1e-40 + 3x, y' = 1, x(0) = 0, y(0) = 1", 40, "final(x)", "1e-40(exp(120) - 1)/3")]
    [InlineData("x' = 1 - x, y' = 1 - x - y, x(0) = 0, y(0) = 0", 500, "y(3) + final(y)", "3exp(-3)")]
    [InlineData("x' = exp(-((t - 100)/0.01)^2), x(0) = 0", 365, "final(x)", "0.01sqrt(pi)")]
    [InlineData("x' = -x/(1 + exp(-200(t - 50))) + x/(1 + exp(-200(t - 51))), x(0) = 1", 365, "final(x)", "exp(-1)")]
    [InlineData("x' = (sin(t)^2 + cos(t)^2)x, x(0) = 1", 10, "final(x)", "exp(10)")]
    public void Seven_figures_hold(string text, double until, string measure, string exact)
    {
        Trajectory run = Model.Parse(text).Simulate(until);
        Check.Near(Model.Parse($"z' = 0, v = {exact}").Parameters["v"]!.Value, run.Measure(measure), 5e-8);
        Assert.InRange(run.Steps, 1, 30_000);
    }

    [Theory]
    [InlineData(Method.Auto, null)]
    [InlineData(Method.Rodas, null)]
    [InlineData(Method.Euler, 0.7)]
    [InlineData(Method.Rk4, 0.7)]
    public void A_fractional_power_survives_an_empty_compartment(Method method, double? step)
    {
        Model model = Model.Parse("S' = -0.5 S^0.9 I/100, I' = 0.5 S^0.9 I/100 - 0.01I, R' = 0.01I\nS(0) = 999, I(0) = 1, R(0) = 0");
        Trajectory run = model.Simulate(
            new SimulationOptions
            {
                Until = 70,
                Method = method,
                Step = step,
            }
        );
        Check.Near(1000, run.Measure("final(S + I + R)"));
        Assert.InRange(run.Measure("final(S)"), step is null ? 0 : -300, 0);
    }

    [Fact]
    public void Transfers_conserve_the_total() =>
        Gen.Select(Gen.Int[0, 4], Gen.Int[1, 4], Gen.Int[0, 5], Gen.Double[0.01, 3])
            .Array[3, 10]
            .Select(Gen.Enum<Method>())
            .ForAll(60, drawn =>
            {
                string flows = string.Concat(
                    drawn.Item1.Select(flow =>
                        FormattableString.Invariant(
                            $"x{flow.Item1} -> x{(flow.Item1 + flow.Item2) % 5} @ {flow.Item4} x{flow.Item1} {(flow.Item3 < 5 ? $"x{flow.Item3}" : "")}\n"
                        )
                    )
                );
                Model model = Model.Parse(flows + string.Concat(Enumerable.Range(0, 5).Select(i => $"x{i} -> @ 0\nx{i}(0) = {i}/10\n")));
                var options = new SimulationOptions { Until = 20, Method = drawn.Item2 };
                Trajectory run = model.Simulate(options.IsFixedStep ? options with { Step = 0.05 } : options);
                Assert.All(run.Sample(0.37, "x0 + x1 + x2 + x3 + x4").Column(0), total => Check.Near(1, total, 1e-11));
            });

    [Fact]
    public void Changes_to_the_stiff_method_and_back()
    {
        var integrator = new Integrator(
            Model.Parse("x' = -k(x - cos(t)) - sin(t), k = if(10 < t < 20, 1e7, 0.1), x(0) = 1"),
            new SimulationOptions { Until = 40 }
        );
        List<(double Time, bool IsStiff)> steps = [];
        while (integrator.Advance())
        {
            steps.Add((integrator.Segment.End, ((AdaptiveStepper)integrator.Stepper).IsStiff));
        }

        Assert.Equal([false, true, false], new[] { 9, 15, 35 }.Select(time => steps.First(step => step.Time > time).IsStiff));
        Check.Near(Math.Cos(40), integrator.Segment.Value(40, 0));
    }

    // Each region passes people to others at a fast rate, so all soon hold the mean, which decays like exp(-t).
    [Theory]
    [InlineData("", true)]
    [InlineData("+ 1e4(sum(s, M[r, s]x[s]) - 6x[r])", false)]
    public void Large_stiff_models_are_solved_on_their_structure(string farLinks, bool isDirect)
    {
        const int Regions = 900;
        using var scratch = new Scratch();
        var random = new Random(1);
        int[] order = [.. Enumerable.Range(0, Regions).OrderBy(_ => random.Next())];
        scratch.Write(
            "m.csv",
            "from,to,n\n"
                + string.Concat(
                    Enumerable
                        .Range(0, Regions)
                        .SelectMany(r =>
                            new[] { 1, 31, 297 }
                                .SelectMany(far => new[] { far, Regions - far })
                                .Select(far => $"{order[r] + 1},{order[(r + far) % Regions] + 1},1\n")
                        )
                )
        );
        Model model = Model.Parse(
            $"index r, s in 1..{Regions}\nM[r, s] = read(\"m.csv\")\nx[r]' = 1e5(x/{Regions} - x[r]) - x[r] {farLinks}\nx[r](0) = r",
            files: new Files.FolderResolver(scratch.Folder)
        );
        Trajectory run = model.Simulate(new SimulationOptions { Until = 3, RelativeTolerance = 1e-8 });
        Check.Near(450.5 * Math.Exp(-3), run.Measure("final(x[7])"), 1e-7);
        Assert.InRange(run.Steps, 1, 1000);
        Assert.Equal(isDirect, new ShiftedSystem(CompiledModel.Of(model).Jacobian).IsDirect);
    }

    [Fact]
    public void An_absolute_tolerance_means_what_it_usually_does()
    {
        Model model = Model.Parse("x' = -x, x(0) = 1");
        Trajectory loose = model.Simulate(new SimulationOptions { Until = 300, AbsoluteTolerance = 1e-6 });
        Assert.InRange(loose.Measure("peak(abs(x - exp(-t)))"), 1e-9, 1e-5);
        Assert.True(loose.Steps * 5 < model.Simulate(300).Steps);
    }

    [Theory]
    [InlineData(Method.Dop853, null)]
    [InlineData(Method.Rodas, null)]
    [InlineData(Method.Rk4, 0.1)]
    public void A_step_allocates_nothing(Method method, double? step)
    {
        Model model = Model.Parse("x' = y + max(x, -5), y' = -40x + t, x(0) = 0, y(0) = 1\nwhen x > 1e300: x = 0");
        var integrator = new Integrator(
            model.With("x(0)", 1e-9),
            new SimulationOptions
            {
                Until = 2,
                Method = method,
                Step = step,
            }
        );
        integrator.Advance();
        long before = GC.GetAllocatedBytesForCurrentThread();
        while (integrator.Advance()) { }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.True(integrator.Steps > 5);
    }

    [Theory]
    [InlineData("x' = 1, y' = y^2, x(0) = 1, y(0) = 1", Code.BlowUp, "y grows without bound near t = 1")]
    [InlineData("y' = 10y, y(0) = 1", Code.BlowUp, "y grows without bound near t = 70.")]
    [InlineData("x' = -1, y' = sqrt(x), x(0) = 2, y(0) = 0", Code.UndefinedRate, "rate of y is not a finite number at t = 2")]
    [InlineData("x' = x/x, x(0) = 0", Code.UndefinedRate, "rate of x is not a finite number at t = 0")]
    [InlineData("x' = -1/x, x(0) = 2", Code.Stalled, "x changes too abruptly to be followed past t = 2")]
    [InlineData("x' = 1/(t - 5), x(0) = 0", Code.BlowUp, "x grows without bound near t = 5")]
    [InlineData("x' = tan(t), x(0) = 0", Code.BlowUp, "near t = 1.5708")]
    public void A_failure_names_the_compartment_and_the_time(string text, string code, string message)
    {
        Diagnostic error = Assert.Throws<ComputationException>(() => Model.Parse(text).Simulate()).Diagnostics[0];
        Assert.Contains(message, error.Message);
        Assert.Equal(code, error.Code);
    }
}
