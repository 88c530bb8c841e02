using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Lexing;
using Kermack.Language.Parsing;
using Kermack.Modeling;

namespace Kermack.Language.Binding;

// Things side by side: which are factors, and which cling to a name as its groups, its time or its arguments.
internal sealed partial class Binder
{
    private readonly HashSet<string> _reportedWords = [];
    private readonly List<(string Name, InputException Error)> _possibleDelays = [];

    /// <summary>The names that some expression has used.</summary>
    public HashSet<string> Used { get; } = [];

    public bool HasNamedRate { get; private set; }

    public bool CanSplit(Token word) => WordSplitter.Splits(word, (piece, _) => IsKnown(piece)).Count > 0;

    /// <summary><c>k(t - 3)</c> is a product if k is constant and a delay if not, which is known only once the whole model is.</summary>
    public void ReportDelays(Model model)
    {
        foreach ((string name, InputException delay) in _possibleDelays)
        {
            string member = scope.Families.GetValueOrDefault(name)?.Members.Values.FirstOrDefault()?.Name ?? name;
            if (model.Layout.Find(member)?.Role == Role.Formula)
            {
                problems.Add(delay);
            }
        }
    }

    private bool IsKnown(string name) => Locals.ContainsKey(name) || scope.Declares(name) || name == scope.TimeName;

    private List<Factor> Factors(RunSyntax run)
    {
        List<Factor> factors = [];
        List<Part> parts = run.Parts;
        for (int at = 0; at < parts.Count; at++)
        {
            int first = at;
            CheckNeighbours(parts, at);
            bool isE = false;
            Expr value;
            string? name = null;
            if (AsksForR0(parts, at))
            {
                (value, at) = (Expr.Call(MeasureNames.R0), at + 1);
            }
            else if (AsksForWeekday(parts, at))
            {
                (value, at) = (Expr.Call(Observation.Weekday), at + 1);
            }
            else if (
                IsMeasure
                && parts[at] is { Head: TokenSyntax { Token.Text: "Reff" or "R_eff" } asked, Primes: 0 }
                && !IsKnown(asked.Token.Text)
            )
            {
                value = Expr.Call(MeasureNames.Effective);
                if (parts[at].Exponent is null && parts.ElementAtOrDefault(at + 1)?.Head is BracketSyntax { Items: [var moment] })
                {
                    value = AtTime(value, moment, parts[++at]);
                }
            }
            else if (parts[at].Head is TokenSyntax { Token.Kind: TokenKind.Word } word)
            {
                string[]? pieces = Pieces(word.Token, parts.ElementAtOrDefault(at + 1), parts[at].Exponent is not null);
                if (pieces is null)
                {
                    // The error is on record. Whatever clings to the word goes with it.
                    at += parts.Skip(at + 1).TakeWhile(part => part.Head is BracketSyntax).Count();
                    factors.Add(new Factor(Expr.One, word.Span));
                    continue;
                }

                factors.AddRange(pieces[..^1].Select(piece => new Factor(Bare(piece, word.Span), word.Span, piece)));
                isE = pieces[^1] == "e" && !IsKnown("e");
                value = Named(pieces[^1], parts, ref at);
                name = pieces.Length > 1 ? pieces[^1] + source.Quote(new Span(word.Span.End, parts[at].Span.End)) : null;
            }
            else
            {
                value = parts[at].Primes == 0 ? Value(parts[at].Head) : RateOf(Value(parts[at].Head), parts[at].Primes, parts[at].Span);
            }

            Span span = parts[first].Span.To(parts[at].Span);

            // A function without brackets has taken its argument's exponent already.
            if (parts[at].Exponent is { } exponent && (at == first || parts[first + 1].Head is BracketSyntax))
            {
                Expr power = Exponent(exponent, parts, first, at, isE);
                value = isE && at == first ? Expr.Apply(Op.Exp, power) : Expr.Apply(Op.Power, value, power);
            }

            factors.Add(new Factor(value, span, name));
        }

        return factors;
    }

