using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using Kermack.Cli.Jobs;
using Kermack.Diagnostics;
using Kermack.Ensembles.Parts;
using Kermack.Files;
using Kermack.Questions;
using Kermack.Reports.FrontEnds;
using Kermack.Reports.Views;

namespace Kermack.Cli.Pipe;

/// <summary>Gives each line one reply, whatever goes wrong, and keeps what the next line may need again.</summary>
internal sealed class Conversation(Terminal terminal)
{
    private static readonly string[] Formats = ["json", "text", "latex", "csv", "draws", "epi", "svg", "png", "html", "docx"];

    private readonly ModelCache _models = new();
    private readonly KeptAnswers _answers = new();

    public void Answer(string line)
    {
        using var reply = new MemoryStream();
        try
        {
            Answer(new Envelope(line), reply);
        }
        catch (Exception exception)
        {
            reply.SetLength(0);
            Replies.WriteFailure(reply, Fault.Of(exception), Argument);
        }

        Send(reply);
    }

    // Python and R write an argument alike, and both take an underscore after a word that either reserves.
    private static string Argument(Option option) =>
        option.Name
        + (option.Name is "in" or "from" ? "_" : "")
        + option.Value switch
        {
            null => "",
            ['"', ..] text => $"={text}",
            var text when double.TryParse(text, CultureInfo.InvariantCulture, out _) => $"={text}",
            var text => $"=\"{text}\"",
        };

    private static JsonObject Questions() =>
        new()
        {
            ["version"] = JobRecord.ThisVersion,
            ["questions"] = new JsonObject(
                Request.Questions.Select(each => KeyValuePair.Create(each.Key, (JsonNode?)Replies.List(each.Value)))
            ),
        };

    private void Send(MemoryStream line)
    {
        terminal.Output.Write(line.GetBuffer().AsSpan(0, (int)line.Length));
        terminal.Output.Flush();
    }

    private void Answer(Envelope envelope, Stream reply)
    {
        if (envelope.Text("ask") is "questions" or "source")
        {
            Replies.Write(reply, envelope.Text("ask") == "source" ? Source(envelope.Text("file")) : Questions(), [], Argument);
            return;
        }

        string format = envelope.Text("format") ?? "json";
        if (!Formats.Contains(format))
        {
            throw Fault.Input(Fault.BadCall, $"There is no format '{format}'.", $"Use {Words.List(Formats, "or", Formats.Length)}.");
        }

        using var file = new MemoryStream();
        var target = new FileTarget(format == "draws" ? ".csv" : $".{format}", write => write(file));
        (View view, JsonObject? files) = Viewed(envelope, format, target);
        if (format == "json")
        {
            view.WriteJson(reply);
            if (files is { Count: > 0 })
            {
                // The key takes the place of the closing brace and the line feed.
                reply.Seek(-2, SeekOrigin.End);
                reply.Write(Encoding.UTF8.GetBytes($",\"{Envelope.FilesKey}\":{files.ToJsonString()}}}\n"));
            }

            return;
        }

        byte[] bytes = format is "svg" or "png" ? view.Picture(asSvg: format == "svg") : file.ToArray();
        JsonObject keys = format is "png" or "docx"
            ? new() { ["base64"] = Convert.ToBase64String(bytes) }
            : new() { ["text"] = format is "text" or "latex" ? view.Text : Encoding.UTF8.GetString(bytes) };
        Replies.Write(reply, keys, view.Warnings, Argument);
    }

    // An answer that is kept comes with the checksums of its files.
    private (View View, JsonObject? Files) Viewed(Envelope envelope, string format, FileTarget file)
    {
        (Request Request, Answer Answer)? kept = format == "json" ? null : _answers.Find(envelope);
        (Request request, WatchedFiles? tables) = kept is null ? Read(envelope) : (kept.Value.Request, null);
        bool fits = format switch
        {
            "latex" => request is ShowRequest or AnalyzeRequest,
            "draws" => request is FitRequest or FitEachRequest or PetabRequest,
            "epi" => request is FitRequest,
            "html" or "docx" => request is ReportRequest,
            _ => true,
        };
        if (!fits)
        {
            throw Fault.Input(Fault.BadCall, $"The answer of {envelope.Text("ask")} cannot be had as {format}.", "Choose another format.");
        }

        bool keeps = envelope.Text("id") is not null && format == "json";
        var display = new Display
        {
            Wording = Argument,
            Json = format == "json",
            Text = format is "text" or "latex",
            Latex = format == "latex",
            Picture = format is "svg" or "png",
            File = format is "csv" or "epi" or "html" or "docx" ? file : null,
            Draws = format == "draws" ? file : null,
            Log = envelope.Flag("log"),
            KeepsRows = keeps,
        };
        var data = new WatchedFiles(request is PetabRequest ? new FolderResolver(".") : new DataFiles());
        var work = new Work { Files = data, Progress = envelope.Flag("progress") ? Tell : null };
        var view = View.Of(request, display, work, kept?.Answer);
        if (!keeps)
        {
            return (view, null);
        }

        _answers.Keep(envelope, request, view.Answer);
        JsonObject files = [];
        foreach ((string path, string checksum) in data.Checksums.Concat(tables?.Checksums.AsEnumerable() ?? []))
        {
            files[path] = checksum;
        }

        return (view, files);
    }

    private (Request Request, WatchedFiles? Tables) Read(Envelope envelope)
    {
        foreach ((string path, string checksum) in envelope.Files)
        {
            WatchedFiles.RequireUnchanged(path, checksum);
        }

        (Model? model, WatchedFiles? tables) = envelope.Text("model") is { } text
            ? _models.Get(text, envelope.Text("model_name") ?? "model", envelope.Text("folder") ?? ".")
            : default;
        return (Request.FromJson(envelope.Request, model), tables);
    }

    private void Tell(Progress progress)
    {
        using var line = new MemoryStream();
        Replies.Write(line, Replies.Progress(progress), [], Argument);
        Send(line);
    }

    // A client need not know the encodings of files, nor hold the examples.
    private JsonObject Source(string? path)
    {
        var sources = new ModelSources(null);
        _ = ModelFiles.Read(
            path is null or "-" ? throw Fault.Input(Fault.BadCall, "source needs a file.", "Name a model's file or an example.") : path,
            terminal,
            sources
        );
        return new JsonObject { ["text"] = Words.Decoded(sources.Files[""]), ["data"] = DataFiles.OfExample(path) };
    }
}
