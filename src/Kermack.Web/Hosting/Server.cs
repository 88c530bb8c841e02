using System.Net;
using System.Net.Sockets;
using Kermack.Diagnostics;
using Kermack.Reports.FrontEnds;
using Kermack.Web.Routes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;

namespace Kermack.Web.Hosting;

/// <summary>The workbench's server. It listens on loopback, and keeps nothing from one request to the next.</summary>
internal sealed class Server : IDisposable
{
    private readonly WebApplication _app;
    private readonly Supervisor _supervisor;
    private readonly Workbench _workbench;

    /// <param name="workbench">What it serves.</param>
    /// <param name="port">0 for any that is free.</param>
    /// <exception cref="InputException">The port cannot be had.</exception>
    public Server(Workbench workbench, int port)
    {
        // The empty builder reads no settings, so no variable or file can add an address.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory }
        );
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize) = (false, null);
                kestrel.Listen(IPAddress.Loopback, port);
            });
        (_app, _workbench) = (builder.Build(), workbench);
        _supervisor = new Supervisor(workbench.Limits, _app.Lifetime.ApplicationStopping);
        _app.Run(Answer);
        try
        {
            _app.Start();
        }
        catch (Exception exception) when (exception is IOException or SocketException)
        {
            Dispose();
            throw Fault.Input(
                Fault.CannotListen,
                $"Cannot listen on port {port}: {exception.GetBaseException().Message}.",
                "Choose another with --port, or --port 0 for any that is free."
            );
        }

        Address = new Uri(_app.Urls.Single());
    }

    public Uri Address { get; }

    /// <summary>How many computations have not yet ended.</summary>
    public int Computations => _supervisor.Count;

    /// <summary>Returns after Ctrl-C or a signal to end.</summary>
    public void WaitForShutdown() => _app.WaitForShutdown();

    public void Dispose()
    {
        _app.StopAsync().GetAwaiter().GetResult();
        _supervisor.Dispose();
        ((IDisposable)_app).Dispose();
    }

    // A foreign Host is a page that has pointed its own name at this machine; a foreign Origin is one that posts here.
    private static bool IsOwn(HttpContext context)
    {
        HttpRequest request = context.Request;
        return request.Host.Host.ToLowerInvariant() is "127.0.0.1" or "localhost"
            && (request.Host.Port ?? 80) == context.Connection.LocalPort
            && (
                request.Headers.Origin.Count == 0
                || string.Equals(request.Headers.Origin, $"http://{request.Host.Value}", StringComparison.OrdinalIgnoreCase)
            );
    }

    private Task Answer(HttpContext context)
    {
        string nonce = PageFiles.Protect(context.Response),
            path = context.Request.Path.HasValue ? context.Request.Path.Value : "/";
        var exchange = new Exchange(context, _workbench, _supervisor);
        return !IsOwn(context)
                ? exchange.Refuse(
                    new Diagnostic(
                        Fault.ForeignRequest,
                        "The workbench answers only its own page.",
                        $"Open http://127.0.0.1:{context.Connection.LocalPort}/."
                    )
                )
            : HttpMethods.IsGet(context.Request.Method) && path == "/api/start"
                ? Exchange.Send(context.Response, StartRoute.Answer(_workbench))
            : HttpMethods.IsGet(context.Request.Method) && PageFiles.Find(path, nonce) is { } file ? Exchange.Send(context.Response, file)
            : HttpMethods.IsPost(context.Request.Method) && Route.Find(path) is { } route ? exchange.Compute(route)
            : exchange.Refuse(
                new Diagnostic(Fault.BadRequest, "There is no such page or route.", "The manual lists the routes."),
                StatusCodes.Status404NotFound
            );
    }
}
