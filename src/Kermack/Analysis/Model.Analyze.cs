using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Diagnostics;
using Kermack.Language.Binding;

namespace Kermack;

public sealed partial class Model
{
    private LongRun? _longRun;

    /// <summary>Works out R0, thresholds, equilibria and what becomes of the run. Parameters may lack values.</summary>
    /// <param name="cancellation">Stops the work, also that which is done when a result is first read.</param>
    public ModelAnalysis Analyze(CancellationToken cancellation = default) => new(this, cancellation);

    internal partial Func<double, double[], double[], double> NewEffectiveNumber(CancellationToken cancellation)
    {
        RequireInfection(MeasureNames.Effective);
        var reproduction = new Reproduction(this) { Cancellation = cancellation };
        return (time, parameters, state) => reproduction.Effective(this, time, parameters, state);
    }

    /// <summary>Answers <c>R0()</c> and <c>equilibrium(x)</c>. NaN where there is no such number.</summary>
    internal double AnswerByAnalysis(Expr call)
    {
        if (call.Name == MeasureNames.Equilibrium)
        {
            return (_longRun ??= new LongRun(this)).Value(call.Args[0]);
        }

        double value = Reproduction.Basic(this);
        if (double.IsNaN(value))
        {
            RequireInfection("R0()");
            Values.RequireComplete();
        }

        return value;
    }

    private void RequireInfection(string asked)
    {
        if (InfectionCode.Of(this).Linear.Entries.Length == 0)
        {
            throw new InputException(
                Code.NoInfection,
                $"{asked} needs an infection, and none was found in the model.",
                "Name the infected compartments and the new infections, as in: infected E, I and: infections beta*S*I"
            );
        }
    }
}
