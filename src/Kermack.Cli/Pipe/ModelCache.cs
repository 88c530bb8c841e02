using Kermack.Files;

namespace Kermack.Cli.Pipe;

/// <summary>Keeps the models that were last asked about, with their compiled code, for as long as their tables stay as they were.</summary>
internal sealed class ModelCache
{
    private const int MostModels = 32;

    private readonly List<(string Text, string Name, string Folder, WatchedFiles Tables, Model Model)> _recent = [];

    /// <param name="text">The model.</param>
    /// <param name="name">What errors call it.</param>
    /// <param name="folder">Where the tables that it names are.</param>
    public (Model Model, WatchedFiles Tables) Get(string text, string name, string folder)
    {
        int at = _recent.FindIndex(each => each.Text == text && each.Name == name && each.Folder == folder && each.Tables.AreUnchanged);
        WatchedFiles tables = at >= 0 ? _recent[at].Tables : new WatchedFiles(new FolderResolver(folder));
        Model model = at >= 0 ? _recent[at].Model : Model.Parse(text, name, tables);
        if (at >= 0 || _recent.Count == MostModels)
        {
            _recent.RemoveAt(Math.Max(at, 0));
        }

        _recent.Add((text, name, folder, tables, model));
        return (model, tables);
    }
}
