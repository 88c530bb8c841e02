using Kermack.Algebra.Exact;

namespace Kermack.Algebra.Solving;

/// <summary>The real solutions with no negative unknown.</summary>
/// <param name="Roots">The isolated ones, those with the most zeros first.</param>
/// <param name="Families">Curves and surfaces of solutions, of which only a part, or none, may be real and non-negative.</param>
/// <param name="Complete">Whether there is no other solution.</param>
/// <param name="Singular">Whether the numerical search met a multiple root or a family that it could not describe.</param>
internal sealed record NumericSolution(List<double[]> Roots, List<Branch> Families, bool Complete, bool Singular = false);

/// <summary>Every solution of a rational system: by exact elimination where that reaches, and else by homotopy continuation.</summary>
internal static class NumericSolver
{
    private const int RootBits = 160;

    /// <summary>Where all the expressions are zero. A system not rational in the unknowns alone gives nothing, incomplete.</summary>
    public static NumericSolution FindRoots(this Symbolic algebra, Expr[] equations, IReadOnlyList<string> unknowns) =>
        algebra.WithSystem(equations, unknowns, (ring, system, variables) =>
        {
            Elimination elimination = new(ring, variables, nonNegative: true);
            bool complete = elimination.Run(system, algebra.Budget);
            List<double[]> roots = [];
            List<Branch> families = [];
            foreach (ExactBranch branch in SymbolicSolver.Maximal(ring, elimination.Branches, variables))
            {
                if (branch.Remaining.Length > branch.Residuals.Length)
                {
                    Branch? family = ring.Budget.Aside(algebra.Budget, () => SymbolicSolver.Write(ring, branch));
                    families.AddRange(family is null ? [] : [family]);
                    complete &= family is not null;
                }
                else
                {
                    List<double[]>? points = ring.Budget.Aside(algebra.Budget, () => Points(branch));
                    roots.AddRange(points ?? []);
                    complete &= points is not null;
                }
            }

            NumericSolution rest = complete ? new([], [], true) : FaceSearch.Run(system, variables, algebra.Cancellation);
            roots.AddRange(rest.Roots.FindAll(root => !roots.Exists(known => FaceSearch.Same(known, root))));
            roots.Sort(ByZerosThenValues);
            return rest with { Roots = roots, Families = families };
        });

    /// <summary>Reads the equations exactly, once their irrational constants are rounded.</summary>
    public static NumericSolution WithSystem(
        this Symbolic algebra,
        Expr[] equations,
        IReadOnlyList<string> unknowns,
        Func<Ring, RationalFunction[], int[], NumericSolution> solve
    ) => algebra.Attempt(equations, ring =>
        {
            int[] variables = SymbolicSolver.Variables(ring, unknowns);
            RationalFunction[] system = Array.ConvertAll(equations, equation => Rounded(ring.Read(equation), variables));
            return solve(ring, system, variables);
        }) ?? new([], [], false);

    private static RationalFunction Rounded(RationalFunction value, int[] unknowns)
    {
        foreach (int variable in (int[])[.. value.Top.Variables, .. value.Bottom.Variables])
        {
            if (Array.IndexOf(unknowns, variable) < 0)
            {
                double number = value.Ring.Atom(variable).Evaluate(_ => throw new NoFormulaException());
                Rational exact = double.IsFinite(number) ? Rational.Of(number) : throw new NoFormulaException();
                value = value.Substitute(variable, value.Ring.Constant(exact));
            }
        }

        return value;
    }

    private static List<double[]>? Points(ExactBranch branch)
    {
        if (branch.Remaining.Length > 1)
        {
            return null;
        }

        List<double[]> points = [];
        if (branch is not { Remaining: [int x], Residuals: [var residual] })
        {
            points.Add(new double[branch.Values.Length]);
            for (int i = 0; i < branch.Values.Length; i++)
            {
                points[0][i] = branch.Values[i].ToDouble();
            }

            return points;
        }

        // The roots at which a value is exactly zero are taken apart, since no precision could show that.
        foreach (RationalFunction value in branch.Values)
        {
            if (value.Top.Gcd(residual) is { IsConstant: false } part && part.Degree(x) < residual.Degree(x))
            {
                return [.. Points(branch with { Residuals = [part] })!, .. Points(branch with { Residuals = [residual / part] })!];
            }
        }

        foreach (Rational root in RealRoots.Of(residual, RootBits).FindAll(root => root.Numerator.Sign >= 0))
        {
            Polynomial top = residual.Ring.Constant(root.Numerator),
                bottom = residual.Ring.Constant(root.Denominator);
            double[] point = new double[branch.Values.Length];
            for (int i = 0; i < point.Length; i++)
            {
                (Polynomial above, Polynomial below) = (branch.Values[i].Top, branch.Values[i].Bottom);
                point[i] = above.Over(residual) is not null
                    ? 0
                    : Rational.Quotient(
                        (above.Substitute(x, top, bottom) * bottom.Pow(below.Degree(x))).Lead,
                        (below.Substitute(x, top, bottom) * bottom.Pow(above.Degree(x))).Lead
                    );
            }

            points.AddRange(Array.TrueForAll(point, value => value >= 0) ? [point] : []);
        }

        return points;
    }

    private static int ByZerosThenValues(double[] a, double[] b)
    {
        int zeros = 0,
            order = 0;
        for (int i = 0; i < a.Length; i++)
        {
            zeros += (b[i] == 0 ? 1 : 0) - (a[i] == 0 ? 1 : 0);
            order = order != 0 ? order : b[i].CompareTo(a[i]);
        }

        return zeros != 0 ? zeros : order;
    }
}