    private void CheckNeighbours(List<Part> parts, int at)
    {
        Part part = parts[at];
        Token? number = part.Head is TokenSyntax { Token.Kind: TokenKind.Number } head ? head.Token : null;
        if (
            number?.Text.Split('e', 'E') is [var digits, ['+' or '-', ..] exponent]
            && number.Text[digits.Length].ToString() is var letter
            && scope.Declares(letter)
            && (letter == "E" || parts.ElementAtOrDefault(at + 1) is { IsSpaced: false })
        )
        {
            string asNumber = letter == "E" ? $"{digits}e{exponent}" : $"{digits}*10^({exponent})";
            throw source.Error(
                part.Head.Span,
                Code.AmbiguousNumber,
                $"In {number.Text}, is {letter} an exponent or the model's {letter}?",
                $"Write {asNumber} for the number, or {digits}*{letter} {exponent[0]} {exponent[1..]} for the name."
            );
        }

        if (at == 0)
        {
            return;
        }

        Part before = parts[at - 1];
        bool followsNumber = before is { Head: TokenSyntax { Token.Kind: TokenKind.Number }, Exponent: null };
        (string left, string right) = (source.Quote(before.Span), source.Quote(part.Span));
        if (
            followsNumber
            && part.Head
                is OperationSyntax
            {
                Op: Op.Divide,
                Operands: [{ Bracket.Items: [{ IsNumber: true }] }, { Bracket.Items: [{ IsNumber: true }] }]
            }
        )
        {
            throw source.Error(
                before.Span.To(part.Span),
                Code.AmbiguousNumber,
                "Is this a mixed number or a product?",
                $"Write {left} + {right} or {left}*{right}."
            );
        }

        if (number is not null && (followsNumber || (before is { Head: TokenSyntax, Exponent: null } && part.Exponent is null)))
        {
            throw source.Error(
                before.Span.To(part.Span),
                Code.AmbiguousNumber,
                $"The number {right} stands after {left} with no sign between them.",
                right.Length == 3 || !followsNumber
                    ? $"Write {left}*{right} for a product, or {left}{right} if they belong together."
                    : "Write * for a product, + for a mixed number, or a comma between two statements."
            );
        }

        if (
            part is { Head: BracketSyntax { Open: '(', Items: [{ Alone.Kind: TokenKind.Number }] }, Exponent: null }
            && (part.IsSpaced || IsMeasure)
            && at + 1 == parts.Count
        )
        {
            throw source.Error(
                part.Span,
                Code.AmbiguousBracket,
                $"Is {right} a factor, or {(IsMeasure ? "a time" : "the equation's label")}?",
                IsMeasure
                    ? $"Write *{right} for a factor. A time follows each name, as in S{right} + I{right}."
                    : $"Write *{right} for a factor, or # {right} for a label."
            );
        }
    }

    private Expr Exponent(Syntax exponent, List<Part> parts, int first, int at, bool isE)
    {
        (bool negative, Syntax unsigned) = exponent is SumSyntax { Terms: [var only] } ? only : new(false, exponent);
        List<Factor> factors = Factors((RunSyntax)unsigned);

        // S^p I and x^2y end where they seem to. After e, a minus or a number the writer may well have meant to go on.
        bool goesOn =
            unsigned.Bracket is null
            && parts.ElementAtOrDefault(at + 1) is { } next
            && (
                isE
                || (
                    parts[first].Head is TokenSyntax { Token.Kind: TokenKind.Number }
                        ? !next.IsSpaced || !unsigned.IsNumber
                        : negative && !unsigned.IsNumber
                )
            );
        if (factors.Count == 1 && !goesOn)
        {
            return negative ? -factors[0].Value : factors[0].Value;
        }

        string basis = source.Quote(parts[first].Span.To(parts[at].Head.Span)),
            sign = negative ? "-" : "";
        factors.AddRange(goesOn ? parts.Skip(at + 1).Select(part => new Factor(Expr.One, part.Span)) : []);
        throw source.Error(
            goesOn ? exponent.Span.To(parts[^1].Span) : exponent.Span,
            Code.AmbiguousReach,
            "It is not clear where the exponent ends.",
            $"Write {basis}^({sign}{Spelt(factors)}) or {basis}^({sign}{Spelt(factors[..1])})*{Spelt(factors[1..])}."
        );
    }

