using System.Text;
using Kermack.Algebra;

namespace Kermack.Tests.Language;

/// <summary>The ways in which books and papers print the same thing.</summary>
public class NotationTests
{
    private const string Rest =
        "\nR' = 0\nbeta = 0.3, gamma = 0.1, k = 2, N = 50, p = 0.5, R_0 = 4, beta_1 = 7\nS(0) = 40, I(0) = 9, R(0) = 1";

    [Theory]
    [InlineData("S' = -beta*S*I/N")]
    [InlineData("dS/dt = −βSI/N")]
    [InlineData("dS(t)/dt = –β S(t) I(t)/N.")]
    [InlineData("d S / d t = -(β/N)SI")]
    [InlineData("d/dt S = -β·S·I/N,")]
    [InlineData("d/dt(S) = -β × S × I ÷ N;")]
    [InlineData("S′(t) = -β[SI]/N")]
    [InlineData("S’\u00A0=\u00A0-βSIN⁻¹")]
    [InlineData("Ṡ = -βSIN^-1")]
    [InlineData("S\u0307 = -βSIN**(-1)")]
    [InlineData("𝑑𝑆/𝑑𝑡 = −𝛽𝑆𝐼/𝑁")]
    [InlineData("∂S/∂t = -I(βS)/N")]
    [InlineData(@"$\frac{dS}{dt} = -\beta \frac{SI}{N}$")]
    [InlineData(@"\[ \dfrac{\mathrm{d}S}{\mathrm{d}t} = -\frac{\beta\,S\,I}{N} \tag{2} \]")]
    [InlineData(@"\frac{d}{dt} S(t) &= -\beta\cdot S\left(\frac{I}{N}\right), \quad (2) \\")]
    [InlineData(@"\dot{S} = -3 \times 10^{-1} S I/N \label{eq:s}")]
    [InlineData(@"\dot S = -\beta S I/N, \qquad (2.1a)")]
    [InlineData(@"S^{\prime} = -\beta\big(S\big) I/\text{N}")]
    [InlineData("\\begin{equation}\\left\\{\\begin{array}{rcl} S' & = & -\\beta S I/N \\\\[2pt]\n\\end{array}\\right.\\end{equation}")]
    [InlineData("\\begin{cases} S' = -\\beta S I/N, & (1) \\\\ \\end{cases}")]
    [InlineData(@"{\displaystyle {\frac {dS}{dt}}=-{\frac {\beta IS}{N}},}")]
    [InlineData(
        @"{\displaystyle \left\{{\begin{aligned}&{\frac {\mathrm {d} S}{\mathrm {d} t}}=-\beta {\frac {IS}{N}},\\[6pt]\end{aligned}}\right.}"
    )]
    [InlineData(@"{\dot {S}}=-{\frac {\beta _{1}-4}{10}}SI/{\text{N}}")]
    [InlineData(@"S' = 0 - {\frac{SI}{N} + 1}\beta + \beta")]
    [InlineData("\\begin{align} \\frac{{\\rm d}S}{{\\rm d}t} = {} & -\\beta SI/N \\\\ % a remark\n\\end{align}")]
    [InlineData("1. d(S)/dt = -〖βSI〗/N")]
    [InlineData("(2) S' = -βSI/N")]
    [InlineData("• S' = -βSI/N")]
    [InlineData("S' = -βSI/N\t(1)")]
    [InlineData("S' = -βSI/N.  (A.1)")]
    [InlineData("S' = 0 -\n  βSI/N")]
    [InlineData("S' = γR  # a comment\n\n  - βSI/N\n  - γR")]
    [InlineData("S' = -(β\n S I)/N")]
    [InlineData("S' = -βS(I + R)/N + βSR/N,\n = -βSI/N")]
    [InlineData("S' = -λS\nλ(t) = βI/N")]
    [InlineData("S' = -f(S, I)/N\nf(x, y) = βxy")]
    [InlineData("S' = -βSI/M(0)\nM = S + I + R")]
    [InlineData("S' = -I' - γI")]
    [InlineData("dS/dt = -dI/dt - γI")]
    public void Reads_one_equation(string equation)
    {
        Model model = Model.Parse(equation + "\nI' = βSI/N - γI" + Rest);
        Check.Near(-0.3 * 40 * 9 / 50, model.AtStart()[Expr.Symbol("S'")], 1e-14);
        Assert.Empty(model.Warnings);
    }

