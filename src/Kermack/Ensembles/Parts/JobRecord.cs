using System.Security.Cryptography;

namespace Kermack.Ensembles.Parts;

/// <summary>A job as it was asked for, with every file that it read: enough to make it again on any machine.</summary>
/// <param name="Words">The question and the options that bear on its result, as its front end words them, in a fixed order.</param>
/// <param name="ModelName">The model's path as it was typed.</param>
/// <param name="Files">The model's bytes under an empty name, and then each table under the name that the model gives it.</param>
/// <param name="Seed">Null where chance has no part in the job.</param>
public sealed record JobRecord(IReadOnlyList<string> Words, string ModelName, IReadOnlyDictionary<string, byte[]> Files, ulong? Seed)
{
    /// <summary>The version of this library.</summary>
    public static string ThisVersion => typeof(JobRecord).Assembly.GetName().Version!.ToString(3);

    /// <summary>The version of Kermack that made it. Another might give other digits.</summary>
    public string Version { get; init; } = ThisVersion;

    /// <summary>Equal for two records only if they give the same runs. The model's path has no part in it.</summary>
    public string Fingerprint()
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        (this with { ModelName = "" }).Write(writer);
        return Convert.ToHexStringLower(SHA256.HashData(bytes.ToArray()));
    }

    internal static JobRecord Read(BinaryReader reader)
    {
        (string version, string model) = (reader.ReadString(), reader.ReadString());
        (bool hasSeed, ulong seed) = (reader.ReadBoolean(), reader.ReadUInt64());
        List<string> words = [];
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            words.Add(reader.ReadString());
        }

        var files = new SortedDictionary<string, byte[]>(StringComparer.Ordinal);
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            files[reader.ReadString()] = reader.ReadBytes(reader.ReadInt32());
        }

        return new JobRecord(words, model, files, hasSeed ? seed : null) { Version = version };
    }

    internal void Write(BinaryWriter writer)
    {
        writer.Write(Version);
        writer.Write(ModelName);
        writer.Write(Seed is not null);
        writer.Write(Seed ?? 0);
        writer.Write(Words.Count);
        foreach (string word in Words)
        {
            writer.Write(word);
        }

        writer.Write(Files.Count);
        foreach ((string name, byte[] bytes) in Files.OrderBy(file => file.Key, StringComparer.Ordinal))
        {
            writer.Write(name);
            writer.Write(bytes.Length);
            writer.Write(bytes);
        }
    }

    /// <summary>What makes another job differ from this one.</summary>
    internal string Difference(JobRecord other)
    {
        if (other.Version != Version)
        {
            return $"it was made by Kermack {other.Version}, not {Version}";
        }

        return other.Words.Except(Words).FirstOrDefault() is { } added ? $"it has {added}"
            : Words.Except(other.Words).FirstOrDefault() is { } dropped ? $"it lacks {dropped}"
            : !Words.SequenceEqual(other.Words) ? "its flags are in another order"
            : other.Seed != Seed ? $"its seed is {other.Seed}, not {Seed}"
            : "its model, or a table that the model reads, is not the same";
    }
}
