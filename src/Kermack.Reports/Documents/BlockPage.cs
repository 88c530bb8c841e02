using Kermack.Analysis;
using Kermack.Reports.Analyses;

namespace Kermack.Reports.Documents;

/// <summary>Gathers the worked solution as blocks.</summary>
internal sealed class BlockPage(Model model, bool isOnScreen) : Page(MathPrinter.For(model))
{
    private readonly List<Block> _blocks = [];

    public override string R0 => MathPrinter.Group(MathPrinter.Below, "R", "0");

    public override string PlusMinus => "±";

    public static List<Block> Of(ModelAnalysis analysis, bool isOnScreen = false)
    {
        var page = new BlockPage(analysis.Model, isOnScreen);
        AnalysisText.Write(analysis, "", page);
        return page._blocks;
    }

    public override string Number(double value) =>
        double.IsFinite(value) ? base.Number(value)
        : value > 0 ? "∞"
        : value < 0 ? "-∞"
        : MathPrinter.Group(MathPrinter.Upright, base.Number(value));

    public override string Math(string printed) => Prose.Math(printed);

    public override void Title(string title) => _blocks.AddRange(title.Length == 0 ? [] : [new HeadingBlock(title)]);

    public override void Heading(string heading) => _blocks.Add(new HeadingBlock(heading, 2));

    public override void Say(string sentences) => _blocks.AddRange(sentences.Length == 0 ? [] : [new TextBlock(sentences)]);

    public override string Advice(string sentences) => isOnScreen ? sentences : "";

    public override void Equations(IEnumerable<string[]> rows) => _blocks.Add(new EquationsBlock([.. rows]));

    public override void Matrix(string name, string[][] rows) => _blocks.Add(new MatrixBlock(name, rows));

    public override void Table(IEnumerable<string[]> rows) =>
        _blocks.AddRange(rows.ToArray() is { Length: > 0 } all ? [new TableBlock(all)] : []);
}
