using Kermack.Algebra.Exact;

namespace Kermack.Algebra.Solving;

/// <summary>One case of a solution. Whether its values are real and non-negative may depend on the parameters.</summary>
/// <param name="Values">Each unknown in terms of the parameters and of the remaining unknowns.</param>
/// <param name="Remaining">The unknowns that stand for themselves: free, but for the residuals.</param>
/// <param name="Residuals">Polynomials in the remaining unknowns that must be zero.</param>
/// <param name="Roots">Where one unknown remains and its residual is quadratic, the two formulas for it.</param>
internal sealed record Branch(Expr[] Values, string[] Remaining, Expr[] Residuals, Expr[] Roots)
{
    public bool IsFamily => Remaining.Length > Residuals.Length;

    /// <summary>The branch's points as formulas of the parameters alone; none for a family or a residual beyond quadratics.</summary>
    public Expr[][] Points() =>
        Remaining.Length == 0
            ? [Values]
            : Array.ConvertAll(Roots, root =>
                Array.ConvertAll(Values, value => value.Substitute(new Dictionary<string, Expr> { [Remaining[0]] = root }))
            );
}

/// <summary>The branches, those with the most zeros first, and whether they hold every solution.</summary>
internal sealed record SymbolicSolution(List<Branch> Branches, bool Complete);

/// <summary>Formulas for the solutions of equations that are rational in their unknowns.</summary>
internal static class SymbolicSolver
{
    /// <summary>Where all the expressions are zero, for positive parameters in general position.</summary>
    /// <param name="algebra">The order of names and the budget.</param>
    /// <param name="equations">Any number, so the rates may be joined by their conserved totals.</param>
    /// <param name="unknowns">The names to solve for. Earlier ones are preferred as a family's free unknowns.</param>
    /// <param name="nonNegative">Whether to drop cases in which an unknown is sure to be negative, which saves much work.</param>
    public static SymbolicSolution SolveEquations(
        this Symbolic algebra,
        Expr[] equations,
        IReadOnlyList<string> unknowns,
        bool nonNegative = true
    ) => algebra.Attempt(equations, ring =>
        {
            RationalFunction[] system = Array.ConvertAll(equations, ring.Read);
            int[] variables = Variables(ring, unknowns);
            if (Array.Exists(system, equation => Array.Exists(variables, variable => ring.Hides(equation, variable))))
            {
                return null;
            }

            Elimination elimination = new(ring, variables, nonNegative);
            bool complete = elimination.Run(system, algebra.Budget);
            List<Branch> branches = [];
            foreach (ExactBranch exact in Maximal(ring, elimination.Branches, variables))
            {
                Branch? branch = ring.Budget.Aside(algebra.Budget, () => Write(ring, exact));
                branches.AddRange(branch is null ? [] : [branch]);
                complete &= branch is not null;
            }

            return new SymbolicSolution(branches, complete);
        }) ?? new([], false);

    public static int[] Variables(Ring ring, IReadOnlyList<string> names)
    {
        int[] variables = new int[names.Count];
        for (int i = 0; i < variables.Length; i++)
        {
            variables[i] = ring.IndexOf(Expr.Symbol(names[i]));
        }

        return variables;
    }

    /// <summary>The branches that are not just the edge of a family, those with the most zeros first.</summary>
    public static List<ExactBranch> Maximal(Ring ring, List<ExactBranch> branches, int[] variables)
    {
        List<ExactBranch> kept = [];
        foreach (ExactBranch branch in branches)
        {
            if (
                !branches.Exists(family =>
                    family.Residuals.Length == 0
                    && family.Remaining.Length > branch.Remaining.Length
                    && Holds(ring, family, branch, variables)
                )
            )
            {
                kept.Insert(kept.FindLastIndex(other => Zeros(other) >= Zeros(branch)) + 1, branch);
            }
        }

        return kept;
    }

    public static Branch Write(Ring ring, ExactBranch branch)
    {
        string[] remaining = new string[branch.Remaining.Length];
        for (int i = 0; i < remaining.Length; i++)
        {
            remaining[i] = ring.Atom(branch.Remaining[i]).Name;
        }

        Expr[] roots =
            branch is { Remaining: [int x], Residuals: [var residual] } && residual.Degree(x) == 2 ? Spectra.Roots(residual, x) : [];
        Expr[] residuals = Array.ConvertAll(branch.Residuals, equation => ByPowers(equation, branch.Remaining));
        return new(Matrices.Write(branch.Values), remaining, residuals, roots);
    }

    private static Expr ByPowers(Polynomial residual, int[] remaining)
    {
        int variable = Array.Find(remaining, candidate => residual.Degree(candidate) > 0),
            degree = residual.Degree(variable);
        Polynomial[] coefficients = (residual.Coefficient(variable, degree).Lead.Sign * residual).Coefficients(variable);
        List<Expr> terms = [];
        for (int power = degree; power >= 0; power--)
        {
            terms.Add(residual.Ring.Write(coefficients[power]) * Expr.Power(residual.Ring.Atom(variable), Expr.Number(power)));
        }

        return Expr.Sum(terms);
    }

    private static int Zeros(ExactBranch branch) => Array.FindAll(branch.Values, value => value.IsZero).Length;

    // The branch lies in the family if it satisfies the family's equations, unknown = value.
    private static bool Holds(Ring ring, ExactBranch family, ExactBranch branch, int[] variables) => ring.Budget.Aside(50_000, () =>
        {
            for (int i = 0; i < variables.Length; i++)
            {
                RationalFunction value = family.Values[i];
                for (int j = 0; j < variables.Length; j++)
                {
                    value = value.Substitute(variables[j], branch.Values[j]);
                }

                if (value != branch.Values[i])
                {
                    return null;
                }
            }

            return family;
        }) is not null;
}
