using System.Diagnostics;
using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Simulation;

namespace Kermack.Inference.Gradients;

/// <summary>
/// Carries sensitivities across a switch or an event whose time τ depends on the unknowns. It happens where some g(t, x, θ) reaches a
/// level, so τ_θ = -(g_x s + g_θ)/(dg/dt). The state there has the derivative s + f τ_θ. That passes through the event's assignments,
/// and the new rates' f τ_θ is taken off again (Galán, Feehery and Barton 1999, Appl. Numer. Math. 31:17).
/// </summary>
internal sealed class Jumps : IChangeObserver
{
    private readonly SensitivityModel _system;
    private readonly Conditions _conditions;
    private readonly Kernel<double> _kernel;
    private readonly double[] _point;
    private readonly double[] _rates;
    private readonly double[] _values;
    private readonly double[] _delays;
    private readonly int _firstDelay;

    public Jumps(SensitivityModel system, Conditions conditions)
    {
        (_system, _conditions, _kernel) = (system, conditions, conditions.Routine.CreateKernel());
        int count = system.Layout.Compartments.Length;
        (_point, _rates, _values) = (new double[2 * count], new double[count + 4], new double[conditions.Routine.OutputCount]);
        (_delays, _firstDelay) = (new double[system.Moving.Length], system.Layout[SensitivityModel.Delay(system.Moving[0]).Name].Index);
    }

    /// <summary>Compiles what tells when each movable change happens; null where there is none.</summary>
    public static Conditions? Compile(SensitivityModel system)
    {
        List<Level> levels = Level.Of(system.Template);
        levels.RemoveAll(each => system.Moving.All(k => system.Slope(each.Formula, k).IsZero));
        ExprFold<Expr> pace = CompiledModel.Of(system.Template).Switches.Table.SlopesAlongCurve();
        return levels.Count == 0
            ? null
            : new Conditions(
                new Routine(
                    system.Layout,
                    [
                        .. levels.SelectMany(each =>
                            system.Moving.Select(k => system.Slope(each.Formula, k)).Prepend(pace[each.Formula]).Prepend(each.Formula)
                        ),
                    ],
                    isHot: false
                ),
                levels
            );
    }

    public void Before(double time, double[] state, Field field)
    {
        int count = _point.Length / 2,
            width = 2 + _delays.Length;
        field.Rates(time, state, _rates);
        Array.Copy(state, _point, count);
        Array.Copy(_rates, 0, _point, count, count);
        Debug.Assert(_conditions.Routine.Fits(_point.Length, field.Parameters.Length, _values.Length));
        _kernel(time, ref _point[0], ref field.Parameters[0], ref _values[0]);

        int cause = Level.Cause(time, _conditions.Levels, i => _values[i * width], i => _values[(i * width) + 1]);
        for (int k = 0; k < _delays.Length; k++)
        {
            field.Parameters[_firstDelay + k] = _delays[k] =
                cause < 0 ? 0 : -_values[(cause * width) + 2 + k] / _values[(cause * width) + 1];
        }

        Shift(state, 1);
    }

    public void After(double time, double[] state, Field field)
    {
        field.Rates(time, state, _rates);
        Shift(state, -1);
    }

    private void Shift(double[] state, int sign)
    {
        int count = _system.StateCount;
        for (int k = 0; k < _delays.Length; k++)
        {
            for (int i = 0; i < count && _delays[k] != 0; i++)
            {
                state[((k + 1) * count) + i] += sign * _rates[i] * _delays[k];
            }
        }
    }

    /// <param name="Routine">For each condition: g, dg/dt, and its derivative by each moving unknown.</param>
    /// <param name="Levels">The conditions.</param>
    internal sealed record Conditions(Routine Routine, List<Level> Levels);
}