    [Theory]
    [InlineData("SI^2", 40 * 81)]
    [InlineData("SI²", 40 * 81)]
    [InlineData("I^2S", 40 * 81)]
    [InlineData("I^p S", 120)]
    [InlineData("2I", 18)]
    [InlineData("½kI + ¾", 9.75)]
    [InlineData("-k^2", -4)]
    [InlineData("k^k^3", 256)]
    [InlineData("(1 - p)k", 1)]
    [InlineData("k(1 - p)(1 + p)", 1.5)]
    [InlineData("k(t - 3)", -6)]
    [InlineData("R₀ + R_{0} + R_0", 12)]
    [InlineData(@"β₁ + \beta_1 + \beta_{1} + beta_1I", 84)]
    [InlineData(@"\beta_{\text{1}}R", 7)]
    [InlineData("45,400", 45400)]
    [InlineData("1,234,567.5", 1234567.5)]
    [InlineData("45{,}400.", 45400)]
    [InlineData("1./4 + .5 + 1e-1 + 1E1", 10.85)]
    [InlineData("ke^{-kt}", 2)]
    [InlineData("kexp(-t) + kcos(2πt)", 4)]
    [InlineData(@"\ln e + \sqrt{I} + \sqrt[3]{8} + √4 + \log_{10}(100)", 10)]
    [InlineData(@"\frac12 + \frac{1}{k}R", 1)]
    [InlineData("sin^2(k) + cos(k)^2", 1)]
    [InlineData("|1 - I| + abs(-1)", 9)]
    [InlineData("min(3, k, 5) + max(5,100) + mod(-1, 7)", 108)]
    [InlineData("if(t<5,100,200)", 100)]
    [InlineData("if(1 <= k < 2 or not I > 3, 1, 0)", 0)]
    [InlineData("if(I > 1 & k < 1, 1, 0) + if(I ≥ 9 && k = 2, 2, 0) + if(k != 2 || k == 3, 4, 0)", 2)]
    [InlineData("S(0) + I(t)", 49)]
    public void Reads_an_expression(string text, double value) =>
        Check.Near(value, Model.Parse($"S' = 0, I' = 0\nx = {text}{Rest}").AtStart()[Expr.Symbol("x")], 1e-14);

    [Theory]
    [InlineData("S + I = N = 10\nS(0) = N - I(0), I(0) = 1")]
    [InlineData("N = S + I = 10\nS(0) = 9, I(0) = 1")]
    [InlineData("N = S + I\nN = 10\nS(0) = N - 1, I(0) = 1")]
    [InlineData("S(t) + I(t) = N(t)\nN(0) = 10\nS(0) = N(0) - 1, I(0) = 1")]
    [InlineData("N = S(0) + I(0)\nS(0) = S_0 = 9, I(0) = 1")]
    [InlineData("N(0) = 10\nS(0) = 9 \\quad I(0) = 1")]
    [InlineData("parameters N\nN = 10 and S(0) = 9; I(0) = 1")]
    public void Reads_the_total(string values)
    {
        Model model = Model.Parse("S' = -SI/N, I' = SI/N\n" + values);
        Check.Near(0.9, model.AtStart()[Expr.Symbol("I'")]);
        Assert.Empty(model.Warnings);
    }

    [Fact]
    public void A_keyword_can_be_a_name()
    {
        Model model = Model.Parse(
            "infected' = -start*infected\nat -> when @ index*at\nstart = 1, index = 2\ninfected(0) = 1, at(0) = 1, when(0) = 0"
        );
        Assert.Equal(["infected", "at", "when"], model.Compartments);
    }

    [Fact]
    public void Reads_the_settings()
    {
        Model model = Model.Parse("title \"A, \"\"B\"\" # C\"\nuntil 2*T years\nT = 1,000\ndL/dτ = -τ\nL(t_0) = 1, t_0 = 1884");
        Assert.Equal(("A, \"B\" # C", "years", 1884, 2000), (model.Title, model.TimeUnit, model.Start, model.End));
        Assert.Equal(1984, Model.Parse("L' = 1\nL(1884) = 0").End);
    }

    [Theory]
    [InlineData("utf-8", false, "\n")]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16BE", true, "\r")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("windows-1252", false, "\r\n")]
    public void Opens_a_file_as_it_is_saved(string name, bool marked, string lineEnd)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        string text = "title “Rubéole”\nx’ = –µ·x²\nµ = 3\nx(0) = 2\n".Replace("\n", lineEnd, StringComparison.Ordinal);
        Model model = Model.Read(new MemoryStream([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)]));
        Assert.Equal(("Rubéole", -12, 3), (model.Title, model.AtStart()[Expr.Symbol("x'")], model.Parameters["mu"]));
    }

    [Fact]
    public void A_line_in_another_encoding_leaves_the_rest_as_it_is()
    {
        Model model = Model.Read(new MemoryStream([.. Encoding.Latin1.GetBytes("title \"Rubéole\"\n"), .. "x' = -βx, β = 3"u8]));
        Assert.Equal(("Rubéole", 3), (model.Title, model.Parameters["beta"]));
    }

    [Fact]
    public void What_depends_on_a_value_follows_it()
    {
        Model model = Model.Parse("S' = -βSI, I' = βSI - γI\nβ = R_0 γ/N, R_0 = 2, γ = 0.5, N = 100\nS(0) = N - I(0), I(0) = 1");
        Model changed = model.With("gamma", 1).With("I(0)", "I(0) + 9").With("R₀", "2R_0");
        Assert.Equal((0.04, 90), (changed.Parameters["beta"], changed.Values.State[0]));
        Assert.Equal(0.01, model.Parameters["beta"]);
        Assert.Same(model.Layout, changed.Layout);
        Check.Near(-0.99 * 3, model.With("beta", "beta*(3 + t)").AtStart()[Expr.Symbol("S'")]);
    }
}
