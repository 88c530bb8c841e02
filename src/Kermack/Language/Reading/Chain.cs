using Kermack.Language.Lexing;
using Kermack.Language.Parsing;

namespace Kermack.Language.Reading;

/// <summary>What a side of an equation is being given.</summary>
internal enum Aspect
{
    Rate,
    Value,
    Initial,
}

/// <summary>An equation, sorted into what it defines and the values that it says are equal.</summary>
internal sealed record Chain(List<DefinedSide> Defined, List<Syntax> Values, Span Span);

internal sealed record DefinedSide(Target Target, Aspect Aspect);
