namespace Kermack.Ensembles.Sensitivities;

/// <summary>A derivative found from differences, with an estimate of its error. It is NaN where there is none.</summary>
internal readonly record struct Slope(double Value, double Error)
{
    private const double FirstStep = 1.0 / 128;
    private const double Shrink = 3;
    private const int Levels = 12;
    private const int MostOrders = 4;

    /// <summary>
    /// The derivative at 0, by Richardson's extrapolation of ever shorter differences (Ridders 1982, Adv. Eng. Softw. 4:75).
    /// Central differences alone would pass a kink off as the mean of its two slopes, so the gap between those is extrapolated too.
    /// </summary>
    /// <param name="f">A function that is 0 at 0, changes on a scale of about 1, and is NaN where it is undefined.</param>
    /// <param name="noise">The error of its values.</param>
    public static Slope AtZero(Func<double, double> f, double noise)
    {
        Extrapolation central = new(power: 2, stride: 2),
            gap = new(power: 1, stride: 2);
        Extrapolation right = new(power: 1, stride: 1),
            left = new(power: 1, stride: 1);
        double step = FirstStep;
        for (int level = 0; level < Levels; level++, step /= Shrink)
        {
            (double above, double below, double floor) = (f(step) / step, -f(-step) / step, noise / step);
            central.Add((above + below) / 2, floor);
            gap.Add(above - below, floor);
            right.Add(above, floor);
            left.Add(below, floor);
            double enough = Math.Max(1e-8 * Math.Abs(central.Best.Value), 2 * floor);
            if (central.Best.Error <= enough && Math.Abs(gap.Best.Value) <= Math.Max(1e-6 * Math.Abs(central.Best.Value), 100 * floor))
            {
                return central.Best;
            }
        }

        // At the edge of what is allowed, as for a probability of 1, only one side has values.
        if (double.IsNaN(central.Best.Value))
        {
            return double.IsNaN(right.Best.Value) ? left.Best : right.Best;
        }

        bool isKink = Math.Abs(gap.Best.Value) > (10 * gap.Best.Error) + (1e-6 * Math.Abs(central.Best.Value));
        return isKink ? new Slope(double.NaN, double.NaN) : central.Best;
    }

    // The limit of values whose errors are a series in the step, with the given first power and the given stride between powers.
    private sealed class Extrapolation(int power, int stride)
    {
        private double[] _row = [];

        public Slope Best { get; private set; } = new(double.NaN, double.PositiveInfinity);

        public void Add(double value, double floor)
        {
            double[] row = new double[Math.Min(_row.Length + 1, MostOrders)];
            row[0] = value;
            for (int order = 1; order < row.Length; order++)
            {
                double factor = Math.Pow(Shrink, power + (stride * (order - 1)));
                row[order] = row[order - 1] + ((row[order - 1] - _row[order - 1]) / (factor - 1));
                double error = Math.Max(floor, Math.Abs(row[order] - row[order - 1]));
                error = order < _row.Length ? Math.Max(floor, Math.Abs(row[order] - _row[order])) : error;
                Best = error < Best.Error ? new Slope(row[order], error) : Best;
            }

            _row = row;
        }
    }
}
