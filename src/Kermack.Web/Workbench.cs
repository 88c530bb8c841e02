namespace Kermack.Web;

/// <summary>A model to open, with any table of observations that comes with it.</summary>
internal sealed record Offer(string Name, string Text, string? Data = null);

/// <summary>What the server is given. It opens no file itself.</summary>
/// <param name="Examples">The gallery.</param>
internal sealed record Workbench(IReadOnlyList<Offer> Examples)
{
    /// <summary>The model that was named on the command line.</summary>
    public Offer? Opened { get; init; }

    /// <summary>The files which that model refers to, by their paths as it writes them.</summary>
    public IReadOnlyDictionary<string, byte[]> Files { get; init; } = new Dictionary<string, byte[]>();

    public RequestLimits Limits { get; init; } = new();
}

/// <summary>What a request may use. The manual lists the defaults.</summary>
internal sealed record RequestLimits
{
    /// <summary>The body, in which files take a third more room than on disk.</summary>
    public int Bytes { get; init; } = 16 << 20;

    public TimeSpan Time { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>For stochastic runs, fits and reports.</summary>
    public TimeSpan LongTime { get; init; } = TimeSpan.FromMinutes(10);

    /// <summary>What the requests in progress may hold between them.</summary>
    public long Memory { get; init; } = 1L << 30;

    public int AtOnce { get; init; } = 128;

    public int LongAtOnce { get; init; } = 32;
}
