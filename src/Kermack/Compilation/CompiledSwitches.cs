using Kermack.Algebra;

namespace Kermack.Compilation;

/// <summary>The code that tells when the switches of a finished table change.</summary>
internal sealed class CompiledSwitches
{
    public CompiledSwitches(SwitchTable table)
    {
        Table = table;
        TimeTapes = table.OfTime.ConvertAll(each => TapeBuilder.Build(table.Layout, [each.Argument]));
        if (table.OfState.Count > 0)
        {
            ExprFold<Expr> slope = table.SlopesAlongCurve();
            StateArguments = new Routine(
                table.Layout,
                [.. table.OfState.Select(each => each.Argument), .. table.OfState.Select(each => slope[each.Argument])],
                isHot: false
            );
        }
    }

    public SwitchTable Table { get; }

    /// <summary>The argument of each switch of time.</summary>
    public List<Tape> TimeTapes { get; }

    /// <summary>The argument of each switch of state, and then the slope of each. Null where there is none.</summary>
    public Routine? StateArguments { get; }

    /// <summary>A parameter vector for the start of a run, with the modes still to be set.</summary>
    public double[] NewParameters(Model model)
    {
        double[] parameters = new double[Table.Size + 1];
        model.Values.Parameters.CopyTo(parameters, 0);
        ExprFold<double>? atStart = Table.Initials.Count > 0 ? model.AtStart() : null;
        foreach ((int slot, Expr of) in Table.Initials)
        {
            parameters[slot] = atStart![of];
        }

        return parameters;
    }
}
