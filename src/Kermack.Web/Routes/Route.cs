using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Reports.Output;

namespace Kermack.Web.Routes;

/// <param name="Answer">Does the work, on a thread of its own.</param>
/// <param name="IsLong">Whether it has the longer time limit.</param>
internal sealed record Route(Func<Call, Reply> Answer, bool IsLong = false)
{
    public static Route? Find(string path) =>
        path switch
        {
            "/api/show" => new(ShowRoute.Answer),
            "/api/convert" => new(ConvertRoute.Answer),
            "/api/run" => new(RunRoute.Answer),
            "/api/analyze" => new(AnalysisRoutes.Analyze),
            "/api/phase" => new(AnalysisRoutes.Phase),
            "/api/bifurcate" => new(AnalysisRoutes.Bifurcate),
            "/api/compare" => new(ManyRunsRoutes.Compare),
            "/api/chance" => new(ManyRunsRoutes.Chance, IsLong: true),
            "/api/data" => new(FitRoutes.Data),
            "/api/fit" => new(FitRoutes.Fit, IsLong: true),
            "/api/report" => new(ReportRoute.Answer, IsLong: true),
            _ => null,
        };
}

internal sealed record Reply(string Type, byte[] Bytes)
{
    private const string JsonType = "application/json; charset=utf-8";

    public static Reply Json(IEnumerable<Diagnostic> warnings, Action<Utf8JsonWriter> body) =>
        Written(JsonType, stream => JsonReport.Write(stream, warnings, PageWording.Of, body));

    public static Reply Refusal(IReadOnlyList<Diagnostic> found) =>
        Written(JsonType, stream => JsonReport.WriteFailure(stream, found, PageWording.Of));

    public static Reply Written(string type, Action<Stream> write)
    {
        using var stream = new MemoryStream();
        write(stream);
        return new Reply(type, stream.ToArray());
    }
}

/// <summary>How far long work has come. The share is null where the end cannot be foreseen.</summary>
internal sealed record Progress(string Stage, double? Share = null);
