using Kermack.Ensembles.Parts;
using Kermack.Files;

namespace Kermack.Cli.Jobs;

/// <summary>A model's file, and the means to open the tables that it names.</summary>
internal sealed record ModelSource(Stream Stream, string Name, IFileResolver? Files);

/// <summary>Keeps the files that a job reads, so that its parts can be computed and merged where those files are not.</summary>
/// <param name="record">The job whose files are to be read again; null to read those on disk.</param>
internal sealed class ModelSources(JobRecord? record) : IFileResolver
{
    // No path has this character, so a fit's table cannot be taken for one that its model names.
    private const string DataMark = "\0";

    private IFileResolver? _tables;

    public Dictionary<string, byte[]> Files { get; } = record?.Files.ToDictionary() ?? [];

    /// <summary>The table that a fit was given, if it is one.</summary>
    public IEnumerable<string> DataNames =>
        Files.Keys.Where(name => name.StartsWith(DataMark, StringComparison.Ordinal)).Select(name => name[1..]).Take(1);

    /// <summary>Opens a fit's table, and keeps it. A recorded job has only what it kept.</summary>
    public IFileResolver Data(IFileResolver files) => new DataTable(this, record is null ? files : null);

    public ModelSource Model(string path, Func<ModelSource> open)
    {
        if (record is not null)
        {
            return new ModelSource(Open(""), path, this);
        }

        ModelSource source = open();
        _tables = source.Files;
        return new ModelSource(new MemoryStream(Keep("", source.Stream)), source.Name, this);
    }

    public Stream Open(string path) =>
        new MemoryStream(
            Files.GetValueOrDefault(path) ?? Keep(path, _tables?.Open(path) ?? throw new IOException("It is not among the job's files."))
        );

    private byte[] Keep(string name, Stream stream)
    {
        using (stream)
        {
            var bytes = new MemoryStream();
            stream.CopyTo(bytes);
            return Files[name] = bytes.ToArray();
        }
    }

    private sealed class DataTable(ModelSources sources, IFileResolver? files) : IFileResolver
    {
        public Stream Open(string path) =>
            new MemoryStream(
                sources.Files.GetValueOrDefault(DataMark + path)
                    ?? sources.Keep(DataMark + path, files?.Open(path) ?? throw new IOException("It is not among the job's files."))
            );
    }
}
