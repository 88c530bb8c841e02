using System.Diagnostics;
using Kermack.Algebra;
using Kermack.Compilation;

namespace Kermack.Simulation;

/// <summary>A switch of state along which the solution slides, between its present mode and another.</summary>
internal sealed record Slide(int Switch, double OtherMode);

/// <summary>
/// Where the rates on both sides of a switch drive the state back to it (contact falls whenever I > 100), the switch would
/// flip without end. The limit of that is Filippov's solution: the state stays on the switch, and the rates are the blend
/// of both sides that keeps it there (Filippov 1988, section 4). Several slides add their blends.
/// </summary>
internal sealed class Sliding
{
    private readonly Kernel<double> _rates;
    private readonly StateSwitches _switches;
    private readonly double[] _parameters;
    private readonly double[][] _sides;
    private readonly double[][] _system;
    private readonly int[] _held;

    /// <param name="compiled">The model's code.</param>
    /// <param name="parameters">Its parameters and modes, which are changed during a call and put back.</param>
    /// <param name="slides">At least one.</param>
    public Sliding(CompiledModel compiled, double[] parameters, Slide[] slides)
    {
        (Slides, _parameters, _rates) = (slides, parameters, compiled.Rates.CreateKernel());
        _switches = new StateSwitches(compiled.Switches, parameters);
        _sides = [.. Enumerable.Range(0, slides.Length + 1).Select(_ => new double[compiled.Rates.OutputCount])];
        _system = [.. slides.Select(_ => new double[slides.Length + 1])];
        Weights = new double[slides.Length];
        Debug.Assert(compiled.Rates.Fits(compiled.Rates.OutputCount, parameters.Length, _sides[0].Length));

        // A compartment that is compared with a number stays exactly where it is.
        Modeling.ModelLayout layout = compiled.Switches.Table.Layout;
        ExprFold<Modeling.Dependence> dependence = layout.Dependences();
        _held =
        [
            .. slides
                .Select(slide => _switches.Switches[slide.Switch].Key.Args[0])
                .Select(argument =>
                    (argument.Op == Op.Sum ? argument.Args : [argument])
                        .Where(term => dependence[term] != Modeling.Dependence.None)
                        .ToArray()
                        is [var only]
                        ? layout.StateOf(only.Op == Op.Negate ? only.Args[0] : only)
                        : -1
                )
                .Where(state => state >= 0),
        ];
    }

    public Slide[] Slides { get; }

    /// <summary>The share of each slide's other side at the last call. A slide ends where its share leaves 0..1.</summary>
    public double[] Weights { get; }

    public void Rates(double time, ReadOnlySpan<double> state, Span<double> rates)
    {
        Weigh(time, state);
        double[] present = _sides[^1];
        present.CopyTo(rates);
        for (int k = 0; k < Slides.Length; k++)
        {
            for (int i = 0; i < present.Length; i++)
            {
                rates[i] += Weights[k] * (_sides[k][i] - present[i]);
            }
        }

        foreach (int held in _held)
        {
            rates[held] = 0;
        }
    }

    /// <summary>Finds the weights at which no switch's argument moves.</summary>
    public void Weigh(double time, ReadOnlySpan<double> state)
    {
        Debug.Assert(state.Length >= _sides[0].Length);
        int count = Slides.Length,
            slopes = _switches.Switches.Count;
        for (int side = count; side >= 0; side--)
        {
            ref double mode = ref _switches.Mode(Slides[side % count].Switch);
            double kept = mode;
            mode = side < count ? Slides[side].OtherMode : mode;
            _rates(time, ref System.Runtime.InteropServices.MemoryMarshal.GetReference(state), ref _parameters[0], ref _sides[side][0]);
            mode = kept;
            _switches.Evaluate(time, state, _sides[side]);
            for (int k = 0; k < count; k++)
            {
                double slope = _switches.Arguments[slopes + Slides[k].Switch];
                _system[k][side] = side == count ? -slope : slope + _system[k][count];
            }
        }

        Solve();
    }

    // Gauss-Jordan on the diagonal: each switch is steered by its own mode above all, or it would not slide.
    private void Solve()
    {
        int count = Slides.Length;
        for (int pivot = 0; pivot < count; pivot++)
        {
            for (int row = 0; row < count; row++)
            {
                double factor = row == pivot ? 0 : _system[row][pivot] / _system[pivot][pivot];
                for (int column = pivot; column <= count && factor != 0; column++)
                {
                    _system[row][column] -= factor * _system[pivot][column];
                }
            }
        }

        for (int k = 0; k < count; k++)
        {
            Weights[k] = _system[k][count] / _system[k][k];
        }
    }
}
