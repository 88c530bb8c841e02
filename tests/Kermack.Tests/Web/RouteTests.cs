using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Kermack.Cli;

namespace Kermack.Tests.Web;

public class RouteTests
{
    [Theory]
    [InlineData("show", "{}", "show ages")]
    [InlineData("run", """{"measures": "peak(I)", "set": {"b": 0.002}}""", "run sirs --measure peak(I) --set b=0.002")]
    [InlineData("run", """{"method": "euler", "step": 2, "until": 8}""", "run sir --method euler --step 2 --until 8 --show-steps")]
    [InlineData("convert", """{"to": "sbml", "set": {"b": 0.002}}""", "convert sirs --to sbml --set b=0.002")]
    [InlineData("analyze", "{}", "analyze seir")]
    [InlineData("phase", """{"starts": [[400, 50]]}""", "phase sirs --from 400,50")]
    [InlineData("bifurcate", "{}", "bifurcate sirs --vary b=0..0.002")]
    [InlineData("compare", "{}", "compare vaccination")]
    [InlineData("chance", """{"runs": 20, "seed": 7}""", "run sir --stochastic exact --runs 20 --seed 7")]
    [InlineData("data", """{"data": {"file": "boarding-school", "to": "1978-01-27"}}""", "data boarding-school --to 1978-01-27")]
    [InlineData("fit", """{"data": {"file": "boarding-school"}, "forecast": 2}""", "fit boarding-school --forecast 2")]
    public async Task A_route_gives_the_JSON_of_its_command(string route, string settings, string command)
    {
        using var served = new Served();
        JsonNode question = JsonNode.Parse(settings)!;
        question["model"] = Served.Example(command.Split(' ')[1]);
        question["files"] = new JsonObject
        {
            ["boarding-school"] = Convert.ToBase64String(Encoding.UTF8.GetBytes(Resources.Text("data", "boarding-school")!)),
        };
        JsonElement reply = await served.Ask(route, question),
            printed = Command.Run([.. command.Split(' '), "--json"]).Json;

        static IEnumerable<string> Members(JsonElement json) =>
            json.EnumerateObject().Where(member => member.Name != "page").Select(member => member.ToString());
        Assert.Equal(Members(printed), Members(reply));
    }

    [Theory]
    [InlineData("Host", "example.invalid:{0}", HttpStatusCode.Forbidden)]
    [InlineData("Host", "localhost.example.invalid:{0}", HttpStatusCode.Forbidden)]
    [InlineData("Host", "127.0.0.1:1", HttpStatusCode.Forbidden)]
    [InlineData("Host", "localhost:{0}", HttpStatusCode.OK)]
    [InlineData("Origin", "http://example.invalid", HttpStatusCode.Forbidden)]
    [InlineData("Origin", "http://127.0.0.1:1", HttpStatusCode.Forbidden)]
    [InlineData("Origin", "null", HttpStatusCode.Forbidden)]
    [InlineData("Origin", "http://127.0.0.1:{0}", HttpStatusCode.OK)]
    public async Task Answers_only_its_own_page(string header, string value, HttpStatusCode status)
    {
        using var served = new Served();
        served.Client.DefaultRequestHeaders.Add(header, value.Replace("{0}", $"{served.Server.Address.Port}"));
        using HttpResponseMessage response = await served.Client.GetAsync("api/start");
        Assert.Equal(("127.0.0.1", status), (served.Server.Address.Host, response.StatusCode));
        Assert.StartsWith("default-src 'none'; script-src 'self';", response.Headers.GetValues("Content-Security-Policy").Single());
    }

    [Theory]
    [InlineData("run", "text/plain", "{}")]
    [InlineData("run", "application/json", "{")]
    [InlineData("run", "application/json", "null")]
    [InlineData("run", "application/json", """{"model": null}""")]
    [InlineData("run", "application/json", """{"modle": ""}""")]
    [InlineData("run", "application/json", """{"files": {"a": "not base64"}}""")]
    [InlineData("data", "application/json", """{"data": {"file": "absent.csv"}}""")]
    [InlineData("phase", "application/json", """{"model": "x' = -x, x(0) = 1", "starts": [null]}""")]
    [InlineData("nothing", "application/json", "{}")]
    [InlineData("run", "application/json", """{"model": "x' = 1, x(0) = 0", "data": {"difference": [null]}}""")]
    [InlineData("convert", "application/json", """{"model": "x' = 1, x(0) = 0", "to": "zip"}""")]
    public async Task Refuses_a_malformed_request(string route, string type, string body)
    {
        using var served = new Served();
        using HttpResponseMessage response = await served.Client.PostAsync($"api/{route}", new StringContent(body, null, type));
        Assert.Equal("K804", Served.CodeOf(JsonElement.Parse(await response.Content.ReadAsStringAsync())));
    }

    [Fact]
    public async Task A_model_reads_only_uploads_and_what_the_named_model_refers_to()
    {
        const string Table = "time,rate\n0,2\n100,2\n";
        static string Reading(string path) => $"x' = series(\"{path}\", \"rate\")\nx(0) = 0";
        using var scratch = new Scratch();
        scratch.Write("named.csv", Table);
        scratch.Write("beside.csv", Table);
        scratch.Write("mine.epi", Reading("named.csv"));
        using var served = new Served(model: Path.Combine(scratch.Folder, "mine.epi"));
        var files = new Dictionary<string, byte[]> { ["uploaded.csv"] = Encoding.UTF8.GetBytes(Table) };
        Task<JsonElement> Run(string path) =>
            served.Ask(
                "run",
                new
                {
                    model = Reading(path),
                    files,
                    measures = "final(x)",
                }
            );

        foreach (string path in new[] { "named.csv", "uploaded.csv" })
        {
            Check.Near(200, (await Run(path)).GetProperty("measures").GetProperty("final(x)").GetDouble());
        }

        foreach (
            string path in new[]
            {
                "beside.csv",
                Path.Combine(scratch.Folder, "beside.csv"),
                $"../{Path.GetFileName(scratch.Folder)}/beside.csv",
            }
        )
        {
            Assert.Equal("K002", Served.CodeOf(await Run(path)));
        }
    }

    [Fact]
    public void Says_when_the_port_is_taken()
    {
        using var served = new Served();
        Assert.Equal(
            "K802",
            Assert
                .Throws<Diagnostics.InputException>(() => new Kermack.Web.Hosting.Server(new([]), served.Server.Address.Port))
                .Diagnostics[0]
                .Code
        );
    }
}
