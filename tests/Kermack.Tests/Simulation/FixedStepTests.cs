using Kermack.Diagnostics;

namespace Kermack.Tests.Simulation;

public class FixedStepTests
{
    [Fact]
    public void Euler_gives_the_calculators_digits()
    {
        TimeSeries rows = Check
            .Example("sir")
            .Simulate(
                new SimulationOptions
                {
                    Until = 30,
                    Method = Method.Euler,
                    Step = 0.1,
                }
            )
            .Sample();
        (double s, double i) = (500, 10);
        for (int row = 0; row <= 300; row++)
        {
            Assert.Equal((row / 10.0, s, i), (rows.Times[row], rows["S"][row], rows["I"][row]));
            (s, i) = (s + (-(0.001 * s * i) * 0.1), i + (((0.001 * s * i) - (0.2 * i)) * 0.1));
        }

        Assert.Equal(301, rows.Times.Count);
    }

    // One step of y' = y is the exponential's series, cut after the method's order.
    [Theory]
    [InlineData(Method.Euler, 1.5)]
    [InlineData(Method.Heun, 1.625)]
    [InlineData(Method.Rk4, 1.6484375)]
    public void One_step_is_the_textbooks(Method method, double value) =>
        Check.Near(
            value,
            Model
                .Parse("y' = y, y(0) = 1")
                .Simulate(
                    new SimulationOptions
                    {
                        Until = 0.5,
                        Method = method,
                        Step = 0.5,
                    }
                )
                .Measure("final(y)"),
            2e-16
        );

    [Theory]
    [InlineData(0, 0.3, 0.1, 4)]
    [InlineData(0, 1, 1.0 / 3, 4)]
    [InlineData(1884, 1884.7, 0.07, 11)]
    [InlineData(5, -1, 0.2, 31)]
    [InlineData(0, 0, 1, 1)]
    [InlineData(0, 1, 0.3, 5)]
    public void There_is_a_row_for_each_step(double start, double until, double step, int rows)
    {
        Trajectory run = Model
            .Parse($"y' = 1, y({start}) = 0")
            .Simulate(
                new SimulationOptions
                {
                    Until = until,
                    Method = Method.Heun,
                    Step = step,
                }
            );
        TimeSeries series = run.Sample();
        Assert.Equal((rows, rows - 1, until), (series.Times.Count, run.Steps, series.Times[^1]));
        Check.Near(until - start, series["y"][^1], 1e-12);
        Assert.Equal(step == 0.3, run.Warnings.Any(warning => warning.Code == Code.UnevenStep));
    }

    [Fact]
    public void Measures_follow_the_straight_lines()
    {
        Trajectory run = Model
            .Parse("y' = y, y(0) = 1")
            .Simulate(
                new SimulationOptions
                {
                    Until = 2,
                    Method = Method.Euler,
                    Step = 1,
                }
            );
        Assert.Equal((3, 1.25), (run.Measure("y(1.5)"), Math.Round(run.Measure("when(y > 2.5)"), 12)));
        Check.Near(4.5, run.Measure("total(y)"), 1e-14);
    }

    [Fact]
    public void A_condition_on_the_state_is_read_as_by_hand() =>
        Assert.Equal(
            [0, 2, 4, 3, 2, 4],
            Model
                .Parse("y' = if(y < 3, 2, -1), y(0) = 0")
                .Simulate(
                    new SimulationOptions
                    {
                        Until = 5,
                        Method = Method.Euler,
                        Step = 1,
                    }
                )
                .Sample()["y"]
        );

    [Fact]
    public void A_step_is_cut_at_a_change_and_the_rows_stay()
    {
        Model model = Model.Parse("y' = if(1.25 <= t < 1.5, 4, 0), y(0) = 0\nat 2: y = y + 10\nwhen y >= 11: y = 2y");
        Assert.Equal(
            [0, 0, 22, 22],
            model
                .Simulate(
                    new SimulationOptions
                    {
                        Until = 3,
                        Method = Method.Euler,
                        Step = 1,
                    }
                )
                .Sample()["y"]
        );
    }

    [Fact]
    public void An_event_at_a_time_needs_no_condition() =>
        Assert.Equal(
            [0, 6, 7],
            Model
                .Parse("y' = 1, y(0) = 0\nat 1: y = y + 5")
                .Simulate(
                    new SimulationOptions
                    {
                        Until = 2,
                        Method = Method.Rk4,
                        Step = 1,
                    }
                )
                .Sample()["y"]
                .Select(value => Math.Round(value, 12))
        );

    [Fact]
    public void Too_much_is_refused_at_once()
    {
        Model model = Model.Parse("y' = 1, y(0) = 0");
        Assert.Contains(
            "1,000,000,000",
            Check.Refusal(() => model.Simulate(new SimulationOptions { Method = Method.Euler, Step = 0.99e-7 })).Message
        );
        Assert.Contains("100,000,000", Check.Refusal(() => model.Simulate().Sample(2e-6)).Message);
    }
}