    // The names that a word consists of; null where it is in error.
    private string[]? Pieces(Token word, Part? next, bool hasExponent)
    {
        string text = word.Text;
        bool isCalled = next?.Head is BracketSyntax;
        bool IsOwn(string piece, bool isLast) => IsKnown(piece) && (!scope.Is(piece, NameKind.Function) || (isLast && isCalled));
        bool IsAny(string piece, bool isLast) =>
            IsOwn(piece, isLast)
            || piece == "pi"
            || (isLast && (piece == "e" ? hasExponent : isCalled && Functions.Find(piece) is not null));

        if (IsKnown(text) || text == "e" || (next is not null && IsBuiltIn(text) && (isCalled || !CanSplit(word))))
        {
            return [text];
        }

        List<string[]> splits = WordSplitter.Splits(word, IsOwn);
        splits = splits.Count == 0 || text == "pi" ? WordSplitter.Splits(word, IsAny) : splits;
        if (splits.Count == 1)
        {
            if (_reportedWords.Add(text) && WordSplitter.Resembles(word, splits[0], scope.AllNames) is { } longer)
            {
                string product = string.Join("*", splits[0]);
                problems.Add(
                    Diagnostic.Warning(
                        Code.SuspectSplit,
                        $"{text} is read as {product}, but looks like a misspelt {longer}.",
                        $"Write {longer}, or {product} if that is meant.",
                        source.PlaceOf(word.Span)
                    )
                );
            }

            return splits[0];
        }

        if (_reportedWords.Add(text))
        {
            problems.Add(
                splits.Count == 0
                    ? Unknown(word, next)
                    : source.Error(
                        word.Span,
                        Code.SeveralSplits,
                        $"{text} can be read in more than one way.",
                        $"Write {string.Join(" or ", splits.Select(split => split is ["pi"] ? "π" : string.Join("*", split)))}."
                    )
            );
        }

        return null;
    }

    private InputException Unknown(Token word, Part? next)
    {
        string text = Printable.Shortened(word.Text);
        IEnumerable<string> known = next?.Head is BracketSyntax ? scope.AllNames.Concat(BuiltInNames) : scope.AllNames;
        string? nearest = scope.Meant(word.Text, known);

        // In βSI with no β, the culprit is β.
        string? piece = (nearest ?? WhereItStands(text)) is not null ? null : WordSplitter.MissingPiece(word, IsKnown);
        string mend =
            text == "t" ? $"In this model time is called {scope.TimeName}."
            : text is "x" or "X" && next?.Head is TokenSyntax { Token.Kind: TokenKind.Number } ? "Write * or × for a product."
            : text.ToUpperInvariant() is "HEAVISIDE" or "HEAV" or "STEP" && next?.Head is BracketSyntax
                ? $"Define it: {text}(x) = if(x >= 0, 1, 0)"
            : WhereItStands(text) is { } use ? use
            : nearest is not null ? $"Did you mean {nearest}?"
            : IsBuiltIn(text) ? $"It is a function, so write {text}(...)."
            : !scope.IsGrowing ? $"The model has {Printable.List(scope.AllNames.Distinct(), most: 20)}."
            : text is "per" or "people" || (text.Length > 2 && TimeUnits.InDays(text) is not null)
                ? "Values are plain numbers in the model's own unit. Convert it, and leave the unit out."
            : (piece ?? text) == "x" ? "Give it a value, as in: x = 0.5. If rates are taken by x, write them as dy/dx."
            : $"Give it a value, as in: {piece ?? text} = 0.5";
        return source.Error(
            word.Span,
            Code.UnknownName,
            piece is null ? $"{text} is not defined." : $"{piece}, in {text}, is not defined.",
            mend
        );
    }

    // A name with nothing clinging to it.
    private Expr Bare(string name, Span span)
    {
        Used.Add(name);
        if (scope.Is(name, NameKind.Index) && Templates.IsIndex(IndexNamed(name)))
        {
            return Templates.NumberOf(IndexNamed(name));
        }

        return Locals.GetValueOrDefault(name)
            ?? (
                scope.Names.ContainsKey(name) ? Expr.Symbol(name)
                : name == scope.TimeName ? Expr.Time
                : scope.Families.TryGetValue(name, out Family? family) ? throw NeedsIndex(family, span)
                : name == "pi" ? Expr.Number(Math.PI)
                : Expr.Apply(Op.Exp, Expr.One)
            );
    }

