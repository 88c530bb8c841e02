using Kermack.Algebra;
using Kermack.Modeling;
using Kermack.Reports.Charts;
using Kermack.Reports.Diagrams;

namespace Kermack.Reports.Models;

/// <summary>A model as boxes and arrows. With many groups a box stands for all of a compartment's, and a rate leaves out which group is meant.</summary>
internal static class ModelDiagram
{
    private const int MostBoxesOfGroups = 12,
        MostArrowsOfMixing = 12;

    // A flow with a longer rate goes by its name, if it has one.
    private const int LongestRate = 40;

    public static FlowDiagram Of(Model model, string title)
    {
        bool isFolded = model.Compartments.Count > MostBoxesOfGroups;
        string BoxOf(string compartment) => isFolded ? Family.StemOf(compartment) : compartment;

        Dictionary<string, int> boxes = model.Compartments.Select(BoxOf).Distinct().Index().ToDictionary(box => box.Item, box => box.Index);
        HashSet<string> infected = [.. model.Infection.Infected.Select(BoxOf)];
        int? Position(string? compartment) => compartment is null ? null : boxes[BoxOf(compartment)];

        var printer = new ExprPrinter
        {
            Times = "·",
            TimeName = Greek.Display(model.Parts.TimeName),
            StartText = model.Printer.StartText,
            Leaf = leaf => leaf.Op != Op.Symbol ? null : model.LabelOf(BoxOf(leaf.Name)) + (BoxOf(leaf.Name) == leaf.Name ? "" : "[…]"),
        };
        List<Arrow> arrows = [];
        foreach (
            var parallel in model
                .Flows.GroupBy(flow => (From: Position(flow.From), To: Position(flow.To)))
                .Where(same => same.Key.From != same.Key.To)
        )
        {
            Flow first = parallel.First();
            Flow[] shown = [.. parallel.Where(flow => flow.From == first.From && flow.To == first.To)];
            string rate = printer.Print(Expr.Sum(shown.Select(flow => flow.Rate)));
            string label =
                (shown.Length < parallel.Count() || rate.Length > LongestRate) && shown is [{ Name: { } name }]
                    ? model.LabelOf(Family.StemOf(name))
                    : rate;
            arrows.Add(new Arrow(parallel.Key.From, parallel.Key.To, Diagnostics.Printable.Shortened(label, 120).Replace('-', '−')));
            arrows.AddRange(
                first.Tallies.Select(tally => new Arrow(parallel.Key.From ?? parallel.Key.To, Position(tally), "counts", Dashed: true))
            );
            arrows.AddRange(
                shown
                    .SelectMany(flow => flow.Stoichiometry ?? [])
                    .Where(change => change.Compartment != first.From && change.Compartment != first.To)
                    .Select(change => new Arrow(
                        parallel.Key.From ?? parallel.Key.To,
                        Position(change.Compartment),
                        printer.Print(change.Amount),
                        Dashed: true
                    ))
            );
        }

        // An infection without a source shows who drives it.
        var drivers = new Drivers(model.Layout);
        arrows.AddRange(
            model
                .Infection.NewInfections.Where(flow => flow.From is null)
                .SelectMany(flow =>
                    drivers
                        .Of(flow.Rate)
                        .Select(state => model.Compartments[state])
                        .Where(name => infected.Contains(BoxOf(name)))
                        .Select(name => new Arrow(Position(name), Position(flow.To), "infects", Dashed: true))
                )
                .Where(arrow => arrow.From != arrow.To)
                .Distinct()
        );
        (string Infectious, string Susceptible)[] mixing = [.. Mixing(model, drivers).Take(MostArrowsOfMixing + 1)];
        bool drawsMixing = !isFolded && mixing.Length <= MostArrowsOfMixing;
        arrows.AddRange(
            drawsMixing ? mixing.Select(pair => new Arrow(boxes[pair.Infectious], boxes[pair.Susceptible], "", Dashed: true)) : []
        );
        Roles roles = Roles.Of(model);
        return new FlowDiagram(
            title,
            [.. boxes.Keys.Select(name => new Box(model.LabelOf(name), infected.Contains(name), roles[name]))],
            arrows
        )
        {
            Note =
                mixing.Length == 0 ? ""
                : drawsMixing ? "The groups mix: dashes lead from the infectious to the other groups that they can infect."
                : "The groups mix: the infectious of one group can infect the others.",
        };
    }

    // The infectious are of another group if they lack one of the susceptibles' indices. They may have more, such as a stage or a strain.
    private static IEnumerable<(string Infectious, string Susceptible)> Mixing(Model model, Drivers drivers)
    {
        static string[] Indices(string name) =>
            name.Split(['[', ',', ']'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)[1..];
        HashSet<string> infected = [.. model.Infection.Infected];
        return (
            from flow in model.Infection.NewInfections
            where flow.From is not null && Indices(flow.From).Length > 0
            from driver in drivers.Of(flow.Rate).Select(state => model.Compartments[state])
            where infected.Contains(driver) && Indices(driver).Length > 0 && Indices(flow.From!).Except(Indices(driver)).Any()
            select (driver, flow.From!)
        ).Distinct();
    }
}
