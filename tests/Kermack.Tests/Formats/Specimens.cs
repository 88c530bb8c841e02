using Kermack.Tests.Support;

namespace Kermack.Tests.Formats;

/// <summary>The models that every writer is tried on.</summary>
internal static class Specimens
{
    public static readonly (string Name, string Text)[] Awkward =
    [
        (
            "names",
            """
            title "a ""quoted"" \ title; coding: rot13 --> ]]> x[1..3] é \"
            lambda' = -in*lambda + R*r; R' = -r*R; np' = c*TRUE - np; time' = state - def*time
            a_very_long_name_1' = -a_very_long_name_1; a_very_long_name_2' = a_very_long_name_1*pi - heav; D' = -D; i' = D
            in = 0.3, r = 0.2, c = 2, TRUE = 3, state = 1, def = 0.5, heav = 0.1
            lambda(0) = 1, R(0) = 2, np(0) = 0, time(0) = 0, a_very_long_name_1(0) = 1, a_very_long_name_2(0) = 0, D(0) = 1, i(0) = 0
            until 10
            """
        ),
        (
            "functions",
            """
            x' = -x^2 + (-2)^2 - 2^(-t) + 2^(3^0.5) + sqrt(abs(t - 3)) + log2(t + 1) + log10(t + 1) + ln(t + 1) + exp(-t)
            y' = round(t - 4.3) + ceil(-t/3) + floor(t/2) + mod(t - 5, 3) + mod(t, -4) + sign(t - 2) + min(x, 2) - max(-x, -1)
            z' = asin(t/11) + acos(t/11) + atan(t) + sinh(t/9) + cosh(t/9) + tanh(t) + tan(t/9) + sin(t)*cos(t) + x'/x(0)
            w' = if(not (t + 1 > 2*2 and t < 7) or x < -1, 1, -2) + if(5 <= t < 5.02, 100, 0)
            x(0) = 1, y(0) = 2*x(0), z(0) = 0, w(0) = 0
            until 10
            """
        ),
        (
            "events",
            """
            S -> I @ beta*S*I/N; I -> R @ gamma*I; N = S + I + R; V' = 0; A' = -A/50; B' = 0
            beta = R_0*gamma, R_0 = 3, gamma = 0.1, S(0) = 990, I(0) = 10, R(0) = 0, V(0) = 0, A(0) = 1, B(0) = 5
            at 0, 12.5: V = V + N/1000
            at 20: R_0 = 2
            at 60: beta = 2*beta
            at 70: R_0 = 1
            every 15 from 5 until 65: A = B, B = A
            when I > 100 and t > 1: gamma = 1.5*gamma
            when V > 1.5: S = S - 10, R = R + 10
            """
        ),
        (
            "decimals",
            """
            x' = -x; y' = 0; z' = 0; u' = 0
            x(0) = 1, y(0) = 0, z(0) = 0, u(0) = 0, gap = 0.4
            every 0.1 from 0: y = y + 1
            at 0.3: z = y
            every gap: u = u + 1
            until 1.2
            """
        ),
        (
            "reactions",
            """
            infection: S + I -> 2 I + C @ b*S*I; 2 I -> R @ k*I^2; R -> (1 - p)*S + (p)*D @ 0.1*R
            b = 0.002, k = 0.001, p = 0.1, S(0) = 500, I(0) = 5, R(0) = 0, C(0) = 0, D(0) = 0
            """
        ),
        (
            "stages",
            """
            index k in 1..n
            n = 3, g = 0.2, I[k](0) = 0, I[1](0) = 1, S(0) = 99, R(0) = 0
            S -> I[1] @ 0.005*S*I; I[k] -> I[k+1] @ n*g*I[k]; I[n] -> R @ n*g*I[n]
            """
        ),
    ];

    public static List<(string Name, Model Model)> Own() =>
        [
            .. Directory.GetFiles(Outside.Project("examples"), "*.epi").Order().Select(Load).Where(each => !HasDraws(each.Model)),
            .. Awkward.Select(each => (each.Name, Model.Parse(each.Text, each.Name))),
        ];

    /// <summary>The other formats refuse such a model.</summary>
    public static bool HasDraws(Model model) => model.Parts.Events.Any(change => change.DrawCount > 0);

    public static List<(string Name, Model Model)> BioModels() =>
        [.. Directory.GetFiles(Outside.Shared("data/biomodels")).Order().Select(Load)];

    public static List<(string Name, Model Model)> Named(string set) => set == "biomodels" ? BioModels() : Own();

    public static (string Name, Model Model) Load(string path)
    {
        using FileStream stream = File.OpenRead(path);
        return (Path.GetFileNameWithoutExtension(path), Model.Read(stream, path, new Files.FolderResolver(Path.GetDirectoryName(path)!)));
    }
}
