using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using Kermack.Diagnostics;
using Kermack.Formats.Writing;
using Kermack.Questions.Wording;

namespace Kermack.Questions.Json;

/// <summary>The JSON form of requests. It follows from their properties, so a new question or option needs no code here but its name.</summary>
internal static class RequestJson
{
    private const string Ask = "ask";

    // The one option that wraps a request in another.
    private const string Each = "each";

    private static readonly Dictionary<string, Type> Kinds = new()
    {
        ["run"] = typeof(RunRequest),
        ["chance"] = typeof(ChanceRequest),
        ["show"] = typeof(ShowRequest),
        ["analyze"] = typeof(AnalyzeRequest),
        ["compare"] = typeof(CompareRequest),
        ["sweep"] = typeof(SweepRequest),
        ["sensitivity"] = typeof(SensitivityRequest),
        ["data"] = typeof(DataRequest),
        ["fit"] = typeof(FitRequest),
        ["rank"] = typeof(RankRequest),
        ["backtest"] = typeof(BacktestRequest),
        ["score"] = typeof(ScoreRequest),
        ["petab"] = typeof(PetabRequest),
        ["phase"] = typeof(PhaseRequest),
        ["bifurcate"] = typeof(BifurcateRequest),
        ["find"] = typeof(FindRequest),
        ["report"] = typeof(ReportRequest),
        ["convert"] = typeof(ConvertRequest),
    };

