using Kermack.Algebra;
using Kermack.Tests.Algebra.Exact;

namespace Kermack.Tests.Algebra.Solving;

/// <summary>Equilibrium equations, with values and the number of non-negative solutions that those give.</summary>
internal sealed record Systems(string Names, string Text, string Values, int Count)
{
    public static readonly Dictionary<string, Systems> All = new()
    {
        ["SIRS"] = new("S I R", "-b*S*I + r*R, b*S*I - k*I, k*I - r*R, S + I + R - N", "b=0.001 k=0.5 r=1/60 N=1000", 2),
        ["SEIRS"] = new(
            "S E I R",
            "L - b*S*I/(S+E+I+R) - mu*S + w*R, b*S*I/(S+E+I+R) - (r + mu)*E, r*E - (g + mu + d)*I, g*I - (mu + w)*R",
            "L=400 b=0.5 mu=4e-5 w=0.001 r=0.2 g=0.1 d=0.001",
            2
        ),
        ["mass action"] = new("S I R", "mu*N - b*S*I - mu*S, b*S*I - (g + mu)*I, g*I - mu*R", "mu=1e-5 N=1e7 b=5e-8 g=0.1", 2),
        ["vector"] = new("x y", "m*a*b*y*(1 - x) - r*x, a*c*x*(1 - y) - g*y", "m=10 a=0.3 b=0.2 c=0.5 r=0.05 g=0.12", 2),
        ["host and vector"] = new(
            "S I R U V",
            "L - b*S*V/(S+I+R) - mu*S, b*S*V/(S+I+R) - (g + mu)*I, g*I - mu*R, M - c*U*I/(S+I+R) - n*U, c*U*I/(S+I+R) - n*V",
            "L=10 b=0.3 mu=0.001 g=0.1 M=5000 c=0.2 n=0.1",
            2
        ),
        ["leaky"] = new(
            "S V I",
            "-b*S*I - f*S + g*I + h*V, f*S - s*b*V*I - h*V, b*S*I + s*b*V*I - g*I, S + V + I - 1",
            "b=5 g=1 f=0.2 h=0.01 s=0.1",
            3
        ),
        ["staged"] = new(
            "S I A B C D E",
            "w*E - b*S*I, b*S*I - g*I, g*I - w*A, w*A - w*B, w*B - w*C, w*C - w*D, w*D - w*E, S + I + A + B + C + D + E - 1",
            "b=2 g=1 w=0.05",
            2
        ),
        ["two strains"] = new(
            "S I1 I2 R1 R2 J1 J2 R",
            "mu - a*S*(I1+J1) - b*S*(I2+J2) - mu*S, a*S*(I1+J1) - (g+mu)*I1, b*S*(I2+J2) - (g+mu)*I2, g*I1 - s*b*R1*(I2+J2) - mu*R1,"
                + "g*I2 - s*a*R2*(I1+J1) - mu*R2, s*a*R2*(I1+J1) - (g+mu)*J1, s*b*R1*(I2+J2) - (g+mu)*J2, g*(J1+J2) - mu*R",
            "mu=0.0001 a=0.5 b=0.4 g=0.1 s=0.6",
            4
        ),
        ["three groups"] = new(
            "S I T J U K",
            "1 - S*(a*I + 0.02*J + 0.01*K) - 0.01*S, S*(a*I + 0.02*J + 0.01*K) - I, 2 - T*(0.01*I + 0.03*J + 0.007*K) - 0.01*T,"
                + "T*(0.01*I + 0.03*J + 0.007*K) - J, 3 - U*(0.004*I + 0.002*J + 0.011*K) - 0.02*U, U*(0.004*I + 0.002*J + 0.011*K) - K",
            "a=0.05",
            2
        ),
    };

    public string[] Unknowns => Names.Split(' ');

    public Expr[] Equations => Formula.List(Text);

    public Expr[] WithNumbers => Array.ConvertAll(Equations, equation => equation.With(Values));
}
