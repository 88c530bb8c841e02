using System.Text.Encodings.Web;
using System.Text.Json;
using Kermack.Diagnostics;

namespace Kermack.Questions.Json;

/// <summary>Writes JSON as every command does: numbers round-trip, an undefined one is null, and the warnings come last.</summary>
internal static class JsonReport
{
    private const int FlushAfterBytes = 1 << 16;
    private const int LongList = 32;

    public static void Write(Stream stream, IEnumerable<Diagnostic> warnings, Func<Option, string> word, Action<Utf8JsonWriter> body)
    {
        // The document is data, and is never placed inside HTML, so < and ' need no escaping.
        using (var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            body(json);
            json.WriteDiagnostics("warnings", warnings, word);
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
        stream.Flush();
    }

    /// <summary>The document of work that stopped: its errors, and the warnings that came with them.</summary>
    public static void WriteFailure(Stream stream, IReadOnlyList<Diagnostic> found, Func<Option, string> word) =>
        Write(stream, found.Where(each => each.IsWarning), word, json =>
            json.WriteDiagnostics("errors", found.Where(each => !each.IsWarning), word)
        );

    /// <summary>The warnings of an answer inside another, with any errors before them.</summary>
    public static void WriteFindings(this Utf8JsonWriter json, IReadOnlyList<Diagnostic> found, Func<Option, string> word)
    {
        if (found.Any(each => !each.IsWarning))
        {
            json.WriteDiagnostics("errors", found.Where(each => !each.IsWarning), word);
        }

        json.WriteDiagnostics("warnings", found.Where(each => each.IsWarning), word);
    }

    public static void WriteValue(this Utf8JsonWriter json, string key, double? value)
    {
        json.WritePropertyName(key);
        json.WriteValue(value);
    }

    public static void WriteValues(this Utf8JsonWriter json, string key, IEnumerable<double> values)
    {
        if (NumberLists.Writer is { } write && values is IReadOnlyCollection<double> { Count: >= LongList })
        {
            json.WritePropertyName(key);
            json.WriteRawValue(write(values.ToArray()), skipInputValidation: true);
            json.Flush();
        }
        else
        {
            json.WriteList(key, values, value => json.WriteValue(value));
        }
    }

    public static void WriteStrings(this Utf8JsonWriter json, string key, IEnumerable<string> values) =>
        json.WriteList(key, values, json.WriteStringValue);

    /// <summary>An object with a number for each name.</summary>
    public static void WriteNamed(this Utf8JsonWriter json, string key, IEnumerable<string> names, IEnumerable<double> values) =>
        json.WriteObject(key, () =>
        {
            using IEnumerator<double> value = values.GetEnumerator();
            foreach (string name in names)
            {
                json.WriteValue(name, value.MoveNext() ? value.Current : null);
            }
        });

    public static void WriteObject(this Utf8JsonWriter json, string key, Action body)
    {
        json.WriteStartObject(key);
        body();
        json.WriteEndObject();
    }

    public static void WriteObjectOrNull<T>(this Utf8JsonWriter json, string key, T? value, Action<T> body)
        where T : class
    {
        if (value is null)
        {
            json.WriteNull(key);
        }
        else
        {
            json.WriteObject(key, () => body(value));
        }
    }

    public static void WriteObjects<T>(this Utf8JsonWriter json, string key, IEnumerable<T> items, Action<T> body) =>
        json.WriteList(key, items, item =>
        {
            json.WriteStartObject();
            body(item);
            json.WriteEndObject();
        });

    private static void WriteDiagnostics(
        this Utf8JsonWriter json,
        string key,
        IEnumerable<Diagnostic> diagnostics,
        Func<Option, string> word
    ) => json.WriteObjects(key, diagnostics.Select(found => found.Worded(word)), found =>
        {
            json.WriteString("code", found.Code);
            json.WriteString("message", found.Message);
            json.WriteString("mend", found.Mend);
            if (found.Options is { Count: > 0 } options)
            {
                json.WriteStrings("options", options.Select(option => option.Name).Distinct());
            }

            if (found.Place is { } place)
            {
                json.WriteString("file", place.File);
                json.WriteNumber("line", place.Line);
                json.WriteNumber("column", place.Column);
                json.WriteNumber("length", place.Length);
            }
        });

    private static void WriteValue(this Utf8JsonWriter json, double? value)
    {
        if (value is double number && double.IsFinite(number))
        {
            json.WriteNumberValue(number + 0.0);
        }
        else
        {
            json.WriteNullValue();
        }
    }

    private static void WriteList<T>(this Utf8JsonWriter json, string key, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(key);
        foreach (T item in items)
        {
            write(item);
            if (json.BytesPending > FlushAfterBytes)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
    }
}
