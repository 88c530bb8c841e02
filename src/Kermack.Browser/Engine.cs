using System.Runtime.InteropServices.JavaScript;
using System.Runtime.Versioning;
using Kermack.Questions;
using Kermack.Reports.Charts;
using Kermack.Reports.FrontEnds;
using Kermack.Web;
using Kermack.Web.Routes;

[assembly: SupportedOSPlatform("browser")]

namespace Kermack.Browser;

/// <summary>The workbench's routes inside a Web Worker. Nothing here stops work: the page ends the worker.</summary>
internal static partial class Engine
{
    private static Workbench Workbench => field ??= new(Examples.All());

    /// <summary>What the page asks for once. The site's builder writes it to a file, so that the page need not wait for the engine.</summary>
    [JSExport]
    public static byte[] Start() => StartRoute.Answer(Workbench).Bytes;

    /// <summary>Sends any progress, and then the reply or the refusal.</summary>
    [JSExport]
    public static void Answer(string path, byte[] body)
    {
        try
        {
            QuestionReader.RequireWithin(Workbench.Limits, body.Length);
            Route route = Route.Find(path) ?? throw QuestionReader.Bad("There is no such route.");
            var call = new Call(QuestionReader.Read(body), Workbench)
            {
                OnProgress = progress => Host.Tell(Reply.Json(Replies.Progress(progress)).Bytes),
            };
            Reply reply = call.Work.Do(() => route.Answer(call));
            Host.Send(reply.Type, reply.Bytes, isRefusal: false);
        }
        catch (Exception fault)
        {
            Reply refusal = Reply.Refusal(Fault.Of(fault));
            Host.Send(refusal.Type, refusal.Bytes, isRefusal: true);
        }
    }

    private static void Main()
    {
        LateAssemblies.LoadWhenNeeded();
        Rasteriser.Current = Host.Rasterise;
        Replies.WriteNumbersWith(numbers => Host.WriteNumbers(numbers));
    }
}
