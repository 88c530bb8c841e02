using Kermack.Diagnostics;
using Kermack.Reports.FrontEnds;
using Kermack.Reports.Views;

namespace Kermack.Web.Routes;

/// <summary>The user's collection as one document. Each item's question is asked again, with its own model and seed.</summary>
internal static class HandInRoute
{
    public static Reply Answer(Call call)
    {
        Question question = call.Question;
        string type = ReportRoute.KindOf(question.Format).Type;
        if (question.Items.Length == 0 || Array.Exists(question.Items, item => item is null))
        {
            throw Fault.Input(Fault.BadRequest, "The collection is empty, or an item of it is.", "Add a view or a note to it.");
        }

        var document = new HandIn(string.IsNullOrWhiteSpace(question.Title) ? "Results" : question.Title);
        document.AddNote(question.Note);
        foreach ((int at, Item item) in question.Items.Index())
        {
            call.Work.Progress?.Invoke(new($"Item {at + 1} of {question.Items.Length}", at, question.Items.Length));
            document.AddHeading(item.Title);
            try
            {
                AddAnswer(document, call, item);
            }
            catch (KermackException failure)
            {
                Diagnostic cause = failure.Diagnostics[0].Worded(PageWording.Of);
                throw Fault.Input(cause.Code, $"Item {at + 1} cannot be made. {cause.Message}", "Remove it, or leave its plot out.");
            }

            document.AddNote(item.Note);
        }

        return Reply.Written(type, stream => document.Write(stream, asWord: question.Format == Format.Docx));
    }

    private static void AddAnswer(HandIn document, Call call, Item item)
    {
        if (item is { Route: null, Question: null })
        {
            return;
        }

        if (item.Question is not { } question || item.Route == "convert" || Route.Find($"/api/{item.Route}")?.Ask is not { } ask)
        {
            throw Fault.Input(Fault.BadRequest, "It needs the route of a view, and a question.", "Add it again.");
        }

        Call own = call.For(question);
        Asked asked = ask(own);
        Display display = asked.Dressed(question) with { Title = string.IsNullOrWhiteSpace(item.Title) ? null : item.Title };
        document.AddAnswer(asked.Request, display, own.Work, item.Plot, item.Tables);
    }
}
