using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json;
using Kermack.Cli;
using Kermack.Cli.Commands;
using Kermack.Web;
using Kermack.Web.Hosting;

namespace Kermack.Tests.Web;

/// <summary>A server of the test's own on loopback, with a client.</summary>
internal sealed class Served : IDisposable
{
    public Served(RequestLimits? limits = null, string? model = null)
    {
        Workbench workbench = ServeCommand.Prepare(model, new Terminal(() => Stream.Null, Stream.Null, Stream.Null, () => null));
        Server = new Server(workbench with { Limits = limits ?? new() }, 0);
        Client = NewClient();
    }

    public Server Server { get; }

    public HttpClient Client { get; }

    public static string Example(string name) => Resources.Text("examples", name)!;

    public static string? CodeOf(JsonElement reply) =>
        reply.TryGetProperty("errors", out JsonElement errors) ? errors[0].GetProperty("code").GetString() : null;

    public HttpClient NewClient() => new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = Server.Address };

    public async Task<JsonElement> Ask(string route, object question, HttpClient? client = null, CancellationToken cancellation = default)
    {
        using HttpResponseMessage response = await (client ?? Client).PostAsJsonAsync($"api/{route}", question, cancellation);
        JsonElement reply = JsonElement.Parse(await response.Content.ReadAsStringAsync(cancellation));
        Assert.Equal(response.IsSuccessStatusCode, CodeOf(reply) is null);
        return reply;
    }

    /// <summary>Waits until so many computations are in progress. The bound is far below what the tests' work would take.</summary>
    public async Task Reach(int computations)
    {
        for (var clock = Stopwatch.StartNew(); Server.Computations != computations; await Task.Delay(10))
        {
            Assert.True(clock.Elapsed.TotalSeconds < 20, $"{Server.Computations} computations are in progress, and not {computations}.");
        }
    }

    public void Dispose()
    {
        Client.Dispose();
        Server.Dispose();
    }
}