    // A name with what clings to it. Moves on to the last part that it takes.
    private Expr Named(string name, List<Part> parts, ref int at)
    {
        if (!Locals.ContainsKey(name) && (scope.Is(name, NameKind.Function) || (!IsKnown(name) && IsBuiltIn(name))))
        {
            return Called(name, parts, ref at);
        }

        int first = at,
            primes = parts[at].Primes;
        BracketSyntax? Clinging(int last, char open) =>
            parts[last].Exponent is null && parts.ElementAtOrDefault(last + 1)?.Head is BracketSyntax bracket && bracket.Open == open
                ? bracket
                : null;

        Expr value;
        if (!Locals.ContainsKey(name) && scope.Families.TryGetValue(name, out Family? family) && Clinging(at, '[') is { } groups)
        {
            value = Member(family, groups.Items, parts[at].Span.To(groups.Span));
            primes += parts[++at].Primes;
        }
        else
        {
            value = Bare(name, parts[at].Head.Span);
        }

        bool isModelName = !Locals.ContainsKey(name) && scope.Declares(name) && !scope.Is(name, NameKind.Index);
        BracketSyntax? time = isModelName ? Clinging(at, '(') : null;
        bool isNow = time?.Items is [var only] && only.Word == scope.TimeName;
        primes += isNow ? parts[++at].Primes : 0;
        value = primes == 0 ? value : RateOf(value, primes, parts[first].Span.To(parts[at].Span));
        if (isNow || time?.Items is not [var moment])
        {
            return value;
        }

        Span span = parts[first].Span.To(time.Span);
        if (IsMeasure || IsStart(moment))
        {
            return AtTime(value, moment, parts[++at]);
        }

        CheckProduct(name, moment, span);
        return value;
    }

    private Expr AtTime(Expr value, Syntax moment, Part bracket) =>
        bracket.Primes > 0 ? throw MisplacedPrime(bracket.Span)
        : !IsMeasure ? Expr.Apply(Op.Initial, value)
        : moment.Word == scope.TimeName ? value
        : Expr.Call(MeasureNames.At, value, Value(moment));

    private InputException MisplacedPrime(Span span) =>
        IsMeasure
            ? source.Error(
                span,
                Code.WrongTarget,
                "A prime cannot stand here.",
                "Put it after a name or a bracket, and before any time: I'(20)."
            )
            : source.Error(
                span,
                Code.WrongTarget,
                "In a model only a compartment can have a prime, and only one.",
                "Write the rate out, alone on the left of its equation: y' + 2y = 3 becomes y' = 3 - 2y."
            );

    public bool IsStart(Syntax moment) =>
        moment.IsNumber ? Value(moment) == scope.Start : scope.Start.Op == Op.Symbol && moment.Word == scope.Start.Name;

    // A name before a bracket is a factor, unless the bracket looks like a time.
    private void CheckProduct(string name, Syntax inside, Span span)
    {
        string text = source.Quote(inside.Span);
        if (inside.IsNumber)
        {
            throw source.Error(
                span,
                Code.AmbiguousBracket,
                $"Is {name}({text}) a product, a value at a time, or {name} followed by a label?",
                $"Write {name}*{text} for a product, or # ({text}) for a label. The only time that a model can name is its start: {name}({scope.Start})."
            );
        }

        bool IsTime(Syntax term) => term.Word == scope.TimeName;
        bool isShifted =
            inside is SumSyntax sum
                ? sum.Terms.Exists(term => !term.Subtracts && IsTime(term.Term) && (sum.Terms[0] == term || !sum.Terms[0].Term.IsNumber))
            : inside is ProductSyntax product ? IsTime(product.Factors[0].Factor)
            : inside is RunSyntax { Parts.Count: 2 }
                && text.EndsWith(scope.TimeName, StringComparison.Ordinal)
                && char.IsAsciiDigit(text[0]);
        if (isShifted)
        {
            InputException delay = source.Error(
                span,
                Code.Delay,
                $"{name}({text}) reads as a delay, and delays are not supported.",
                $"A chain of stages can stand in for a delay. For a product, write {name}*({text})."
            );
            _possibleDelays.Add((name, scope.Is(name, NameKind.Compartment) ? throw delay : delay));
        }
    }

    private Expr RateOf(Expr value, int primes, Span span)
    {
        if (IsMeasure && primes <= 2)
        {
            return primes == 1 ? Expr.Call(MeasureNames.Rate, value) : Expr.Call(MeasureNames.Rate, Expr.Call(MeasureNames.Rate, value));
        }

        HasNamedRate = true;
        string name = value.Op == Op.Symbol && !scope.Families.ContainsKey(value.Name) ? value.Name : Templates.FamilyOf(value) ?? "";
        return primes == 1 && scope.Is(name, NameKind.Compartment)
            ? value.Op == Op.Symbol
                ? Expr.Symbol(name + "'")
                : Templates.RateOf(value)
            : throw MisplacedPrime(span);
    }
}