    // The options that a caller may give without their names come first.
    private static readonly Dictionary<Type, Dictionary<string, PropertyInfo>> Options = Kinds.Values.ToDictionary(
        kind => kind,
        kind =>
            kind.GetProperties(BindingFlags.Public | BindingFlags.Instance)
                .OrderBy(property => property.PropertyType != typeof(DataRequest))
                .ThenBy(property => property.DeclaringType != kind)
                .ThenBy(property => property.MetadataToken)
                .ToDictionary(property => JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name))
    );

    public static IReadOnlyDictionary<string, IReadOnlyList<string>> Keys =>
        Kinds.ToDictionary(kind => kind.Key, kind => (IReadOnlyList<string>)[.. KeysOf(kind.Value)]);

    public static Request Read(JsonElement json, Model? model)
    {
        string? asked = json.ValueKind == JsonValueKind.Object && json.TryGetProperty(Ask, out JsonElement ask) ? ask.ToString() : null;
        if (asked is null || !Kinds.TryGetValue(asked, out Type? kind))
        {
            throw new InputException(
                Code.BadCall,
                asked is null
                    ? $"A request is an object with its question under \"{Ask}\"."
                    : $"There is no question '{Printable.Shortened(asked)}'.",
                $"Ask {Printable.List(Kinds.Keys, "or", Kinds.Count)}."
            );
        }

        List<JsonProperty> given = [.. json.EnumerateObject().Where(each => each.Name != Ask)];
        JsonProperty[] models = [.. given.Where(each => each.Name == "model")];

        // As with the command, a run becomes stochastic by one option.
        bool Has(string option) => given.Exists(each => each.Name == option && OptionJson.IsGiven(each.Value));
        kind = kind == typeof(RunRequest) && Has("stochastic") ? typeof(ChanceRequest) : kind;
        if (!kind.IsSubclassOf(typeof(ModelRequest)))
        {
            return model is null
                ? Filled((Request)Activator.CreateInstance(kind)!, asked, given)
                : throw new InputException(Code.BadCall, $"{asked} takes no model.", "Leave the model out.");
        }

        model ??= models is [{ Value: { ValueKind: JsonValueKind.String } text }]
            ? Model.Parse(text.GetString()!)
            : throw new InputException(Code.BadCall, $"{asked} needs a model.", "Give its text under \"model\".");

        // A number of runs alone makes the draws of a model that has any.
        IEnumerable<Modeling.ModelEvent> events = model.Parts.Events.Concat(model.Parts.Scenarios.SelectMany(scenario => scenario.Events));
        Request request =
            kind == typeof(RunRequest) && Has("runs") && events.Any(change => change.DrawCount > 0)
                ? new ChanceRequest(model) { Stochastic = Stochastic.ChanceMethod.Draws }
                : (Request)Activator.CreateInstance(kind, model)!;
        JsonProperty[] parting = [.. given.Where(each => request is FitRequest && each.Name == Each)];
        request = Filled(request, asked, given.FindAll(each => each.Name != "model" && !(request is FitRequest && each.Name == Each)));
        return Array.FindAll(parting, each => OptionJson.IsGiven(each.Value)) switch
        {
            [] => request,
            [var column] => new FitEachRequest((FitRequest)request, (string)OptionJson.Read(column.Value, typeof(string), Mention.Each)),
            _ => throw new InputException(Code.BadCall, $"{Mention.Each} is given twice.", "Give it once."),
        };
    }

    public static string Write(Request request)
    {
        Request inner = (request as FitEachRequest)?.Fit ?? request;
        JsonObject json = Written(inner);
        json.Insert(0, Ask, Kinds.First(kind => kind.Value == inner.GetType()).Key);
        if (request is FitEachRequest parted)
        {
            json[Each] = parted.Each;
        }

        return json.ToJsonString();
    }

    private static IEnumerable<string> KeysOf(Type kind) =>
        kind == typeof(FitRequest) ? Options[kind].Keys.Append(Each) : Options[kind].Keys;

    // The options of a request's table may stand beside its own, as the command's flags do. Of several tables they are for the observations.
    private static Request Filled(Request request, string asked, List<JsonProperty> given)
    {
        Dictionary<string, PropertyInfo> options = Options[request.GetType()];
        PropertyInfo? data = options.GetValueOrDefault("data") ?? options.GetValueOrDefault("truth");
        IEnumerable<string> known = KeysOf(request.GetType()).Concat(data is null ? [] : Options[typeof(DataRequest)].Keys);
        List<JsonProperty> ofData = [];
        string? file = null;
        HashSet<string> taken = request is DataRequest { File: not null } ? ["file"] : [];
        foreach (JsonProperty each in given)
        {
            PropertyInfo? option = options.GetValueOrDefault(each.Name);
            if (
                !known.Contains(each.Name) && (OptionJson.IsGiven(each.Value) || !Options.Values.Any(other => other.ContainsKey(each.Name)))
            )
            {
                throw Unknown(each.Name, asked, known);
            }

            if (!OptionJson.IsGiven(each.Value))
            {
                continue;
            }

            if (!taken.Add(each.Name))
            {
                throw new InputException(
                    Code.BadCall,
                    $"{asked} is given {each.Name} twice.",
                    "Give it once, with a list if it takes several."
                );
            }

            if (option is null)
            {
                ofData.Add(each);
            }
            else if (option != data && option.PropertyType == typeof(DataRequest))
            {
                option.SetValue(
                    request,
                    each.Value.ValueKind == JsonValueKind.Object
                        ? Filled(new DataRequest(), "a table", [.. each.Value.EnumerateObject()])
                        : new DataRequest { File = (string)OptionJson.Read(each.Value, typeof(string), Mention.Of(each.Name)) }
                );
            }
            else if (option != data)
            {
                NamedList? lists = option.GetCustomAttribute<TakesNamesAttribute>()?.Lists;
                option.SetValue(request, OptionJson.Read(each.Value, option.PropertyType, Mention.Of(each.Name), lists));
            }
            else if (each.Value.ValueKind == JsonValueKind.Object)
            {
                ofData.AddRange(each.Value.EnumerateObject());
            }
            else
            {
                file = (string)OptionJson.Read(each.Value, typeof(string), Mention.Of(each.Name));
            }
        }

        data?.SetValue(request, ofData.Count == 0 && file is null ? null : Filled(new DataRequest { File = file }, "a table", ofData));
        return request;
    }

    private static InputException Unknown(string key, string asked, IEnumerable<string> known) =>
        new(
            Code.BadCall,
            $"'{Printable.Shortened(key)}' is not something that {asked} takes.",
            Spelling.Nearest(key, known) is { } nearest ? $"Did you mean {nearest}?"
                : asked == "run" && Options[typeof(ChanceRequest)].ContainsKey(key)
                    ? $"It is for many runs. Add {Mention.Stochastic.With("exact")}."
                : known.Contains("set")
                    ? $"To change a value of the model, use {Mention.Set}. Besides, it takes {Printable.List(known.Except(["model", "set"]), most: known.Count())}."
                : $"It takes {Printable.List(known.Where(each => each != "model"), most: known.Count())}."
        );

    private static JsonObject Written(Request request) =>
        new(
            Options[request.GetType()]
                .Select(option => KeyValuePair.Create(option.Key, Node(option.Value.GetValue(request))))
                .Where(pair => pair.Value is not (null or JsonArray { Count: 0 }) && pair.Value.GetValueKind() != JsonValueKind.False)
        );

    private static JsonNode? Node(object? value) =>
        value switch
        {
            null => null,
            string text => text,
            bool flag => flag,
            Amount amount => amount.Text,
            Enum member => KindWords.Of(member),
            Model model => EpiWriter.Write(model).Text,
            Request inner => Written(inner),
            IEnumerable items => new JsonArray([.. items.Cast<object>().Select(Node)]),
            _ => JsonNode.Parse(Convert.ToString(value, CultureInfo.InvariantCulture)!),
        };
}
