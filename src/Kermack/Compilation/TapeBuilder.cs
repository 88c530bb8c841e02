using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Compilation;

/// <summary>Lowers expressions to a tape. Operations keep their written order, so the results are the interpreter's, bit for bit.</summary>
internal sealed class TapeBuilder
{
    private const int LongestChainOfTerms = 8;

    private readonly ModelLayout _layout;
    private readonly Dictionary<Expr, int> _done = [];
    private readonly List<int> _pairs = [];
    private Instruction[] _code = new Instruction[32];
    private int _count;

    private TapeBuilder(ModelLayout layout) => _layout = layout;

    /// <param name="layout">Gives the model's names their places.</param>
    /// <param name="outputs">Expressions as a <see cref="SwitchTable"/> has rewritten them.</param>
    public static Tape Build(ModelLayout layout, IReadOnlyList<Expr> outputs)
    {
        var builder = new TapeBuilder(layout);
        int[] results = new int[outputs.Count];
        for (int i = 0; i < results.Length; i++)
        {
            results[i] = builder.Lower(outputs[i]);
        }

        Array.Resize(ref builder._code, builder._count);
        return new Tape(builder._code, [.. builder._pairs], results);
    }

    private int Emit(Instruction instruction)
    {
        if (_count == _code.Length)
        {
            Array.Resize(ref _code, 2 * _count);
        }

        _code[_count] = instruction;
        return _count++;
    }

    private int Lower(Expr node)
    {
        if (!_done.TryGetValue(node, out int position))
        {
            _done[node] = position = DeepRecursion.IsNearLimit ? DeepRecursion.Continue(Translate, node) : Translate(node);
        }

        return position;
    }

    private int Translate(Expr node)
    {
        Expr[] args = node.Args;
        return node.Op switch
        {
            Op.Number => Emit(new(Opcode.Constant, Value: node.Value)),
            Op.Time => Emit(new(Opcode.Time)),
            Op.Symbol => Name(node),
            Op.Sum or Op.GroupSum => node.Op == Op.GroupSum || args.Length > LongestChainOfTerms ? Dot(args) : Sum(args),
            Op.Product => Product(args),
            Op.Negate => Emit(new(Opcode.Negate, Lower(args[0]))),
            Op.Divide => Emit(new(Opcode.Divide, Lower(args[0]), Lower(args[1]))),
            Op.Power when args[1].Literal == 2 => Emit(new(Opcode.Multiply, Lower(args[0]), Lower(args[0]))),
            Op.If => Emit(new(Opcode.Select, Lower(args[0]), Lower(args[1]), Lower(args[2]))),
            Op.Initial or Op.Call => throw new ArgumentException($"{node} should have been rewritten.", nameof(node)),
            _ when args.Length == 1 => Emit(new(Opcode.Unary, Lower(args[0]), Function: node.Op)),
            _ => Emit(new(Opcode.Binary, Lower(args[0]), Lower(args[1]), Function: node.Op)),
        };
    }

    private int Name(Expr symbol)
    {
        if (Inputs.Find(symbol) is { } input)
        {
            return Emit(input);
        }

        Slot slot = _layout[symbol.Name];
        return slot.Formula is { } formula
            ? Lower(formula)
            : Emit(new(slot.Role == Role.Compartment ? Opcode.State : Opcode.Parameter, slot.Index));
    }

    private int Sum(Expr[] terms)
    {
        int sum = Lower(terms[0]);
        foreach (Expr term in terms.AsSpan(1))
        {
            sum = Emit(term.Op == Op.Negate ? new(Opcode.Subtract, sum, Lower(term.Args[0])) : new(Opcode.Add, sum, Lower(term)));
        }

        return sum;
    }

    private int Product(Expr[] factors)
    {
        int product = Lower(factors[0]);
        foreach (Expr factor in factors.AsSpan(1))
        {
            product = Emit(new(Opcode.Multiply, product, Lower(factor)));
        }

        return product;
    }

    private int Dot(Expr[] terms)
    {
        int[] pairs = new int[2 * terms.Length];
        for (int i = 0; i < terms.Length; i++)
        {
            bool isPair = terms[i] is { Op: Op.Product, Args.Length: 2 };
            pairs[2 * i] = Lower(isPair ? terms[i].Args[0] : Expr.One);
            pairs[(2 * i) + 1] = Lower(isPair ? terms[i].Args[1] : terms[i]);
        }

        _pairs.AddRange(pairs);
        return Emit(new(Opcode.Dot, _pairs.Count - pairs.Length, terms.Length));
    }
}
