using System.Text.Json;
using Kermack.Analysis.Scaling;
using Kermack.Diagnostics;
using Kermack.Questions.Gathering;
using Kermack.Questions.Json;
using Kermack.Questions.Wording;

namespace Kermack.Questions;

/// <summary>Tells how a model was read.</summary>
/// <param name="Model">The model.</param>
public sealed record ShowRequest(Model Model) : ModelRequest(Model)
{
    /// <summary>Whether to rescale time and compartments to the fewest parameters.</summary>
    public bool Dimensionless { get; init; }

    /// <inheritdoc/>
    public override ShowAnswer Ask(Work? work = null) => Doing(work, work =>
        {
            Model model = Loaded();
            return new ShowAnswer(Aside(model, work), Dimensionless ? Rescaling.Of(model) : null, TitleOf(model));
        });
}

/// <summary>A flow between compartments.</summary>
/// <param name="From">Null for one from outside.</param>
/// <param name="To">Null for one that leaves.</param>
/// <param name="Rate">Its formula.</param>
public sealed record ModelFlow(string? From, string? To, string Rate);

/// <summary>A model as it was read.</summary>
public sealed record ShowAnswer : Answer
{
    internal ShowAnswer(MeasuresAside aside, Dimensionless? form, string title) =>
        (Aside, Form, Title, Model) = (
            aside,
            form,
            title,
            form is null ? aside.Model : Model.Parse(DimensionlessText.Text(form, title), "dimensionless")
        );

    /// <summary>The model with the request's changes, or its dimensionless form.</summary>
    public Model Model { get; }

    /// <summary>Each compartment's rate of change, as a formula.</summary>
    public IReadOnlyDictionary<string, string> Equations =>
        Model.Compartments.Zip(Model.Layout.Rates.Select(Model.Printer.Print)).ToDictionary();

    /// <summary>The flows, as they were written or as the equations imply them.</summary>
    public IReadOnlyList<ModelFlow> Flows =>
        [.. Model.Flows.Select(flow => new ModelFlow(flow.From, flow.To, Model.Printer.Print(flow.Rate)))];

    /// <summary>The equations and values as LaTeX that needs only amsmath.</summary>
    public string Latex => Form is null ? ModelLatex.Of(Model) : DimensionlessText.Latex(Form, Model);

    /// <summary>The measures; NaN for one without a value.</summary>
    public IReadOnlyDictionary<string, double> Measures => Aside.ByText;

    /// <inheritdoc/>
    public override IReadOnlyList<Diagnostic> Warnings => Aside.Warnings;

    internal MeasuresAside Aside { get; }

    internal Dimensionless? Form { get; }

    internal override void WriteKeys(Utf8JsonWriter json, Func<Option, string> word)
    {
        ModelJson.Write(json, Model);
        if (Form is not null)
        {
            DimensionlessText.Write(json, Form, Title);
        }

        Aside.Write(json);
    }
}
