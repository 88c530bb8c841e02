namespace Kermack.Questions;

/// <summary>Lets a host write the long lists of numbers in JSON. In a browser, .NET takes longer to print a run than to solve it.</summary>
internal static class NumberLists
{
    /// <summary>
    /// Gives a JSON array in UTF-8, in which each number reads back exactly, zero has no sign, and what is not finite is null.
    /// Without it, .NET writes them.
    /// </summary>
    public static Func<double[], byte[]>? Writer { get; set; }
}
