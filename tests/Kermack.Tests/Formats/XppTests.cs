using Kermack.Diagnostics;
using Kermack.Tests.Support;

namespace Kermack.Tests.Formats;

public sealed class XppTests : IDisposable
{
    public const string Sirs = """
        # Names ignore case.
        par B=.001 k=.5, w = 0.1
        number n=1000
        !r0=b*n/K
        inf(x,y)=b*x*y
        back=w*r
        dS/dt=-inf(s,i)+\
           back
        i'=inf(S,I)-k*i
        r'=k*i-back
        aux ill=i/n
        init s=999
        i(0)=1
        global 1 i-100 {b=b/2}
        set mild {k=1, i=2}
        @ total=30,dt=.05, nout=4, xp=s
        done
        Anything may follow.
        """;

    private const string Examples = "/usr/share/doc/xppaut/examples/ode";

    private readonly Scratch _scratch = new();

    [Fact]
    public void A_file_is_known_by_its_content_and_its_names_ignore_case()
    {
        var json = Command
            .WithInput(Sirs, "run", "-", "--set", "K=0.25", "--measure", "R0", "--measure", "final(ILL)/final(I)", "--json")
            .Json;

        Check.Near(4, json.GetProperty("measures").GetProperty("R0").GetDouble());
        Check.Near(1e-3, json.GetProperty("measures").GetProperty("final(ILL)/final(I)").GetDouble());
        Assert.Equal(["t", "S", "i", "r", "ill"], json.GetProperty("series").EnumerateObject().Select(column => column.Name));
        Assert.Equal(151, json.GetProperty("series").GetProperty("t").GetArrayLength());
    }

    [Fact]
    public void A_set_is_a_scenario() => Assert.Equal(2, Model.Parse(Sirs).WithScenario("mild").Simulate().Measure("i(0)"));

    [Theory]
    [InlineData(
        "x'=0\naux a=2^3^2\naux b=-2^2\naux c=3>1+1\naux d=mod(-1,3)\naux e=heav(0)+sign(0)\naux f=not(0)*5+(1|0&0)\naux g=2*3>4\naux h=log(2)+flr(-1.5)"
    )]
    [InlineData("x'=1\naux a=atan2(x-1.01,x-2.02)\naux b=if(x>1.01)then(3)else(4)^2\naux c=max(x,1)*min(x,1)**2+log10(1+x)\n@ total=3")]
    [InlineData("p a=2\n!b=a*2\nx'=b\ny'=0\nz'=0\nglobal 1 t-1.512 {a=3;y=a+1;z=y}\nglobal 0 t {x=5;y=x}\ni z=1\n@ total=3")]
    [InlineData("x'=-x\ninit x=1\nglobal -1 {x-.5} {x=1}\n@ total=2, dt=.001, nout=100")]
    [InlineData("x'=t\n@ t0=5, total=2, dt=-.1")]
    [InlineData(Sirs + "\n")]
    public void XPPAUT_reads_it_the_same_way(string text)
    {
        // XPPAUT takes no blanks around the = of a list, and writes a set's run to another file.
        text = text.Replace("w = 0.1", "w=0.1", StringComparison.Ordinal)
            .Replace("set mild", "#", StringComparison.Ordinal)
            .Replace("dt=.05, nout=4", "dt=.001, nout=200, bound=1e4", StringComparison.Ordinal);
        Model model = Specimens.Load(_scratch.Write("model.ode", text + "\ndone\n")).Model;

        Assert.Null(Run(_scratch, "model.ode")!.Departure("model", model, model.Parts.Outputs!, 1e-5));
    }

