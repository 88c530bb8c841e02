using System.Text.Json.Nodes;
using Kermack.Diagnostics;
using Kermack.Reports.FrontEnds;
using Kermack.Reports.Pages;

namespace Kermack.Web.Routes;

/// <param name="Answer">Does the work, on a thread of its own.</param>
/// <param name="IsLong">Whether it has the longer time limit.</param>
internal sealed record Route(Func<Call, Reply> Answer, bool IsLong = false)
{
    /// <summary>Makes its request; null for a route that writes a document of several.</summary>
    public Func<Call, Asked>? Ask { get; private init; }

    public static Route? Find(string path) =>
        path switch
        {
            "/api/show" => Of(Requests.Show),
            "/api/convert" => Of(Requests.Convert),
            "/api/run" => Of(Requests.Run),
            "/api/analyze" => Of(Requests.Analyze),
            "/api/phase" => Of(Requests.Phase),
            "/api/bifurcate" => Of(Requests.Bifurcate),
            "/api/compare" => Of(Requests.Compare),
            "/api/find" => Of(Requests.Find, isLong: true),
            "/api/sweep" => Of(Requests.Sweep, isLong: true),
            "/api/sensitivity" => Of(Requests.Sensitivity, isLong: true),
            "/api/chance" => Of(Requests.Chance, isLong: true),
            "/api/data" => Of(Requests.Data),
            "/api/fit" => Of(Requests.Fit, isLong: true),
            "/api/offer" => new(call => Reply.Json(Editor.Offer(call.Question.Model, call.Work))),
            "/api/report" => new(ReportRoute.Answer, IsLong: true),
            "/api/hand-in" => new(HandInRoute.Answer, IsLong: true),
            _ => null,
        };

    private static Route Of(Func<Call, Asked> ask, bool isLong = false)
    {
        Reply Answered(Call call)
        {
            Asked asked = ask(call);
            return call.Answer(asked.Request, asked.Dressed(call.Question));
        }

        return new Route(Answered, isLong) { Ask = ask };
    }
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
