using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using CsCheck;
using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Modeling;

namespace Kermack.Tests.Compilation;

public class KernelTests
{
    private static readonly ModelLayout Layout = Model.Parse("x' = 0, y' = 0\n" + RandomExpressions.Values).Layout;

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Compiled_values_are_the_interpreted_ones_in_every_lane(bool asIl) =>
        RandomExpressions
            .Of(3, withJumps: true)
            .Array[5]
            .ForAll(60, outputs =>
            {
                var routine = new Routine(Layout, outputs, isHot: asIl);
                double[] state = [0.7, 1.3],
                    parameters = [0.4, 2.1],
                    results = new double[5];
                routine.CreateKernel()(0.9, ref state[0], ref parameters[0], ref results[0]);
                Assert.Equal(outputs.Select(output => RandomExpressions.At(output, time: 0.9)), results);

                Vector256<double> xs = Vector256.Create(0.1, 0.7, -2, 5);
                Vector256<double>[] wideState = [xs, Vector256.Create(1.3)],
                    wideParameters = [Vector256.Create(0.4), Vector256.Create(2.1)],
                    wide = new Vector256<double>[5];
                routine.CreateKernel<Vector256<double>, FourLanes>()(
                    Vector256.Create(0.9),
                    ref wideState[0],
                    ref wideParameters[0],
                    ref wide[0]
                );
                Assert.Equal(
                    outputs.SelectMany(output => Enumerable.Range(0, 4).Select(lane => RandomExpressions.At(output, xs[lane], time: 0.9))),
                    MemoryMarshal.Cast<Vector256<double>, double>(wide).ToArray()
                );
            });

    [Fact]
    public void A_shared_subexpression_is_computed_once()
    {
        Model model = Check.Example("sirs");

        // b*S, that times I, k*I and r*R.
        Assert.Equal(
            4,
            TapeBuilder.Build(model.Layout, model.Layout.Rates).Code.Count(instruction => instruction.Opcode == Opcode.Multiply)
        );
    }

    [Fact]
    public void Changing_a_value_compiles_nothing()
    {
        Model model = Check.Example("sirs");
        Assert.Same(CompiledModel.Of(model), CompiledModel.Of(model.With("b", 0.002).With("I(0)", 5).With("k", "2r")));
    }

    [Fact]
    public void The_number_of_loops_does_not_grow_with_the_groups()
    {
        static int Loops(int groups) =>
            Mixing(groups).Layout is var layout ? new LoopProgram(TapeBuilder.Build(layout, layout.Rates)).LoopCount : 0;
        Assert.Equal(Loops(10), Loops(200));
    }

    [Theory]
    [InlineData(16, 12)]
    [InlineData(7, 30)]
    [InlineData(2, 5)]
    public void Packing_into_vectors_keeps_every_bit(int ages, int regions)
    {
        Model model = Model.Parse(
            $"""
            index a, b in 1..{ages}
            index r, s in 1..{regions}
            C[a, b] = 1/(1 + a + 2b), M[r, s] = 1/(r + 3s), g[a] = a/20
            S[r, a] -> I[r, a] @ exp(-t)*S[r, a]*sum(s, M[r, s]*sum(b, C[a, b]*I[s, b]/S[s, b]))
            I[r, a] -> S[r, a] @ g[a]*sqrt(I[r, a]) + I[r, a]^1.5/7 + if(I[r, a] > 1.5, 1, 2)
            S[r, a](0) = 1, I[r, a](0) = 1
            """
        );
        var compiled = CompiledModel.Of(model);
        Tape tape = TapeBuilder.Build(model.Layout, compiled.SmoothRates);
        var random = new Random(1);
        double[] state = [.. model.Compartments.Select(_ => 1 + random.NextDouble())];
        double[] parameters = [.. compiled.Switches.NewParameters(model).Select(value => value == 0 ? random.Next(2) : value)];
        double[] Rates(Kernel<double> kernel)
        {
            double[] rates = new double[state.Length + 1];
            kernel(0.3, ref state[0], ref parameters[0], ref rates[0]);
            return rates;
        }

        double[] expected = Rates(new LoopProgram(tape).CreateKernel<double, OneLane>());
        Assert.All(expected[..^1], rate => Assert.True(double.IsNormal(rate)));
        Assert.Equal(expected, Rates(PackedProgram.Of(tape, share: double.PositiveInfinity)!.CreateKernel()));
        Assert.True(ages < 16 || PackedProgram.Of(tape) is not null);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(60)]
    public void The_jacobian_agrees_with_finite_differences(int groups)
    {
        Model model = Mixing(groups);
        var compiled = CompiledModel.Of(model);
        var random = new Random(1);
        double[] state = [.. model.Compartments.Select(_ => 1 + random.NextDouble())],
            direction = [.. state.Select(_ => random.NextDouble())];
        double[] parameters = compiled.Switches.NewParameters(model),
            entries = new double[compiled.Linearisation.OutputCount],
            product = new double[state.Length];
        double[] Rates(double along)
        {
            double[] point = [.. state.Zip(direction, (value, step) => value + (along * step))],
                rates = new double[state.Length];
            compiled.Rates.CreateKernel()(0, ref point[0], ref parameters[0], ref rates[0]);
            return rates;
        }

        compiled.Linearisation.CreateKernel()(0, ref state[0], ref parameters[0], ref entries[0]);
        compiled.Jacobian.Multiply(entries, [.. direction, .. new double[compiled.Jacobian.Size - state.Length]], product);
        Assert.All(Rates(1e-5).Zip(Rates(-1e-5), product), each => Check.Near((each.First - each.Second) / 2e-5, each.Third, 1e-7, 1e-9));
        Assert.InRange(compiled.Jacobian.Entries.Length, groups, 20 * groups);
    }

    [Fact]
    public void Intervals_enclose_every_value() =>
        RandomExpressions
            .Of(3, withJumps: false)
            .ForAll(500, random =>
            {
                Expr expr = random.Replace(node => node.Name is "x" or "y" ? Expr.Time : null);
                Tape tape = TapeBuilder.Build(Layout, [expr]);
                Interval bounds = Interval.Enclose(tape, new Interval(-0.8, 2.3), [0.4, 2.1], new Interval[tape.Code.Length]);
                Assert.All(
                    Enumerable.Range(0, 31).Select(step => RandomExpressions.At(expr, time: -0.8 + (step / 10.0))).Where(double.IsFinite),
                    value =>
                        Assert.True(
                            double.IsNaN(bounds.Low) || (value >= bounds.Low && value <= bounds.High),
                            $"{expr}: {value} is outside {bounds}"
                        )
                );
            });

    private static Model Mixing(int groups) =>
        Model.Parse(
            $"""
            index i in 1..{groups}
            S[i] -> I[i] @ b[i]*S[i]*I/(S + I)
            I[i] -> S[i] @ I[i]^1.5
            b[i] = i/10, S[i](0) = 1, I[i](0) = 1
            """
        );
}