    // Each is run by XPPAUT at a fine step, over a stretch that is short enough for the chaotic ones.
    [Fact]
    public void Xppauts_own_examples_agree_or_are_refused_by_name()
    {
        Outside.Require(Directory.Exists(Examples), $"{Examples} is not there.");
        List<string?> faults = [];
        foreach (string path in Directory.GetFiles(Examples, "*.ode").Order())
        {
            string name = Path.GetFileName(path);
            try
            {
                Specimens.Load(path);
                string[] lines =
                [
                    .. File.ReadAllText(path)
                        .Replace("\\\n", "", StringComparison.Ordinal)
                        .Split('\n')
                        .TakeWhile(line => line.Trim().ToLowerInvariant() is not ("d" or "done"))
                        .Where(line =>
                            !line.StartsWith("set ", StringComparison.Ordinal) && !line.StartsWith("only ", StringComparison.Ordinal)
                        ),
                ];
                string text = $"{string.Join('\n', lines)}\n@ meth=rungekutta, total=2, dt=.0001, nout=1000, trans=0, bound=1e20\ndone\n";
                Model model = Specimens.Load(_scratch.Write(name, text)).Model;
                faults.Add(
                    Run(_scratch, name) is { } table ? table.Departure(name, model, model.Parts.Outputs!, 1e-4) : $"{name} does not run"
                );
            }
            catch (KermackException refusal)
            {
                faults.AddRange(refusal.Diagnostics.Any(found => found.Code == Code.UnsupportedXpp) ? [] : [refusal.Message]);
            }
        }

        Check.None(faults);
        Assert.Equal(42, faults.Count);
    }

    [Theory]
    [InlineData("wiener w", "wiener")]
    [InlineData("markov z 2", "markov")]
    [InlineData("table w w.tab", "table")]
    [InlineData("bdry x-x'", "bdry")]
    [InlineData("0=x+y", "algebraic")]
    [InlineData("y(t+1)=y", "maps")]
    [InlineData("@ meth=discrete", "maps")]
    [InlineData("y'=delay(x,1)", "delay")]
    [InlineData("y'=ran(1)", "ran")]
    [InlineData("y[1..3]'=1", "arrays")]
    [InlineData("y(t)=int{x}", "integral")]
    [InlineData("#include other.ode", "#include")]
    [InlineData("global 1 x {arret=1}", "arret")]
    [InlineData("global 0 x-1 {x=0}", "global 0")]
    public void The_rest_is_refused_by_name(string line, string named)
    {
        Diagnostic refusal = Check.Refusal(() => Model.Parse($"x'=1\n{line}\ndone"));

        Assert.Equal((Code.UnsupportedXpp, 2), (refusal.Code, refusal.Place!.Line));
        Assert.Contains(named, refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("par k=1/7", Code.InvalidXpp)]
    [InlineData("@ total100", Code.InvalidXpp)]
    [InlineData("y'=2 x", Code.InvalidXpp)]
    [InlineData("par X=1", Code.DefinedTwice)]
    [InlineData("y'=k", Code.UnknownName)]
    [InlineData("f(u)=f(u)", Code.Circular)]
    public void A_mistake_is_an_error(string line, string code) =>
        Assert.Equal(code, Check.Refusal(() => Model.Parse($"x'=1\n{line}\ndone")).Code);

    [Theory]
    [InlineData("y'=t>x+1")]
    [InlineData("x(0)=1/4")]
    [InlineData("a=b\nb=x")]
    [InlineData("@ meth=euler")]
    [InlineData("@ trans=10")]
    [InlineData("global 0 t {x=x+1}")]
    [InlineData("par a=1\nglobal 1 t-1 {a=5}\nglobal 1 t-1 {x=a}")]
    public void What_may_mislead_draws_a_warning(string line) =>
        Assert.Equal(Code.XppDiffers, Assert.Single(Model.Parse($"x'=1\n{line}\ndone").Warnings).Code);

    [Theory]
    [InlineData("xpp")]
    [InlineData("scipy")]
    public void A_run_of_no_length_is_not_written(string format) =>
        Assert.Contains("K740", Command.Run("convert", "sir", "--until", "0", "--to", format).Error);

    [Fact]
    public void A_long_run_is_written_without_being_solved() =>
        Assert.Contains(
            "total=1000000000, dt=1000\n",
            Command.WithInput("x'=y\ny'=-x\ninit x=1\n@ total=1e9", "convert", "-", "--to", "xpp").Text
        );

    public void Dispose() => _scratch.Dispose();

    /// <summary>XPPAUT's rows for a file, or null where it makes none.</summary>
    internal static Table? Run(Scratch scratch, string file)
    {
        Outside.Require(File.Exists("/usr/bin/xppaut"), "xppaut is not there.");
        File.Delete(scratch["output.dat"]);
        Outside.Execute(scratch.Folder, "timeout", "20", "xppaut", file, "-silent");
        return File.Exists(scratch["output.dat"]) ? Table.Read(scratch["output.dat"], hasHeading: false) : null;
    }
}
