using System.Text;
using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Questions.Json;

namespace Kermack.Questions;

/// <summary>The result of a <see cref="Request"/>. Its JSON is what the command prints, and holds every detail.</summary>
public abstract record Answer
{
    private protected Answer() { }

    /// <summary>What should not be taken at face value.</summary>
    public abstract IReadOnlyList<Diagnostic> Warnings { get; }

    /// <summary>What a chart or a text is headed with.</summary>
    internal string Title { get; init; } = "";

    /// <summary>The answer as one line of JSON.</summary>
    public string ToJson()
    {
        using var stream = new MemoryStream();
        WriteJson(stream);
        return Encoding.UTF8.GetString(stream.GetBuffer(), 0, (int)stream.Length - 1);
    }

    /// <summary>Writes the answer as one line of JSON in UTF-8, with its line feed.</summary>
    /// <param name="stream">It is left open.</param>
    /// <param name="wording">A front end's words for an option that a message names.</param>
    public void WriteJson(Stream stream, Func<Option, string>? wording = null)
    {
        wording ??= Option.AsProperty;
        JsonReport.Write(stream, Warnings, wording, json => WriteKeys(json, wording));
    }

    /// <summary>All keys but the warnings.</summary>
    internal abstract void WriteKeys(Utf8JsonWriter json, Func<Option, string> word);
}
