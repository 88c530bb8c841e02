using Kermack.Algebra.Exact;

namespace Kermack.Algebra.Solving;

/// <summary>Solutions in which some unknowns are given in terms of the others, which are free but for the residual equations.</summary>
internal sealed record ExactBranch(RationalFunction[] Values, int[] Remaining, Polynomial[] Residuals);

/// <summary>
/// Solves polynomial equations as one would by hand: factor, split into cases, eliminate what is linear. What is left is made
/// triangular by pseudo-division (Wu, 1986). Parameters are positive and generic: no expression in them alone is zero by accident.
/// </summary>
internal sealed class Elimination(Ring ring, int[] unknowns, bool nonNegative)
{
    private readonly List<Case> _pending = [];

    public List<ExactBranch> Branches { get; } = [];

    /// <summary>Finds the branches; false where the budget ran out before the last case.</summary>
    public bool Run(RationalFunction[] equations, long allowance) => ring.Budget.Aside(allowance, () =>
        {
            Case whole = new([], [], []);
            foreach (RationalFunction equation in equations)
            {
                whole.Equations.Add([equation.Top]);
                AssumeNonZero(whole, equation.Bottom);
            }

            // The lightest case goes first, so that a hard one cannot use up the budget of easy ones.
            for (_pending.Add(whole); _pending.Count > 0;)
            {
                int lightest = 0;
                long least = long.MaxValue;
                for (int i = 0; i < _pending.Count; i++)
                {
                    long weight = _pending[i].Weight;
                    ring.Budget.Spend(1 + (weight >> 4));
                    (lightest, least) = weight <= least ? (i, weight) : (lightest, least);
                }

                Case next = _pending[lightest];
                _pending.RemoveAt(lightest);
                if (Tidy(next) && !SplitOnProduct(next) && !SolveLinear(next) && !Triangulate(next))
                {
                    Finish(next);
                }
            }

            return Branches;
        }) is not null;

    private int[] UnknownsIn(Polynomial value) => Array.FindAll(unknowns, unknown => value.Degree(unknown) > 0);

    private bool HasOneSign(Polynomial value) => nonNegative && value.SharedSign != 0 && Signs.HasPositiveAtoms(value);

    private void AssumeNonZero(Case state, Polynomial value)
    {
        foreach (Factor factor in value.Factorize().Factors)
        {
            if (UnknownsIn(factor.Base).Length > 0 && !state.NonZero.Contains(factor.Base))
            {
                state.NonZero.Add(factor.Base);
            }
        }
    }

    // The factors of a polynomial, itself not zero, that may vanish.
    private List<Polynomial> OpenFactors(Case state, Polynomial value)
    {
        List<Polynomial> open = [];
        foreach ((Polynomial factor, _) in UnknownsIn(value).Length == 0 ? [] : value.Factorize().Factors)
        {
            if (UnknownsIn(factor).Length > 0 && !state.NonZero.Contains(factor) && !IsPositive(state, factor))
            {
                open.Add(factor);
            }
        }

        return open;
    }

    private bool IsPositive(Case state, Polynomial value) =>
        HasOneSign(value)
        && Array.Exists(value.Terms, term =>
            Array.TrueForAll(unknowns, unknown => term.Power(unknown) == 0 || state.NonZero.Contains(ring.Variable(unknown)))
        );

    // Leaves each equation as its factors that may vanish; false where one has none.
    private bool Tidy(Case state)
    {
        List<Polynomial[]> given = [.. state.Equations];
        state.Equations.Clear();
        for (int i = 0; i < given.Count; i++)
        {
            ring.Budget.Spend(given.Count);
            if (Array.Exists(given[i], part => part.IsZero))
            {
                continue;
            }

            Polynomial[] open = [.. given[i].SelectMany(part => OpenFactors(state, part)).Distinct()];
            if (open.Length == 0)
            {
                return false;
            }

            if (open is [{ Terms.Length: > 1 } sum] && HasOneSign(sum))
            {
                given.AddRange(sum.Terms.Select(term => new Polynomial[] { new(ring, [term]) }));
            }
            else if (!state.Equations.Exists(known => Array.TrueForAll(known, open.Contains)))
            {
                state.Equations.Add(open);
            }
        }

        return true;
    }

    private bool SplitOnProduct(Case state)
    {
        if (
            state.Equations.Exists(equation => equation is [{ Terms.Length: 1 }])
            || state.Equations.Find(equation => equation.Length > 1) is not { } product
        )
        {
            return false;
        }

        Polynomial simplest = product.Aggregate((best, next) => next.Terms.Length < best.Terms.Length ? next : best);
        Split(state, simplest);
        return true;
    }

    private void Split(Case state, Polynomial factor)
    {
        Case other = state.Copy();
        AssumeNonZero(other, factor);
        state.Equations.Insert(0, [factor]);
        state.Equations.RemoveAll(equation => equation.Length > 1 && Array.IndexOf(equation, factor) >= 0);
        _pending.AddRange([other, state]);
    }

    // An unknown whose absence forces that of others, as with a strain, marks a face on which the system is far smaller.
    private bool SplitOnFace(Case state)
    {
        foreach (int unknown in nonNegative ? unknowns : [])
        {
            if (
                !state.NonZero.Contains(ring.Variable(unknown))
                && state.Equations.Exists(equation => equation[0].Degree(unknown) > 0 && HasOneSign(equation[0].Coefficient(unknown, 0)))
            )
            {
                Split(state, ring.Variable(unknown));
                return true;
            }
        }

        return false;
    }

