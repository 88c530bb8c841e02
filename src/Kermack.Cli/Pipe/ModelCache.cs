using Kermack.Files;

namespace Kermack.Cli.Pipe;

/// <summary>Keeps the models that were last asked about, with their compiled code, for as long as their tables stay as they were.</summary>
internal sealed class ModelCache
{
    private const int MostModels = 32;

    private readonly List<(string Text, string Name, Tables Tables, Model Model)> _recent = [];

    /// <param name="text">The model.</param>
    /// <param name="name">What errors call it.</param>
    /// <param name="folder">Where the tables that it names are.</param>
    public Model Get(string text, string name, string folder)
    {
        int at = _recent.FindIndex(each =>
            each.Text == text && each.Name == name && each.Tables.Folder == folder && each.Tables.AreUnchanged
        );
        Tables tables = at >= 0 ? _recent[at].Tables : new Tables(folder);
        Model model = at >= 0 ? _recent[at].Model : Model.Parse(text, name, tables);
        if (at >= 0 || _recent.Count == MostModels)
        {
            _recent.RemoveAt(Math.Max(at, 0));
        }

        _recent.Add((text, name, tables, model));
        return model;
    }

    private sealed class Tables(string folder) : IFileResolver
    {
        private readonly Dictionary<string, (DateTime, long)> _stamps = [];

        public string Folder => folder;

        public bool AreUnchanged => _stamps.All(each => Stamp(each.Key) == each.Value);

        public Stream Open(string path)
        {
            Stream stream = new FolderResolver(folder).Open(path);
            if (stream is FileStream file)
            {
                _stamps.TryAdd(file.Name, Stamp(file.Name));
            }

            return stream;
        }

        private static (DateTime, long) Stamp(string path) =>
            new FileInfo(path) is { Exists: true } file ? (file.LastWriteTimeUtc, file.Length) : default;
    }
}
