using Kermack.Algebra;
using Kermack.Simulation;

namespace Kermack.Questions.Gathering;

/// <summary>Points to draw a run with: close where the solver's steps are, and on both sides of each jump.</summary>
internal sealed class Curves(RunSpan run, IReadOnlyList<(string Name, Expr Value)> columns)
    : Probe(run, table => [.. columns.Select(column => table.Rewrite(column.Value))])
{
    private const int PointsAcross = 1000;
    private const int MostPointsAcross = 20_000;

    private Regime? _regime;

    public IReadOnlyList<string> Names { get; } = [.. columns.Select(column => column.Name)];

    public List<double> Times { get; } = [];

    public List<double>[] Values { get; } = [.. columns.Select(_ => new List<double>())];

    protected override bool Visit(double from, double to)
    {
        double span = Math.Abs(Run.End - Run.Start);
        int gaps = Run.Options.IsFixedStep || from == to ? 1 : 3 + (int)(PointsAcross * Math.Abs(to - from) / span);
        bool mayJump = Segment.Regime != _regime && Times.Count < 4 * MostPointsAcross;
        for (int point = 0; point <= gaps; point++)
        {
            double time = point == gaps ? to : from + ((to - from) * point / gaps);
            bool isApart = Times.Count == 0 || Math.Abs(time - Times[^1]) * MostPointsAcross > span;
            ReadOnlySpan<double> values = isApart || point == 0 ? At(time) : [];
            if (isApart || (point == 0 && (mayJump || Segment.IsLast || time == Times[^1]) && Differs(values)))
            {
                Times.Add(time);
                for (int column = 0; column < Values.Length; column++)
                {
                    Values[column].Add(values[column]);
                }
            }
        }

        _regime = Segment.Regime;
        return true;
    }

    private bool Differs(ReadOnlySpan<double> values)
    {
        for (int column = 0; column < Values.Length; column++)
        {
            if (Math.Abs(values[column] - Values[column][^1]) > 1e-9 * Math.Abs(values[column]))
            {
                return true;
            }
        }

        return false;
    }
}
