using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Inference.Particles;
using Kermack.Simulation;
using Kermack.Stochastic;
using Kermack.Stochastic.Leaping;

namespace Kermack.Tests.Inference.Particles;

public class LeapMoverTests
{
    private const int Count = 301;

    // With parameters of their own, some particles have another c, which is a rate, the time of a switch, or a cause of failure.
    [Theory]
    [InlineData("S -> I @ c*S*I/N; I -> R @ 2I; N = S + I + R", false, false)]
    [InlineData("S -> I @ c*S*I/N; I -> R @ 2I; I -> @ 0.1I; N = S + I + R", true, false)]
    [InlineData("S -> I @ if(t < c, 3, 1)*S*I/S(0); I -> R @ I; -> I @ if(2.1 < t < 2.2, 9, 0)", false, false)]
    [InlineData("S -> I @ if(t < c, 3, 1)*S*I/5000; I -> R @ I", true, false)]
    [InlineData("S -> I @ c*(1 + sin(t))*S*I/5000; I -> R @ if(t < 1.5, 1, 2)*I", true, false)]
    [InlineData("S -> I @ 2S*I/5000; I -> R @ (c - t/2)*I", true, true)]
    public void Particles_move_as_they_do_one_by_one(string flows, bool haveOwnParameters, bool someFail)
    {
        var model = Model.Parse($"{flows}\nc = 3.3, S(0) = 5000, I(0) = 1, R(0) = 0");
        var builder = new ProcessBuilder(model);
        Expr area = Inputs.State(builder.NewSlot());
        builder.Accumulators.Add(new Accumulator(area.Position, 0, area + (Expr.Symbol("S") * (builder.Until - Expr.Time))));
        (var process, var options) = (new JumpProcess(builder), new SimulationOptions { Step = 1.0 / 7, Until = 6 });
        ParticleBlock Moved(IParticleMover mover)
        {
            int size = process.Size,
                width = size + (haveOwnParameters ? model.Layout.Parameters.Length : 0);
            var block = new ParticleBlock
            {
                Shape = new ParticleShape(size, size, width, width, width),
                Streams = [.. Enumerable.Range(0, Count).Select(at => new RandomStream(1, at))],
                Data = new double[Count * width],
                End = Count,
            };
            mover.Use(model);
            for (int at = 0; at < Count; at++)
            {
                mover.WriteStart(block.Run(at));
                if (haveOwnParameters && at is > 200 and < 250)
                {
                    block[at][size + model.Layout["c"].Index] = at / 100.0;
                }
            }

            double[] times = [0, 0, 1, 2.5, 2.55, 5.5, 6];
            foreach ((double from, double to) in times.Zip(times[1..]))
            {
                mover.Advance(block, from, to);
            }

            return block;
        }

        ParticleBlock expected = Moved(new JumpMover(process, options, new LeapScheme(process, options.Step).Simulators(lanes: 1)));
        Assert.Equal(someFail, expected.Failure is not null);
        Assert.All([2, 4, 8], lanes =>
        {
            ParticleBlock found = Moved(LeapMover.For(process, model, options, lanes)!());
            Assert.Equal(expected.Data, found.Data);
            Assert.Equal(expected.Streams, found.Streams);
            Assert.Equal(expected.Failure?.Message, found.Failure?.Message);
        });
    }
}
