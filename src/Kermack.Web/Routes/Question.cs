using System.Text.Json.Serialization;
using Kermack.Reports.Views;
using Kermack.Simulation;
using Kermack.Stochastic;
using Kermack.Tables;

namespace Kermack.Web.Routes;

internal enum Format
{
    Json,
    Csv,
    Png,
    Svg,
    Html,
    Docx,
}

/// <summary>The body of a request. Keys are named after the command's flags, and a route reads those that it needs.</summary>
internal sealed record Question
{
    public string Model { get; set; } = "";

    /// <summary>What a report calls the model's file, without its ending.</summary>
    public string Name { get; set; } = "model";

    /// <summary>The uploads, by name.</summary>
    public Dictionary<string, byte[]> Files { get; set; } = [];

    public Format Format { get; set; }

    public Dictionary<string, double> Set { get; set; } = [];

    /// <summary>Measures with commas between them.</summary>
    public string? Measures { get; set; }

    public double? Until { get; set; }

    public bool Log { get; set; }

    public bool By { get; set; }

    public Method Method { get; set; }

    public double? Step { get; set; }

    /// <summary>Further steps to compare, with commas between them.</summary>
    public string? Steps { get; set; }

    public bool Dimensionless { get; set; }

    public string? X { get; set; }

    public string? Y { get; set; }

    /// <summary>As <c>LO..HI</c>, where one end may be left out.</summary>
    public string? XRange { get; set; }

    public string? YRange { get; set; }

    /// <summary>The equation that <see cref="Vary"/> is to solve.</summary>
    public string? Where { get; set; }

    /// <summary>The values of a sweep or a sensitivity, each as after the command's <c>--vary</c>.</summary>
    public string[] Varied { get; set; } = [];

    /// <summary>The starts of trajectories in the phase plane.</summary>
    public double[][] Starts { get; set; } = [];

    public string? Vary { get; set; }

    public double? Low { get; set; }

    public double? High { get; set; }

    public ChanceMethod? Stochastic { get; set; }

    public int? Particles { get; set; }

    public long? Runs { get; set; }

    public bool AllRuns { get; set; }

    public ulong? Seed { get; set; }

    public DataQuestion? Data { get; set; }

    public bool Bayes { get; set; }

    public bool Map { get; set; }

    public double? Forecast { get; set; }

    /// <summary>The curves that a fit gives with their bands, with commas between them.</summary>
    public string? Columns { get; set; }

    public string[] Scenarios { get; set; } = [];

    /// <summary>The format to convert the model to.</summary>
    public string To { get; set; } = "epi";

    /// <summary>What a picture or a collection is headed with.</summary>
    public string? Title { get; set; }

    /// <summary>The values that a picture names beneath it.</summary>
    public string? Values { get; set; }

    public Pin[] Pins { get; set; } = [];

    /// <summary>What stands under a collection's title, such as its author.</summary>
    public string Note { get; set; } = "";

    public Item[] Items { get; set; } = [];
}

/// <summary>A piece of a collection: a view, a note, or both.</summary>
internal sealed record Item
{
    public string Title { get; set; } = "";

    public string Note { get; set; } = "";

    public string? Route { get; set; }

    public Question? Question { get; set; }

    public bool Plot { get; set; } = true;

    public bool Tables { get; set; } = true;
}

/// <summary>Which upload holds the observations, and how it is read.</summary>
internal sealed record DataQuestion
{
    public string File { get; set; } = "";

    /// <summary>Each as <c>COLUMN=VALUE</c>.</summary>
    public string[] Filters { get; set; } = [];

    public string[] Difference { get; set; } = [];

    public string[] Group { get; set; } = [];

    public SummingPeriod? Sum { get; set; }

    public string[] Stock { get; set; } = [];

    public string? From { get; set; }

    public string? To { get; set; }

    public string? TimeColumn { get; set; }

    public string? Sheet { get; set; }

    public DateOrder? Dates { get; set; }

    public WeekCalendar? Weeks { get; set; }

    public DecimalMark? Decimal { get; set; }

    public CountingPeriod? Count { get; set; }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    UseStringEnumConverter = true,
    RespectNullableAnnotations = true,
    UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    GenerationMode = JsonSourceGenerationMode.Metadata
)]
[JsonSerializable(typeof(Question))]
internal sealed partial class QuestionJson : JsonSerializerContext;
