using Kermack.Diagnostics;

namespace Kermack.Questions.Wording;

internal static class ModelNames
{
    /// <summary>What rival models are called: the names that are given, or their titles, or else their numbers.</summary>
    /// <exception cref="InputException">The names are too few or too many, or one comes twice.</exception>
    public static string[] Of(Model[] models, IReadOnlyList<string> given)
    {
        string?[] titles = Array.ConvertAll(models, model => model.Title);
        string[] names =
        [
            .. (
                given.Count > 0
                    ? given
                    : titles.Select((title, at) => title is not null && titles.Count(title.Equals) == 1 ? title : $"model {at + 1}")
            ).Select(Printable.Text),
        ];
        (string Fault, string Mend)? wrong =
            names.Length != models.Length
                ? ($"There are {models.Length} models, but {names.Length} names.", "Name the first model, and then each rival.")
            : names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } twice
                ? ($"Two of the models are called {twice}.", "Give each once, under a name of its own.")
            : null;
        return wrong is var (fault, mend) ? throw new InputException(Code.BadCall, fault, mend) : names;
    }
}
