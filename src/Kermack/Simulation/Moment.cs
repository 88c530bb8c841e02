using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Simulation;

/// <summary>Interprets a model's expressions at one point of a run, for what is computed too seldom to compile.</summary>
internal static class Moment
{
    /// <summary>The arrays are read as values are asked for, so they must not change in the meantime.</summary>
    public static ExprFold<double> Evaluator(Model model, double time, double[] state, double[] parameters) =>
        Evaluator(model, time, state, (slot, _) => parameters[slot]);

    public static ExprFold<double> Evaluator(Model model, double time, double[] state, Func<int, ExprFold<double>, double> parameter) =>
        Evaluator(model, () => time, state, parameter);

    public static ExprFold<double> Evaluator(Model model, Func<double> time, double[] state, Func<int, ExprFold<double>, double> parameter)
    {
        ExprFold<double>? atStart = null;
        return Arithmetic.Evaluator(
            (leaf, value) =>
                leaf.Op switch
                {
                    Op.Time => time(),
                    Op.Initial => (atStart ??= model.AtStart())[leaf],
                    _ => model.Layout[leaf.Name] switch
                    {
                        { Role: Role.Compartment } slot => state[slot.Index],
                        { Role: Role.Parameter } slot => parameter(slot.Index, value),
                        { Role: Role.Series } slot => model.Layout.Series[slot.Index].At(time()),
                        var slot => value[slot.Formula!],
                    },
                }
        );
    }
}
