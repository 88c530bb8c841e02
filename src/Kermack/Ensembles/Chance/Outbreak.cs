using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Language.Binding;
using Kermack.Modeling;
using Kermack.Stochastic;

namespace Kermack.Ensembles.Chance;

/// <summary>The measures that tell whether a model's infection took off, and how far it went.</summary>
internal sealed class Outbreak
{
    // For a model with no susceptible compartment, such as a birth-death process.
    private const double AssumedPopulation = 1000;

    private readonly Model _model;

    private Outbreak(Model model, Caseload[] kinds)
    {
        (_model, Kinds) = (model, kinds);
        Size = SizeIn(kinds[0]);

        // Among n people a minor outbreak stays bounded and a major one is of order n. Just at R0 = 1 they are of order
        // n^(2/3) (Martin-Löf 1998, J. Appl. Probab. 35:671), so that is the size that parts them.
        double susceptible = kinds[0].Susceptible.Sum(at => model.Values.State[at]);
        Threshold = Math.Ceiling(Math.Pow(susceptible >= 1 ? susceptible : AssumedPopulation, 2.0 / 3) - 1e-9);
        Expr infected = Expr.Call(MeasureNames.Final, Expr.Sum(model.Infection.Infected.Select(Expr.Symbol)));
        IsSmall = Expr.Apply(Op.Less, Size, Expr.Number(Threshold));
        DiedEarly = Expr.Apply(Op.And, IsSmall, Expr.Apply(Op.Equal, infected, Expr.Zero));
    }

    /// <summary>The kinds of host. The first tells whether an outbreak took off.</summary>
    public Caseload[] Kinds { get; }

    /// <summary>The number of new infections in the first kind, without those infected at the start.</summary>
    public Expr Size { get; }

    public double Threshold { get; }

    public Expr IsSmall { get; }

    public Expr DiedEarly { get; }

    /// <summary>Null for a model that is no epidemic, and for solutions of its equations, in which no infection dies out.</summary>
    public static Outbreak? Of(RunPlan plan) =>
        plan.HasJumps && Caseload.Of(plan.Model).Kinds is { Length: > 0 } kinds ? new Outbreak(plan.Model, kinds) : null;

    public Expr SizeIn(Caseload kind)
    {
        HashSet<Flow> infections = new(kind.Cases, ReferenceEqualityComparer.Instance);
        return ChanceMeasures.CountOf(Enumerable.Range(0, _model.Flows.Count).Where(flow => infections.Contains(_model.Flows[flow])));
    }

    /// <summary>A measure that is undefined in the runs that stayed small.</summary>
    public Expr IfLarge(Expr measure) => Expr.If(IsSmall, Expr.Number(double.NaN), measure);

    /// <summary>The chance of early extinction, from a job whose measures include <see cref="DiedEarly"/> and <see cref="IsSmall"/>.</summary>
    public Extinction ExtinctionIn(JobResult result)
    {
        (RunPlan plan, Distribution diedEarly, Distribution isSmall) = (
            result.Job.Plan,
            result.SummaryOf(DiedEarly),
            result.SummaryOf(IsSmall)
        );

        // Wilson 1927, J. Am. Stat. Assoc. 22:209.
        const double Z = 1.959963984540054;
        (double chance, double pull) = (diedEarly.Mean, Z * Z / diedEarly.Count);
        double middle = (chance + (pull / 2)) / (1 + pull),
            half = Math.Sqrt((pull * chance * (1 - chance)) + (pull * pull / 4)) / (1 + pull);
        return new Extinction(
            chance,
            chance == 0 ? 0 : middle - half,
            chance == 1 ? 1 : middle + half,
            Threshold,
            Math.Round((isSmall.Mean - chance) * isSmall.Count) / isSmall.Count,
            BranchingProcess.ChanceOfExtinction(plan.Model, plan.Options)
        );
    }
}
