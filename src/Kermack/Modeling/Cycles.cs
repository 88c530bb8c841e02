using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Modeling;

/// <summary>Finds values that are defined through themselves.</summary>
internal sealed class Cycles
{
    private readonly Dictionary<string, Meaning> _meanings = [];
    private readonly HashSet<Expr> _done = [];
    private readonly HashSet<string> _open = [];
    private readonly List<string> _path = [];
    private readonly List<Diagnostic> _found = [];

    public static IReadOnlyList<Diagnostic> In(ModelParts parts)
    {
        // At the start a compartment stands for its initial value, so that view holds nearly every cycle.
        // A formula with a stated value at the start hides its own definition there, and needs a second look.
        List<Diagnostic> found = new Cycles().Search(parts, atStart: true);
        return found.Count == 0 && parts.Definitions.Any(definition => definition.Initial is not null)
            ? new Cycles().Search(parts, atStart: false)
            : found;
    }

    private List<Diagnostic> Search(ModelParts parts, bool atStart)
    {
        string start = $"({parts.Start})";
        Expr[]? rates = parts.NamesRates ? ModelLayout.RatesOf(parts) : null;
        foreach (Definition definition in parts.Definitions)
        {
            if (((atStart ? definition.Initial : null) ?? definition.Value) is { Op: not Op.Number } value)
            {
                _meanings[definition.Name] = new Meaning(value, definition.Place, "");
            }
        }

        for (int i = 0; i < parts.Compartments.Count; i++)
        {
            Compartment compartment = parts.Compartments[i];
            if (atStart && compartment.Initial is { Op: not Op.Number } initial)
            {
                _meanings[compartment.Name] = new Meaning(initial, compartment.Place, start);
            }

            if (rates is not null)
            {
                _meanings[compartment.Name + "'"] = new Meaning(rates[i], compartment.Place, "");
            }
        }

        foreach (string name in _meanings.Keys)
        {
            Visit(Expr.Symbol(name));
        }

        return _found;
    }

    private bool Visit(Expr node)
    {
        if (DeepRecursion.IsNearLimit)
        {
            return DeepRecursion.Continue(Visit, node);
        }

        if (node.Op != Op.Symbol)
        {
            if (node.Uses(Op.Symbol) && (IsFlat(node) || !_done.Contains(node)))
            {
                foreach (Expr arg in node.Args)
                {
                    Visit(arg);
                }

                return IsFlat(node) || _done.Add(node);
            }
        }
        else if (_meanings.TryGetValue(node.Name, out var meaning) && !_done.Contains(node))
        {
            if (!_open.Add(node.Name))
            {
                Report(node.Name, meaning.Place);
                return _done.Add(node);
            }

            _path.Add(node.Name);
            Visit(meaning.Value);
            _path.RemoveAt(_path.Count - 1);
            _open.Remove(node.Name);
            _done.Add(node);
        }

        return true;
    }

    // The weighted terms of group sums are most of a large model's nodes, and are cheaper to look at again than to remember.
    private static bool IsFlat(Expr node) => node is { Op: Op.Product, Args: [{ Op: Op.Symbol }, _] };

    private void Report(string name, Place? place)
    {
        string[] ring = [.. _path.Skip(_path.IndexOf(name)).Select(member => member + _meanings[member].Suffix)];
        _found.Add(
            new Diagnostic(
                Code.Circular,
                ring.Length == 1
                    ? $"{ring[0]} is defined through itself."
                    : $"The definition is circular: {ring[0]} needs {Printable.List(ring.Skip(1))}, which in turn needs {ring[0]} itself.",
                ring.Length == 1
                    ? $"Give {ring[0]} a value that does not use it."
                    : "Give one of them a value that does not use the others.",
                place
            )
        );
    }

    private sealed record Meaning(Expr Value, Place? Place, string Suffix);
}
