using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Inference.Search;
using Kermack.Modeling;
using Kermack.Stochastic;

namespace Kermack.Inference.Particles;

/// <summary>How the coordinates that a particle carries become its start and its parameters. Threads share it.</summary>
internal sealed class SwarmCode
{
    public SwarmCode(ParticleModel model, Objective objective)
    {
        (Model moved, UnknownsBehind behind) = (model.Moved, new(model.Experiment with { Model = model.Moved }));
        ModelLayout layout = moved.Layout;
        Slots = [.. Enumerable.Range(0, model.Experiment.UnknownCount).Select(k => layout[Unknown.Symbol(k).Name].Index)];
        Start = new Routine(
            layout,
            [.. layout.Compartments.Concat(layout.Parameters).Select(name => behind.Start[Expr.Symbol(name)])],
            isHot: true
        );
        Later = new Routine(layout, [.. layout.Parameters.Select(name => behind.Later[Expr.Symbol(name)])], isHot: true);

        // An event whose time moved after it had taken place would take place again.
        IEnumerable<Expr> acting = layout
            .Rates.Concat(model.Experiment.Series.SelectMany(series => new[] { series.Centre, series.Spread ?? Expr.Zero }))
            .Concat(moved.Parts.Events.SelectMany(change => change.Assignments.Select(each => each.Value)));
        IEnumerable<Expr> timing = moved.Parts.Events.SelectMany(change =>
            change.Trigger is Trigger.When when ? [when.Condition] : change.Trigger.Times
        );
        Acting =
        [
            .. objective
                .Ties.AxesBehind(acting.SelectMany(behind.DuringRun))
                .Except(objective.Ties.AxesBehind(timing.SelectMany(behind.DuringRun))),
        ];
    }

    /// <summary>Each unknown's place among the parameters.</summary>
    public int[] Slots { get; }

    /// <summary>The compartments and the parameters at the start, from the unknowns.</summary>
    public Routine Start { get; }

    /// <summary>The parameters once the unknowns have changed during a run.</summary>
    public Routine Later { get; }

    /// <summary>The axes that act all through a run. The others settle only its start, and are moved only there.</summary>
    public int[] Acting { get; }
}

/// <summary>Particles that each carry coordinates of their own, which are jolted before each row and inherited with the state.</summary>
internal sealed class Swarm : IFilterObserver
{
    private readonly SwarmCode _code;
    private readonly Objective _objective;
    private readonly Box _box;
    private readonly Kernel<double> _start;
    private readonly Kernel<double> _later;
    private readonly ParticleModel _model;
    private readonly double[] _outputs;
    private readonly double[] _axes;
    private readonly double[] _noise;

    /// <param name="code">The code.</param>
    /// <param name="model">The experiment.</param>
    /// <param name="objective">The axes.</param>
    /// <param name="box">Their bounds, which may hold some of them.</param>
    /// <param name="places">Where each particle starts.</param>
    public Swarm(SwarmCode code, ParticleModel model, Objective objective, Box box, double[][] places)
    {
        (_code, _model, _objective, _box, Places) = (code, model, objective, box, places);
        (_start, _later, _outputs) = (code.Start.CreateKernel(), code.Later.CreateKernel(), new double[code.Start.OutputCount]);
        (_axes, _noise) = (new double[Coordinates], new double[Coordinates]);
    }

    public int Coordinates => _box.Lower.Length;

    /// <summary>The coordinates of each particle, as the last pass left them.</summary>
    public double[][] Places { get; }

    /// <summary>The factor of the covariance of the jolt at the start.</summary>
    public Cholesky AtStart { get; set; } = new([]);

    /// <summary>The deviation of each axis's jolt before each row.</summary>
    public double[] AtRow { get; set; } = [];

    public void Moving(ParticleBlock block, int stop, double[] logWeights)
    {
        if (stop > 0 && (_model.Stops[stop - 1].Observed.Length == 0 || _code.Acting.Length == 0))
        {
            return;
        }

        ParticleShape shape = block.Shape;
        for (int particle = block.First; particle < block.End; particle++)
        {
            Span<double> own = block[particle],
                place = own[shape.Coordinates..],
                parameters = own[shape.Parameters..shape.Memory];
            if (stop == 0)
            {
                for (int k = 0; k < _noise.Length; k++)
                {
                    _noise[k] = block.Streams[particle].NextNormal();
                }

                Vectors.Moved(Places[particle], 1, AtStart.Times(_noise)).CopyTo(place);
            }

            foreach (int k in stop == 0 ? [] : _code.Acting)
            {
                place[k] += AtRow[k] * Even(ref block.Streams[particle]);
            }

            double[] values = ValuesAt(place);
            for (int k = 0; k < _code.Slots.Length; k++)
            {
                parameters[_code.Slots[k]] = values[k];
            }

            (stop == 0 ? _start : _later)(0, ref own[0], ref parameters[0], ref _outputs[0]);
            int states = stop == 0 ? _outputs.Length - parameters.Length : 0;
            _outputs.AsSpan(0, states).CopyTo(own);
            _outputs.AsSpan(states, parameters.Length).CopyTo(parameters);
            own[0] = Vectors.AreFinite(_outputs.AsSpan(0, states + parameters.Length)) ? own[0] : double.NaN;
            logWeights[particle] -= stop == 0 ? _objective.Priors.Cost(values) : 0;
        }
    }

    public void Arrived(ParticleBlock all, int stop, ReadOnlySpan<double> weights, int[] ancestors)
    {
        for (int particle = 0; particle < all.End && stop == _model.Stops.Length - 1; particle++)
        {
            all[weights.IsEmpty ? particle : ancestors[particle]][all.Shape.Coordinates..].CopyTo(Places[particle]);
        }
    }

    // A uniform number with variance 1. Many small jolts add up to a normal one, and this is far cheaper to draw.
    private static double Even(ref RandomStream random) => Math.Sqrt(12) * (random.NextUniform() - 0.5);

    // A coordinate that has passed a bound is turned back by as much.
    private double[] ValuesAt(Span<double> place)
    {
        for (int k = 0; k < place.Length; k++)
        {
            (double lower, double upper) = (_box.Lower[k], _box.Upper[k]);
            place[k] = Math.Clamp(
                place[k] < lower ? (2 * lower) - place[k]
                    : place[k] > upper ? (2 * upper) - place[k]
                    : place[k],
                lower,
                upper
            );
            _axes[k] = _objective.Axes[k].ValueAt(place[k]);
        }

        return _objective.Ties.ValuesAt(_axes);
    }
}
