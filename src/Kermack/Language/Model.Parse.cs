using System.Text;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Files;
using Kermack.Formats;
using Kermack.Language.Lexing;
using Kermack.Language.Reading;

namespace Kermack;

public sealed partial class Model
{
    /// <summary>Reads a model from its text.</summary>
    /// <param name="text">The model: <c>.epi</c>, SBML or XPPAUT's <c>.ode</c>, told apart by content.</param>
    /// <param name="name">What errors call it, usually its file's name.</param>
    /// <param name="files">Opens the tables that it names. Without one it may name none.</param>
    /// <exception cref="InputException">With all the errors in the text.</exception>
    public static Model Parse(string text, string name = "model", IFileResolver? files = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        return Encoding.UTF8.GetByteCount(text) > Limits.ModelBytes
            ? throw TooLong(name)
            : ModelFormats.Read(new SourceText(name, text), files);
    }

    /// <summary>Reads a model saved as UTF-8, UTF-16 or Windows-1252. The stream is left open.</summary>
    /// <param name="stream">The model: <c>.epi</c>, SBML or XPPAUT's <c>.ode</c>, told apart by content.</param>
    /// <param name="name">What errors call it, usually its file's name.</param>
    /// <param name="files">Opens the tables that it names. Without one it may name none.</param>
    /// <exception cref="InputException">With all the errors in the text.</exception>
    public static Model Read(Stream stream, string name = "model", IFileResolver? files = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        var bytes = new MemoryStream();
        byte[] buffer = new byte[16 << 10];
        for (int count; (count = stream.Read(buffer)) > 0;)
        {
            bytes.Write(buffer, 0, bytes.Length + count <= Limits.ModelBytes ? count : throw TooLong(name));
        }

        string text = TextEncodings.Decode(bytes.GetBuffer().AsSpan(0, (int)bytes.Length)).TrimEnd('\0');
        return
            text.Contains('\0') || text.StartsWith(@"{\rtf", StringComparison.Ordinal) || text.StartsWith("%PDF", StringComparison.Ordinal)
            ? throw new InputException(
                Code.NotText,
                $"{name} is not a plain text file.",
                "Copy the equations into a text editor, and save them as plain text."
            )
            : ModelFormats.Read(new SourceText(name, text), files);
    }

    /// <summary>This model with another value for a parameter or an initial value. What depends on it follows. Nothing is recompiled.</summary>
    /// <param name="name">As the model writes it: <c>beta</c>, <c>I(0)</c>, <c>N[young]</c>.</param>
    /// <param name="value">A finite number.</param>
    /// <exception cref="InputException">The model has no such value.</exception>
    public Model With(string name, double value) =>
        double.IsFinite(value)
            ? With(name, NumberText.Exact(value))
            : throw new InputException(Code.UndefinedValue, $"{name} cannot be {NumberText.Rounded(value)}.", "Give a finite number.");

    /// <summary>This model with another definition for a parameter, a formula or an initial value.</summary>
    /// <param name="name">As the model writes it: <c>beta</c>, <c>I(0)</c>, <c>N[young]</c>.</param>
    /// <param name="expression">In the model language. In it the name means its old definition, as in <c>beta/2</c>.</param>
    /// <exception cref="InputException">The model has no such value, or the expression is wrong.</exception>
    public Model With(string name, string expression) => With(Fragments.Changes(this, $"{name} = {expression}", "change"));

    private static InputException TooLong(string name) =>
        Limits.Exceeded(
            $"{name} is too long for a model",
            $"{Limits.ModelBytes >> 20} MB",
            "Use groups for what repeats, and read(...) for tables."
        );
}
