namespace Kermack.Algebra.Exact;

/// <summary>Integrals of rational functions whose denominators split into linear factors.</summary>
internal static class Antiderivatives
{
    /// <summary>An antiderivative for positive names, without its constant, or null.</summary>
    public static Expr? Integrate(this Symbolic algebra, Expr expr, string name) => algebra.Attempt([expr], ring =>
        {
            RationalFunction rest = ring.Read(expr);
            int x = ring.IndexOf(Expr.Symbol(name));
            if (ring.Hides(rest, x))
            {
                return null;
            }

            List<Expr> poles = [];
            foreach ((Polynomial line, int order) in rest.Bottom.Factorize().Factors.FindAll(factor => factor.Base.Degree(x) > 0))
            {
                if (line.Degree(x) > 1)
                {
                    return null;
                }

                Polynomial slope = line.Coefficient(x, 1);
                RationalFunction pole = RationalFunction.Of(-line.Coefficient(x, 0), slope);
                for (int power = order; power > 0; power--)
                {
                    // Heaviside's cover-up rule gives the coefficient of the highest power that is left.
                    RationalFunction weight = (rest * line.Pow(power)).Substitute(x, pole);
                    rest -= weight / line.Pow(power);
                    poles.Add(
                        power > 1
                            ? ring.Write(weight / ((1 - power) * slope * line.Pow(power - 1)))
                            : ring.Write(weight / slope) * Log(line)
                    );
                }
            }

            List<Expr> terms = [];
            for (int power = rest.Top.Degree(x); power >= 0; power--)
            {
                Polynomial raised = rest.Top.Coefficient(x, power) * ring.Variable(x, power + 1);
                terms.Add(ring.Write(RationalFunction.Of(raised, (power + 1) * rest.Bottom)));
            }

            return Expr.Sum([.. terms, .. poles]);
        });

    private static Expr Log(Polynomial line)
    {
        Expr written = line.Ring.Write(line);
        return Expr.Apply(Op.Log, Signs.Of(line).Kind == SignKind.Positive ? written : Expr.Apply(Op.Abs, written));
    }
}
