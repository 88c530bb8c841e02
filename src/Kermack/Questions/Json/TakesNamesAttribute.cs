namespace Kermack.Questions.Json;

/// <summary>What a list under a name stands for, as in <c>{"b": [1, 2]}</c>.</summary>
internal enum NamedList
{
    /// <summary>One value for each group: <c>b=[1, 2]</c>, or for two indices <c>b=[[1, 2], [3, 4]]</c>.</summary>
    Groups,

    /// <summary>Values to try in turn: <c>b=1, 2</c>.</summary>
    Choices,

    /// <summary>The ends of a range: <c>b=1..2</c>.</summary>
    Range,

    /// <summary>A pair for each item: <c>b=1</c> and <c>b=2</c>.</summary>
    Pairs,
}

/// <summary>Marks an option whose texts have the form NAME=VALUE, so that JSON may give them as an object.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class TakesNamesAttribute(NamedList lists) : Attribute
{
    public NamedList Lists { get; } = lists;
}
