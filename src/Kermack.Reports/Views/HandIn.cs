using Kermack.Diagnostics;
using Kermack.Questions;
using Kermack.Reports.Documents;

namespace Kermack.Reports.Views;

/// <summary>A document of plots, tables and notes that a user chose. It keeps what a warning says, but none of the advice.</summary>
/// <param name="title">Its title.</param>
public sealed class HandIn(string title)
{
    private readonly List<Block> _blocks = [new HeadingBlock(Prose.Plain(title), 0)];

    /// <summary>Adds a heading, unless it is empty.</summary>
    public void AddHeading(string heading) =>
        _blocks.AddRange(string.IsNullOrWhiteSpace(heading) ? [] : [new HeadingBlock(Prose.Plain(heading))]);

    /// <summary>Adds a user's text, with a paragraph for each line.</summary>
    public void AddNote(string note) =>
        _blocks.AddRange(
            note.ReplaceLineEndings("\n")
                .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                .Select(line => new TextBlock(Prose.Plain(line)))
        );

    /// <summary>Asks a question, and adds its answer.</summary>
    /// <param name="request">The question.</param>
    /// <param name="display">How the page shows it. Its title is the caption.</param>
    /// <param name="work">How to carry it out.</param>
    /// <param name="withPlot">Whether to add the picture.</param>
    /// <param name="withTables">Whether to add the tables and what is said of them.</param>
    public void AddAnswer(Request request, Display display, Work work, bool withPlot, bool withTables) =>
        work.Do(() =>
        {
            var view = View.Of(request, display with { Picture = true, Title = "", Wording = TextBlocks.Marking }, work);
            string caption = Prose.Plain(display.Title ?? view.Answer.Title);
            if (withPlot && view.Drawn() is { } figure)
            {
                _blocks.Add(new PictureBlock(figure, caption, caption));
            }
            else if (display.Values is { Length: > 0 } values)
            {
                AddNote($"With {values}.");
            }

            _blocks.AddRange(withTables ? view.Findings() : []);

            // A number that is in doubt must not be handed in as if it were not.
            _blocks.AddRange(
                view.Warnings.Select(warning => new TextBlock(Prose.Plain($"Warning: {warning.Worded(Option.AsProperty).Message}")))
            );
            return view;
        });

    /// <summary>Writes it for Word, or as HTML.</summary>
    public void Write(Stream stream, bool asWord)
    {
        if (asWord)
        {
            WordDocument.Write(title, _blocks, stream);
        }
        else
        {
            Html.Write(title, _blocks, stream);
        }
    }
}