    private bool SolveLinear(Case state)
    {
        Polynomial? chosen = null;
        int variable = -1;
        long least = long.MaxValue;
        foreach (Polynomial[] equation in state.Equations)
        {
            foreach (int unknown in equation.Length == 1 ? unknowns : [])
            {
                long cost = equation[0].Degree(unknown) == 1 ? Cost(state, equation[0], unknown) : long.MaxValue;
                if (cost <= least && cost < long.MaxValue)
                {
                    (chosen, variable, least) = (equation[0], unknown, cost);
                }
            }
        }

        if (least > 0 && state.Equations.Count > 1 && SplitOnFace(state))
        {
            return true;
        }

        if (chosen is null)
        {
            return false;
        }

        Polynomial slope = chosen.Coefficient(variable, 1),
            top = -chosen.Coefficient(variable, 0);
        SplitOnLead(state, chosen, variable);
        Case solved = new([], [], [.. state.Steps, new(variable, RationalFunction.Of(top, slope))]);
        foreach (Polynomial condition in state.NonZero)
        {
            Polynomial changed = condition.Substitute(variable, top, slope);
            if (changed.IsZero)
            {
                return true;
            }

            AssumeNonZero(solved, changed);
        }

        solved.Equations.AddRange(
            state.Equations.ConvertAll(parts => Array.ConvertAll(parts, part => part.Substitute(variable, top, slope)))
        );
        _pending.Add(solved);
        return true;
    }

    // An estimate of the terms that the substitution makes, raised where it brings in unknowns or a new case.
    private long Cost(Case state, Polynomial equation, int unknown)
    {
        if (UnknownsIn(equation).Length == 1)
        {
            return 0;
        }

        Polynomial slope = equation.Coefficient(unknown, 1);
        long uses = 0;
        foreach (Polynomial[] other in state.Equations)
        {
            uses += other[0].Degree(unknown) * other[0].Degree(unknown);
        }

        int risk =
            UnknownsIn(slope).Length == 0 ? 1
            : IsPositive(state, slope) || slope.Terms.Length == 1 ? 2
            : 8;

        // The first unknown that a case took to be present is typically an infection, in terms of which the rest is best stated.
        bool favoured = state.NonZero.Find(factor => factor.Terms.Length == 1)?.Degree(unknown) > 0;
        return equation.Terms.Length * uses * risk * (favoured ? 8 : 1);
    }

    // Queues the case in which the equation's leading coefficient vanishes, and goes on with that in which it does not.
    private void SplitOnLead(Case state, Polynomial equation, int variable)
    {
        int degree = equation.Degree(variable);
        Polynomial lead = equation.Coefficient(variable, degree);
        if (OpenFactors(state, lead).Count > 0)
        {
            Case degenerate = state.Copy();
            degenerate.Equations.RemoveAll(other => other.Length == 1 && other[0].Equals(equation));
            degenerate.Equations.AddRange([
                [lead],
                [equation - (lead * ring.Variable(variable, degree))],
            ]);
            _pending.Add(degenerate);
        }

        AssumeNonZero(state, lead);
    }

    private bool Triangulate(Case state)
    {
        foreach (int variable in unknowns)
        {
            List<Polynomial[]> led = state.Equations.FindAll(equation => UnknownsIn(equation[0])[0] == variable);
            if (led.Count > 1)
            {
                led.Sort((a, b) => a[0].Degree(variable) - b[0].Degree(variable));
                SplitOnLead(state, led[0][0], variable);
                state.Equations[state.Equations.IndexOf(led[1])] = [led[1][0].PseudoRemainder(led[0][0], variable)];
                _pending.Add(state);
                return true;
            }
        }

        return false;
    }

    private void Finish(Case state)
    {
        // Factoring is not complete, so a residual may still share roots with what must not vanish.
        foreach (Polynomial[] equation in state.Equations)
        {
            if (state.NonZero.Select(equation[0].Gcd).FirstOrDefault(shared => !shared.IsConstant) is { } excluded)
            {
                state.Equations[state.Equations.IndexOf(equation)] = [equation[0] / excluded];
                _pending.Add(state);
                return;
            }
        }

        RationalFunction[] values = new RationalFunction[unknowns.Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = ring.Variable(unknowns[i]);
        }

        for (int k = state.Steps.Count - 1; k >= 0; k--)
        {
            (int variable, RationalFunction value) = state.Steps[k];
            for (int i = 0; i < values.Length; i++)
            {
                value = value.Substitute(unknowns[i], values[i]);
            }

            // What cannot be positive must be zero.
            if (HasOneSign(value.Top) && HasOneSign(value.Bottom) && value.Top.Lead.Sign < 0)
            {
                state.Equations.Add([value.Top]);
                _pending.Add(state);
                return;
            }

            values[Array.IndexOf(unknowns, variable)] = value;
        }

        int[] remaining = Array.FindAll(unknowns, unknown => !state.Steps.Exists(step => step.Variable == unknown));
        Branches.Add(new(values, remaining, [.. state.Equations.ConvertAll(equation => equation[0])]));
    }

    private sealed record Step(int Variable, RationalFunction Value);

    // Each equation says that the product of its parts is zero.
    private sealed record Case(List<Polynomial[]> Equations, List<Polynomial> NonZero, List<Step> Steps)
    {
        public long Weight => Equations.Sum(equation => equation[0].Weight);

        public Case Copy() => new([.. Equations], [.. NonZero], Steps);
    }
}
