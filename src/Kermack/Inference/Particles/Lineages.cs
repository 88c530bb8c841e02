using Kermack.Simulation;

namespace Kermack.Inference.Particles;

/// <summary>Keeps every particle at every stop of a pass, so that the past of any one at the end can be traced. It is used again for pass after pass.</summary>
internal sealed class Lineages(ParticleFilter filter) : IFilterObserver
{
    private readonly double[][] _particles = [.. filter.Model.Stops.Select(_ => Array.Empty<double>())];
    private readonly int[][] _parents = [.. filter.Model.Stops.Select(_ => Array.Empty<int>())];
    private ParticleShape _shape = null!;

    public ParticleFilter Filter => filter;

    public void Arrived(ParticleBlock all, int stop, ReadOnlySpan<double> weights, int[] ancestors)
    {
        _shape = all.Shape;
        Array.Resize(ref _particles[stop], all.Data.Length);
        all.Data.CopyTo(_particles[stop], 0);
        Array.Resize(ref _parents[stop], weights.IsEmpty ? 0 : ancestors.Length);
        Array.Copy(ancestors, _parents[stop], _parents[stop].Length);
    }

    /// <summary>The place at each stop of the forebears of one that is there after the last. Such a line is a run given all the data.</summary>
    public int[] Of(int last)
    {
        int[] line = new int[_particles.Length];
        for (int stop = line.Length - 1; stop >= 0; stop--)
        {
            line[stop] = last = _parents[stop].Length == 0 ? last : _parents[stop][last];
        }

        return line;
    }

    /// <summary>For each predicted series, row after row, a line's centre and spread.</summary>
    public double[][] Rows(int[] line)
    {
        int observed = filter.Model.Experiment.Series.Count;
        double[][] rows = Array.ConvertAll(filter.Model.Readings[observed..], reading => new double[2 * reading.Series.Times.Length]);
        foreach ((int stop, ParticleModel.Stop here) in filter.Model.Stops.Index())
        {
            foreach (ParticleModel.Row row in here.Predicted)
            {
                filter.Weigher.Take(row, filter.Values);
                (rows[row.Series - observed][2 * row.At], rows[row.Series - observed][(2 * row.At) + 1]) =
                    At(stop, line) is var own && double.IsNaN(own[0]) ? (double.NaN, double.NaN) : filter.Weigher.Read(own, _shape);
            }
        }

        return rows;
    }

    /// <summary>A line as a run of <see cref="ParticleModel.Model"/>, which holds each stop's state until the next.</summary>
    public Trajectory Run(int[] line, double[] values, SimulationOptions options)
    {
        (Model model, double[] times) = (filter.Model.At(filter.Model.Model, values), filter.Model.Times);
        int own = filter.Model.Experiment.Model.Compartments.Count,
            stride = (model.Compartments.Count + 3) & ~3;
        (var log, var segment, double[] state) = (
            new SegmentLog(stride, long.MaxValue),
            new Segment(stride) { Data = new double[stride] },
            new double[stride]
        );
        segment.Regime = new Regime(model.Values.Parameters, null);
        for (int stop = 0; stop < times.Length; stop++)
        {
            Span<double> particle = At(stop, line),
                parameters = particle[_shape.Parameters.._shape.Memory];
            particle[..own].CopyTo(state);
            filter.TotalsOf(particle, _shape).CopyTo(state.AsSpan(own));
            segment.Regime =
                parameters.IsEmpty || parameters.SequenceEqual(segment.Regime.Parameters)
                    ? segment.Regime
                    : new Regime([.. parameters], null);
            segment.Hold(times[stop], times[Math.Min(stop + 1, times.Length - 1)], state);
            segment.IsLast = stop == times.Length - 1;
            log.Add(segment);
        }

        return new Trajectory(new RunSpan(model, options with { Until = times[^1] }), log);
    }

    private Span<double> At(int stop, int[] line) => _particles[stop].AsSpan(line[stop] * _shape.Width, _shape.Width);
}
