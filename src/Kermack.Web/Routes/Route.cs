using System.Text.Json.Nodes;
using Kermack.Diagnostics;
using Kermack.Reports.FrontEnds;
using Kermack.Reports.Pages;

namespace Kermack.Web.Routes;

/// <param name="Answer">Does the work, on a thread of its own.</param>
/// <param name="IsLong">Whether it has the longer time limit.</param>
internal sealed record Route(Func<Call, Reply> Answer, bool IsLong = false)
{
    public static Route? Find(string path) =>
        path switch
        {
            "/api/show" => new(Requests.Show),
            "/api/offer" => new(call => Reply.Json(Editor.Offer(call.Question.Model, call.Work))),
            "/api/convert" => new(Requests.Convert),
            "/api/run" => new(Requests.Run),
            "/api/analyze" => new(Requests.Analyze),
            "/api/phase" => new(Requests.Phase),
            "/api/bifurcate" => new(Requests.Bifurcate),
            "/api/compare" => new(Requests.Compare),
            "/api/find" => new(Requests.Find, IsLong: true),
            "/api/sweep" => new(Requests.Sweep, IsLong: true),
            "/api/sensitivity" => new(Requests.Sensitivity, IsLong: true),
            "/api/chance" => new(Requests.Chance, IsLong: true),
            "/api/data" => new(Requests.Data),
            "/api/fit" => new(Requests.Fit, IsLong: true),
            "/api/report" => new(ReportRoute.Answer, IsLong: true),
            _ => null,
        };
}

internal sealed record Reply(string Type, byte[] Bytes)
{
    public const string JsonType = "application/json; charset=utf-8";

    public static Reply Json(JsonObject keys) => Written(JsonType, stream => Replies.Write(stream, keys, [], PageWording.Of));

    public static Reply Refusal(IReadOnlyList<Diagnostic> found) =>
        Written(JsonType, stream => Replies.WriteFailure(stream, found, PageWording.Of));

    public static Reply Written(string type, Action<Stream> write)
    {
        using var stream = new MemoryStream();
        write(stream);
        return new Reply(type, stream.ToArray());
    }
}
