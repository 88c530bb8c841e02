namespace Kermack.Algebra;

/// <summary>The built-in functions by name.</summary>
internal static class Functions
{
    // The first name of an operation is the one that is printed.
    private static readonly (string Name, Op Op)[] Spellings =
    [
        ("exp", Op.Exp),
        ("ln", Op.Log),
        ("log", Op.Log),
        ("log10", Op.Log10),
        ("log_10", Op.Log10),
        ("log2", Op.Log2),
        ("log_2", Op.Log2),
        ("sqrt", Op.Sqrt),
        ("sin", Op.Sin),
        ("cos", Op.Cos),
        ("tan", Op.Tan),
        ("asin", Op.Asin),
        ("arcsin", Op.Asin),
        ("acos", Op.Acos),
        ("arccos", Op.Acos),
        ("atan", Op.Atan),
        ("arctan", Op.Atan),
        ("sinh", Op.Sinh),
        ("cosh", Op.Cosh),
        ("tanh", Op.Tanh),
        ("abs", Op.Abs),
        ("sign", Op.Sign),
        ("sgn", Op.Sign),
        ("floor", Op.Floor),
        ("ceil", Op.Ceiling),
        ("ceiling", Op.Ceiling),
        ("round", Op.Round),
        ("min", Op.Min),
        ("max", Op.Max),
        ("mod", Op.Mod),
        ("factorial", Op.Factorial),
        ("pow", Op.Power),
        ("if", Op.If),
    ];

    public static IEnumerable<string> Names => Spellings.Select(spelling => spelling.Name);

    public static Op? Find(string name)
    {
        foreach ((string spelling, Op op) in Spellings)
        {
            if (spelling == name)
            {
                return op;
            }
        }

        return null;
    }

    public static string NameOf(Op op) => Array.Find(Spellings, spelling => spelling.Op == op).Name;

    /// <summary>The number of arguments; <c>min</c> and <c>max</c> also take more.</summary>
    public static int Arity(Op op) =>
        op switch
        {
            Op.If => 3,
            Op.Min or Op.Max or Op.Mod or Op.Power => 2,
            _ => 1,
        };
}
