using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Formats.Writing;
using Kermack.Questions.Gathering;
using Kermack.Questions.Wording;

namespace Kermack.Questions;

/// <summary>Writes a model in another format.</summary>
/// <param name="Model">The model.</param>
public sealed record ConvertRequest(Model Model) : ModelRequest(Model)
{
    /// <summary>The formats, each with the endings of its files in lower case.</summary>
    public static IReadOnlyDictionary<string, IReadOnlyList<string>> Formats =>
        Conversion.All.ToDictionary(each => each.Name, each => (IReadOnlyList<string>)each.Endings);

    /// <summary>One of the <see cref="Formats"/>, or an ending without its dot; by default <c>epi</c>.</summary>
    public string To { get; init; } = "epi";

    /// <inheritdoc/>
    public override ConvertAnswer Ask(Work? work = null) => Doing(work, work =>
        {
            (Conversion format, Model model) = (Conversion.Named(To), Loaded());
            Model titled = Title is null ? model : Model.From(model.Parts with { Title = Title }, model.Layout);
            return new ConvertAnswer(format.Name, format.Write(titled), Aside(model, work)) { Title = TitleOf(model) };
        });
}

/// <summary>A model in another format.</summary>
public sealed record ConvertAnswer : Answer
{
    internal ConvertAnswer(string format, Written written, MeasuresAside aside) =>
        (Format, Text, Aside, Warnings) = (format, written.Text, aside, [.. aside.Warnings, .. written.Warnings]);

    /// <summary>The format's name.</summary>
    public string Format { get; }

    /// <summary>What its file holds.</summary>
    public string Text { get; }

    /// <summary>The measures; NaN for one without a value.</summary>
    public IReadOnlyDictionary<string, double> Measures => Aside.ByText;

    /// <inheritdoc/>
    public override IReadOnlyList<Diagnostic> Warnings { get; }

    internal MeasuresAside Aside { get; }

    internal override void WriteKeys(Utf8JsonWriter json, Func<Option, string> word)
    {
        json.WriteString("format", Format);
        json.WriteString("text", Text);
        Aside.Write(json);
    }
}
