using System.Text;
using Kermack.Cli.Jobs;
using Kermack.Diagnostics;
using Kermack.Files;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli;

/// <summary>Finds the model that a call names: a file, standard input or a built-in example.</summary>
internal static class ModelFiles
{
    public static bool IsPetab(string path) => Destination.Ending(path) is ".yaml" or ".yml";

    public static Model Read(string path, Terminal terminal, ModelSources? sources)
    {
        if (IsPetab(path))
        {
            throw Fault.Input(
                Fault.BadCall,
                $"{path} is taken for a PEtab problem, which only fit reads.",
                $"Write: kermack fit {path}. For another command, name the problem's SBML file."
            );
        }

        try
        {
            ModelSource source = sources?.Model(path, () => Open(path, terminal)) ?? Open(path, terminal);
            using Stream stream = source.Stream;
            return Model.Read(stream, source.Name, source.Files);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw Fault.Input(Fault.CannotRead, $"Cannot read {path}: {exception.Message}", "Check that you may read the file.");
        }
    }

    private static ModelSource Open(string path, Terminal terminal) =>
        path == "-" ? new(terminal.Input, "stdin", new FolderResolver("."))
        : !File.Exists(path)
            ? new(new MemoryStream(Encoding.UTF8.GetBytes(Resources.Text("examples", path) ?? throw NotFound(path))), path, null)
        : new(
            new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite),
            path,
            new FolderResolver(Path.GetDirectoryName(path) ?? ".")
        );

    private static InputException NotFound(string path) =>
        Fault.Input(
            Fault.CannotRead,
            Directory.Exists(path) ? $"{path} is a folder, not a model." : $"There is no file or example called {path}.",
            File.Exists(path + ".epi") ? $"Did you mean {path}.epi?"
                : Words.Nearest(Path.GetFileNameWithoutExtension(path) + " ", Resources.Names("examples")) is { } nearest
                    ? $"Did you mean the example {nearest}?"
                : "Check the path. 'kermack examples' lists the examples."
        );
}
