using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack;

/// <summary>A compartmental model. It is immutable and may be used from several threads at once.</summary>
/// <example>
/// <code>
/// var model = Model.Parse(text).With("b", 0.002);
/// double peak = model.Simulate(until: 120).Measure("peak(I)");
/// </code>
/// </example>
public sealed partial class Model
{
    private const double DefaultSpan = 100;

    private StartValues? _values;
    private IReadOnlyList<Flow>? _flows;
    private Infection? _infection;

    private Model(ModelParts parts, ModelLayout layout) => (Parts, Layout) = (parts, layout);

    /// <summary>The title, where the model has one.</summary>
    public string? Title => Parts.Title;

    /// <summary>The unit of time as the model names it, such as <c>days</c>.</summary>
    public string? TimeUnit => Parts.TimeUnit;

    /// <summary>The time at which a run starts.</summary>
    public double Start => Values.Start;

    /// <summary>The time at which a run ends unless it is told otherwise: the model's <c>until</c>, or the start + 100.</summary>
    public double End => Parts.End is null ? Start + DefaultSpan : Values.End;

    /// <summary>The names of the compartments; in a grouped model, of each group's, as in <c>S[young]</c>.</summary>
    public IReadOnlyList<string> Compartments => Layout.Compartments.AsReadOnly();

    /// <summary>Each parameter's value at the start, or null where it has none.</summary>
    public IReadOnlyDictionary<string, double?> Parameters =>
        Layout.Parameters.Index().ToDictionary(pair => pair.Item, pair => Known(Values.Parameters[pair.Index]));

    /// <summary>The names of the model's scenarios.</summary>
    public IReadOnlyList<string> Scenarios => [.. Parts.Scenarios.Select(scenario => scenario.Name)];

    /// <summary>What was doubtful in the model's text.</summary>
    public IReadOnlyList<Diagnostic> Warnings => Parts.Warnings;

    internal ModelParts Parts { get; }

    internal ModelLayout Layout { get; }

    /// <summary>Reads the text again with another number of groups. Only a model that is just as it was read can.</summary>
    internal Func<string, int, Model>? Resized { get; set; }

    internal StartValues Values => _values ??= new StartValues(this);

    /// <summary>The written flows, followed by those recovered from the equations.</summary>
    internal IReadOnlyList<Flow> Flows => _flows ??= FlowRecovery.AllFlows(this);

    internal Infection Infection => _infection ??= InfectionReader.Of(this);

    /// <summary>The fitted values, with bounds and priors that follow any parameters that have been set.</summary>
    /// <exception cref="InputException">They no longer leave any room.</exception>
    internal List<FittedValue> Fitted => field ??= FitStatements.Of(this);

    /// <summary>The compartments, with each grouped one as its total.</summary>
    internal IReadOnlyList<string> Stems => [.. Parts.Compartments.Select(compartment => compartment.Stem).Distinct()];

    /// <summary>Prints expressions with this model's name for time and its start.</summary>
    internal ExprPrinter Printer => new() { TimeName = Parts.TimeName, StartText = Parts.Start.ToString() };

    /// <summary>This model under one of its scenarios.</summary>
    /// <param name="name">The scenario's name. <c>baseline</c> is the model as it stands.</param>
    /// <exception cref="InputException">There is no such scenario.</exception>
    public Model WithScenario(string name) => WithScenario(name, keeping: []);

    /// <summary>The scenario, but for its outright values of names that the caller has set. Changes such as <c>a = a/2</c> still apply.</summary>
    internal Model WithScenario(string name, IReadOnlyCollection<string> keeping)
    {
        if (Parts.Scenarios.FirstOrDefault(scenario => scenario.Name == name) is not { } found)
        {
            return name == "baseline"
                ? this
                : throw new InputException(
                    Code.UnknownScenario,
                    $"The model has no scenario '{name}'.",
                    Scenarios.Count > 0 ? $"It has {Printable.List(Scenarios)}." : $"Add a line such as: scenario {name}: beta = beta/2"
                );
        }

        Model changed = With([
            .. found.Changes.Where(change => !keeping.Contains(change.Target) || change.Value.Symbols().Contains(change.Target)),
        ]);
        return found.Events.Count == 0 ? changed : From(changed.Parts with { Events = [.. Parts.Events, .. found.Events] });
    }

    /// <summary>Checks the parts and makes a model of them.</summary>
    /// <exception cref="InputException">They do not make a model.</exception>
    internal static Model From(ModelParts parts, ModelLayout? layout = null)
    {
        if (layout is null && Cycles.In(parts) is { Count: > 0 } cycles)
        {
            throw new InputException(cycles);
        }

        var model = new Model(parts, layout ?? new ModelLayout(parts));
        return ModelChecks.Faults(model, layoutIsNew: layout is null) is { Count: > 0 } faults ? throw new InputException(faults) : model;
    }

    internal Model With(IReadOnlyList<Assignment> changes) => ModelChanges.Apply(this, changes);

    /// <summary>A name's value at the start as the model writes it: <c>S(0)</c>.</summary>
    internal string InitialName(string name) => $"{name}({Parts.Start})";

    /// <summary>A name as a picture shows it.</summary>
    internal string LabelOf(string name) => Parts.Labels.GetValueOrDefault(name) ?? Greek.Display(name);

    /// <summary>A fresh interpreter for the start of the run. What has no value is NaN.</summary>
    internal ExprFold<double> AtStart() =>
        Arithmetic.Evaluator(
            (leaf, value) =>
                leaf.Op == Op.Symbol && Layout[leaf.Name] is { Role: Role.Series } slot ? Layout.Series[slot.Index].At(value[Parts.Start])
                : MeaningAtStart(leaf) is { } meaning ? value[meaning]
                : double.NaN
        );

    /// <summary>What a symbol, time or a value at the start stands for at the start; null where it has no value.</summary>
    internal Expr? MeaningAtStart(Expr leaf) =>
        leaf.Op switch
        {
            Op.Time => Parts.Start,
            Op.Initial => leaf.Args[0],
            _ when Layout.DefinitionAt(leaf.Name) is >= 0 and int at => Parts.Definitions[at].Initial ?? Parts.Definitions[at].Value,
            _ => Layout[leaf.Name] is { Role: Role.Compartment } slot ? Parts.Compartments[slot.Index].Initial : Layout[leaf.Name].Formula,
        };

    private static double? Known(double value) => double.IsNaN(value) ? null : value;
}
