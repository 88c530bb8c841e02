using Kermack.Diagnostics;
using Kermack.Questions;
using Kermack.Reports.Documents;

namespace Kermack.Reports.Views;

/// <summary>A model with all that is known of it, as one file to hand in.</summary>
internal sealed class ReportView(Request request, Inquiry inquiry) : View(inquiry)
{
    private ReportContent? _content;

    public override ReportAnswer Answer { get; } = inquiry.Ask<ReportAnswer>(request);

    public override IReadOnlyList<Diagnostic> Warnings => _content?.Warnings ?? Answer.Warnings;

    private protected override IEnumerable<string> Sections() => [];

    private protected override void WriteFile(Stream stream, FileTarget file)
    {
        string? command = Display.Command is { } words ? string.Join(' ', words.Select(Quoted).Prepend("kermack")) : null;
        _content = file.Ending == ".csv" ? throw NotAs(file.Ending) : new ReportContent(Answer, command, Display.Wording);
        if (file.Ending == ".docx")
        {
            WordDocument.Write(_content.Title, _content.Blocks, stream);
        }
        else
        {
            Html.Write(_content.Title, _content.Blocks, stream);
        }
    }

    // Double quotes serve in every shell, unless the word holds something that a POSIX shell expands inside them.
    private static string Quoted(string word) =>
        word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || "-_./=:+".Contains(letter)) ? word
        : word.AsSpan().ContainsAny("\"$`\\!") ? $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'"
        : $"\"{word}\"";
}
