using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Modeling;

namespace Kermack.Tests.Analysis.Reading;

/// <summary>The rates of a printed text near the claimed disease-free state. It uses the product's parser only.</summary>
internal sealed class PrintedSystem
{
    // The infected are zero, so a tiny step loses no digits. The others need one that balances rounding against curvature.
    private const double InfectedStep = 1e-20;
    private const double UninfectedStep = 1e-5;

    // Over a step this short, relative to the fastest rate, so many terms of the exponential's series reach rounding error.
    private const double ShortStep = 0.1;
    private const int SeriesTerms = 12;
    private const int Squarings = 60;

    private readonly Model _model;
    private readonly Compartment[] _compartments;
    private readonly double[] _free;
    private readonly double[] _scales;

    public PrintedSystem(Writing writing)
    {
        _model = Model.Parse(writing.Text);
        _compartments = [.. _model.Compartments.Select(name => writing.Sheet.Compartments.Single(each => each.Name == name))];
        _free = [.. _compartments.Select(each => each.Free)];
        _scales = Array.ConvertAll(_compartments, one =>
            _compartments.Where(other => other.Dimension == one.Dimension).Max(other => other.Free) is > 0 and var size ? size : 1
        );

        // Germs have no size at rest. They take that of what is shed, which keeps the Jacobian's entries alike in size.
        double[] shed = Rates([.. _scales.Select((scale, at) => _compartments[at].Dimension == Dimension.Germ ? 0 : scale)]);
        _scales = [.. _scales.Select((scale, at) => _compartments[at].Dimension == Dimension.Germ ? shed[at] : scale)];
    }

    /// <summary>The largest rate of change in the disease-free state, relative to the size of the population.</summary>
    public double Drift => Rates(_free).Zip(_scales, (rate, scale) => Math.Abs(rate) / scale).Max();

    /// <summary>The largest real part of an eigenvalue of the Jacobian, among the infected or among the others.</summary>
    public double Growth(bool ofInfected)
    {
        int[] block = [.. Enumerable.Range(0, _free.Length).Where(at => _compartments[at].IsInfected == ofInfected)];
        return Abscissa(Array.ConvertAll(block, column =>
            {
                double step = ofInfected ? InfectedStep : UninfectedStep;
                double[] At(int side) => Rates([.. _free.Select((size, at) => at == column ? size + (side * step * _scales[at]) : size)]);
                (double[] above, double[] below) = (At(1), At(-1));
                return Array.ConvertAll(block, row => (above[row] - below[row]) / (2 * step * _scales[row]));
            }));
    }

    // It is the limit of log |exp(J t)| / t, and each squaring doubles t.
    private static double Abscissa(double[][] jacobian)
    {
        if (jacobian.Length == 0 || Norm(jacobian) == 0)
        {
            return 0;
        }

        double time = ShortStep / Norm(jacobian);
        double[][] power = Map(jacobian, (_, isDiagonal) => isDiagonal ? 1 : 0);
        for (int term = SeriesTerms; term > 0; term--)
        {
            power = Map(Times(jacobian, power), (entry, isDiagonal) => (entry * time / term) + (isDiagonal ? 1 : 0));
        }

        double rate = 0;
        for (int squaring = 0; squaring < Squarings; squaring++, time *= 2)
        {
            double norm = Norm(power);
            rate += Math.Log(norm) / time;
            power = Map(power, (entry, _) => entry / norm);
            power = Times(power, power);
        }

        return rate;
    }

    private static double Norm(double[][] matrix) => matrix.Max(row => row.Sum(Math.Abs));

    private static double[][] Map(double[][] matrix, Func<double, bool, double> change) =>
        [.. matrix.Select((cells, row) => cells.Select((entry, column) => change(entry, row == column)).ToArray())];

    private static double[][] Times(double[][] left, double[][] right) =>
        [.. left.Select(row => row.Select((_, column) => row.Select((entry, at) => entry * right[at][column]).Sum()).ToArray())];

    private double[] Rates(double[] state)
    {
        ExprFold<double> value = Moment.Evaluator(_model, _model.Start, state, _model.Values.Parameters);
        return [.. _model.Layout.Rates.Select(rate => value[rate])];
    }
}
