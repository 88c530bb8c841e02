using Kermack.Diagnostics;
using Kermack.Reports.FrontEnds;
using Kermack.Web.Routes;
using Microsoft.AspNetCore.Http;

namespace Kermack.Web.Hosting;

/// <summary>One request: reads it, has it computed, and sends progress and the reply or the refusal.</summary>
internal sealed class Exchange(HttpContext context, Workbench workbench, Supervisor supervisor)
{
    private const string Lines = "application/x-ndjson";
    private static readonly TimeSpan Pulse = TimeSpan.FromMilliseconds(250);

    public static async Task Send(HttpResponse response, Reply reply)
    {
        if (!response.HasStarted)
        {
            (response.ContentType, response.ContentLength) = (reply.Type, reply.Bytes.Length);
        }

        await response.Body.WriteAsync(reply.Bytes);
    }

    public Task Refuse(Diagnostic cause, int? status = null) => Refuse([cause], status);

    public async Task Compute(Route route)
    {
        try
        {
            var call = new Call(await ReadQuestion(), workbench);
            Task<Reply> work = supervisor.Run(route, call, context.RequestAborted);
            if (context.Request.Headers.Accept == Lines && call.Question.Format == Format.Json)
            {
                await SendProgress(work, call);
            }

            await Send(context.Response, await work);
        }
        catch (Exception exception) when (exception is OperationCanceledException || context.RequestAborted.IsCancellationRequested)
        {
            context.Abort();
        }
        catch (Exception fault)
        {
            await Refuse(Fault.Of(fault), null);
        }
    }

    private static int StatusOf(string code) =>
        code switch
        {
            Fault.BadRequest => StatusCodes.Status400BadRequest,
            Fault.ForeignRequest => StatusCodes.Status403Forbidden,
            Fault.RequestTooLarge => StatusCodes.Status413PayloadTooLarge,
            Fault.InternalFault => StatusCodes.Status500InternalServerError,
            Fault.ServerBusy => StatusCodes.Status503ServiceUnavailable,
            _ => StatusCodes.Status422UnprocessableEntity,
        };

    private Task Refuse(IReadOnlyList<Diagnostic> found, int? status)
    {
        if (!context.Response.HasStarted)
        {
            context.Response.StatusCode = status ?? StatusOf(found[0].Code);
        }

        return Send(context.Response, Reply.Refusal(found));
    }

    private async Task<Question> ReadQuestion()
    {
        if (!context.Request.HasJsonContentType())
        {
            throw QuestionReader.Bad("The request's Content-Type must be application/json.");
        }

        // Counted here and not by Kestrel, which would close the connection before a browser has read the refusal.
        using var body = new MemoryStream();
        byte[] buffer = new byte[16 << 10];
        for (int count; (count = await context.Request.Body.ReadAsync(buffer, context.RequestAborted)) > 0;)
        {
            QuestionReader.RequireWithin(workbench.Limits, body.Length + count);
            body.Write(buffer, 0, count);
        }

        return QuestionReader.Read(body.GetBuffer().AsSpan(0, (int)body.Length));
    }

    private async Task SendProgress(Task work, Call call)
    {
        using var pulse = new PeriodicTimer(Pulse);
        while (await Task.WhenAny(work, pulse.WaitForNextTickAsync().AsTask()) != work)
        {
            if (!context.Response.HasStarted)
            {
                context.Response.ContentType = Lines;
            }

            await context.Response.Body.WriteAsync(Reply.Json(Replies.Progress(call.Progress)).Bytes);
        }
    }
}
