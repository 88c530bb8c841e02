using Kermack.Algebra;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Ensembles;

/// <summary>A value that differs from run to run.</summary>
/// <param name="Target">One of the layout's parameters; or if <paramref name="IsInitial"/>, a compartment or a formula such as N.</param>
/// <param name="IsInitial">Whether it is the value at the start.</param>
internal sealed record RunInput(string Target, bool IsInitial = false)
{
    /// <summary>What results call it, where the target's own name is not the user's.</summary>
    public string? Label { get; init; }

    public string NameIn(Model model) => Label ?? (IsInitial ? model.InitialName(Target) : Target);
}

/// <summary>
/// What all the runs of a job share. Whatever the model defines by a varied value follows it, as in <c>S(0) = N - I(0)</c>.
/// </summary>
/// <param name="Model">It has all its values, and setting the inputs keeps its layout.</param>
/// <param name="Options">How each run is solved.</param>
internal sealed record RunPlan(Model Model, SimulationOptions Options)
{
    public IReadOnlyList<RunInput> Inputs { get; init; } = [];

    public IReadOnlyList<Expr> Measures { get; init; } = [];

    /// <summary>The times at which the columns are read; null where there are none.</summary>
    public Grid? Grid { get; init; }

    public IReadOnlyList<Expr> Columns { get; init; } = [];

    /// <summary>With a run's number, it gives the run's random stream.</summary>
    public ulong Seed { get; init; }

    /// <summary>How chance enters the runs; null where it does not. In leaps, the options' step is the leap's.</summary>
    public Stochastic.ChanceMethod? Chance { get; init; }

    /// <summary>Whether the runs follow individuals, and do not solve the equations.</summary>
    public bool HasJumps => Chance is not (null or Stochastic.ChanceMethod.Draws);

    /// <summary>Whether a run that the lanes cannot finish gives NaN, and is not made again by the scalar engine.</summary>
    public bool DropsHardRuns { get; init; }

    public int Times => Grid is null ? 0 : checked((int)Grid.Gaps + 1);

    /// <summary>The numbers that one run gives: the measures, then the first column at every time, then the second, and so on.</summary>
    public int Width => Measures.Count + (Columns.Count * Times);

    /// <summary>Where a column's value at one of the grid's times lies among a run's results.</summary>
    public int PlaceOf(int column, int time) => Measures.Count + (column * Times) + time;

    /// <summary>Where a measure lies among a run's results. One that is asked twice has the same value in both places.</summary>
    public int PlaceOf(Expr measure) => Measures.Index().First(each => each.Item == measure).Index;

    /// <summary>How one run is solved, with its own draws if they are made.</summary>
    public SimulationOptions OptionsOf(long run) =>
        Chance is null ? Options : Options with { Draws = Stochastic.RandomDraws.Path(Seed, run) };

    /// <summary>The model of one run.</summary>
    /// <exception cref="Diagnostics.InputException">The values break a total that the model states.</exception>
    public Model ModelAt(ReadOnlySpan<double> inputs)
    {
        var changes = new Assignment[Inputs.Count];
        for (int i = 0; i < changes.Length; i++)
        {
            changes[i] = new Assignment(Inputs[i].Target, Expr.Number(inputs[i]), Inputs[i].IsInitial);
        }

        return changes.Length == 0 ? Model : Model.With(changes);
    }
}
