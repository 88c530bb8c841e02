using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Diagnostics;
using Kermack.Language.Binding;

namespace Kermack;

public sealed partial class Model
{
    private LongRun? _longRun;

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

    internal void RequireInfection(string asked)
    {
        if (InfectionCode.Of(this).Linear.Entries.Length == 0)
        {
            throw new InputException(
                Code.NoInfection,
                $"{asked} needs an infection, and none was found in the model.",
                "Name the infected compartments and the new infections, as in: infected E, I and: infections beta*S*I");
        }
    }
}
