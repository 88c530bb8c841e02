using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Questions.Json;

namespace Kermack.Questions;

/// <summary>
/// A question with its options. Each option has one name: the flag <c>x-range</c> of the command is the property <c>XRange</c> and
/// the JSON key <c>x_range</c>.
/// </summary>
public abstract record Request
{
    private protected Request() { }

    /// <summary>What JSON requests may ask, each with the keys that it takes.</summary>
    public static IReadOnlyDictionary<string, IReadOnlyList<string>> Questions => RequestJson.Keys;

    /// <summary>Reads a request such as <c>{"ask": "run", "model": "x' = -x, x(0) = 1", "until": 5}</c>.</summary>
    /// <param name="json">An object with the question under <c>ask</c>, and its options.</param>
    /// <param name="model">The model, in place of the text under <c>model</c>.</param>
    /// <exception cref="InputException">The question, a key or a value is unknown, or the model cannot be read.</exception>
    public static Request FromJson(JsonElement json, Model? model = null) => RequestJson.Read(json, model);

    /// <summary>What <see cref="FromJson"/> reads back as this request.</summary>
    public string ToJson() => RequestJson.Write(this);

    /// <summary>Works the answer out.</summary>
    /// <param name="work">The means to stop, follow and schedule it, and to open its files.</param>
    /// <exception cref="InputException">The request is wrong.</exception>
    /// <exception cref="ComputationException">The computation failed.</exception>
    public abstract Answer Ask(Work? work = null);

    private protected static T Doing<T>(Work? work, Func<Work, T> answer)
    {
        work ??= new Work();
        return work.Do(() => answer(work));
    }
}
