namespace Kermack.Tests.Simulation;

/// <summary>A reference that shares nothing with the solver: Runge-Kutta on equations written by hand for the logarithms of the infected.</summary>
internal sealed class LogRun(Func<double, double[], double[]> rates, params double[] start)
{
    private const int StepsInUnit = 64;

    /// <summary>Changes the state at each whole time.</summary>
    public Action<double, double[]>? Pulse { get; init; }

    /// <summary>When a logarithm rises through that of a level, after each time that it has been below the smallest number.</summary>
    public List<double> Returns(int state, double level, double until)
    {
        const double Step = 1.0 / StepsInUnit;
        (double[] now, bool hasSunk, double mark, List<double> returns) = ([.. start], false, Math.Log(level), []);
        for (int count = 0; count < until * StepsInUnit; count++)
        {
            double time = count * Step;
            if (count > 0 && count % StepsInUnit == 0)
            {
                Pulse?.Invoke(time, now);
            }

            double[] first = rates(time, now),
                second = rates(time + (Step / 2), Moved(now, first, Step / 2)),
                third = rates(time + (Step / 2), Moved(now, second, Step / 2)),
                fourth = rates(time + Step, Moved(now, third, Step)),
                next = Moved(Moved(Moved(Moved(now, first, Step / 6), second, Step / 3), third, Step / 3), fourth, Step / 6);
            hasSunk |= next[state] < Math.Log(double.Epsilon);
            if (hasSunk && next[state] > mark)
            {
                returns.Add(time + (Step * (mark - now[state]) / (next[state] - now[state])));
                hasSunk = false;
            }

            now = next;
        }

        return returns;
    }

    private static double[] Moved(double[] state, double[] slope, double step)
    {
        double[] moved = new double[state.Length];
        for (int i = 0; i < moved.Length; i++)
        {
            moved[i] = state[i] + (step * slope[i]);
        }

        return moved;
    }
}
