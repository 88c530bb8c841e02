using Kermack.Algebra;

namespace Kermack.Modeling;

/// <summary>A term in a compartment's equation.</summary>
/// <param name="Compartment">Whose equation it is in.</param>
/// <param name="Term">The term, as written.</param>
/// <param name="Factor">The part that changes with the state, in a form that is equal for all spellings.</param>
/// <param name="Coefficient">The rest.</param>
/// <param name="Order">Its place among all the terms of the model.</param>
internal sealed record Entry(string Compartment, Term Term, Expr Factor, Coefficient Coefficient, int Order)
{
    /// <summary>Whether it stops when a compartment is empty, by having that as a factor.</summary>
    public bool HasFactor(string name) => Term.Above.Contains(Expr.Symbol(name));

    /// <summary>Whether the other is the same term with the opposite sign, in another equation.</summary>
    public bool Mirrors(Entry other) =>
        other.Compartment != Compartment && other.Term.IsLoss != Term.IsLoss && other.Coefficient.IsSame(Coefficient);
}

/// <summary>Takes a model's equations apart into terms that can be compared.</summary>
internal sealed class EquationTerms
{
    private readonly Model _model;

    public EquationTerms(Model model)
    {
        _model = model;
        Splitter = new TermSplitter(model.Layout, opensRemainders: false);
        Canonical = new ExprFold<Expr>(
            (node, canonical) =>
                model.Layout.FormulaOf(node) is { } formula ? canonical[formula]
                : node.Op is Op.Sum or Op.Product
                    ? node.WithArgs([.. node.Args.Select(arg => canonical[arg]).OrderBy(arg => arg.GetHashCode())])
                : node.MapArgs(canonical)
        );
    }

    public TermSplitter Splitter { get; }

    /// <summary>Equal for expressions that differ only in the order of terms and factors, or in the names of formulas.</summary>
    public ExprFold<Expr> Canonical { get; }

    public List<Entry> All()
    {
        List<Entry> entries = [];
        foreach (Compartment compartment in _model.Parts.Compartments.Where(compartment => compartment.Equation is not null))
        {
            Expr self = Expr.Symbol(compartment.Name),
                equation = compartment.Equation!;
            foreach (Expr written in equation.Op == Op.Sum ? equation.Args : [equation])
            {
                // μ(S + I + R) in the equation of S is one birth, as μN is.
                bool isBirth =
                    written.Op == Op.Product
                    && written.Args.Where(Splitter.IsVariable).ToArray() is [{ Op: Op.Sum } total]
                    && Splitter.IsTotal(total)
                    && total.Args.Contains(self);
                foreach (Term term in isBirth ? [new Term(false, written.Args, [])] : Splitter.TermsOf(written))
                {
                    entries.Add(NewEntry(compartment.Name, term, entries.Count));
                }
            }
        }

        return entries;
    }

    public Entry NewEntry(string compartment, Term term, int order) =>
        new(compartment, term, Quotient(term.Where(Splitter.IsVariable)), CoefficientOf(term), order);

    /// <summary>A term without its sign, in the canonical form.</summary>
    public Expr Quotient(Term term) =>
        Canonical[Expr.Apply(Op.Divide, Expr.Apply(Op.Product, term.Above), Expr.Apply(Op.Product, term.Below))];

    /// <summary>The same entry with another coefficient and sign.</summary>
    public Entry With(Entry entry, Coefficient coefficient, bool isLoss) =>
        entry with
        {
            Coefficient = coefficient,
            Term = new Term(isLoss, [coefficient.ToExpr()], []).Times(
                entry.Term.Where(Splitter.IsVariable) with
                {
                    IsLoss = false,
                    IsRebate = false,
                }
            ),
        };

    private Coefficient CoefficientOf(Term term) =>
        Coefficient.Of(term.Where(factor => !Splitter.IsVariable(factor)).Size, node =>
            node.Op == Op.Symbol
            && _model.MeaningAtStart(node) is { } meaning
            && meaning.Uses(Op.Symbol)
            && !IsSetByEvent(node.Name)
            && _model.Layout[node.Name].Role == Role.Parameter
                ? meaning
                : null
        );

    private bool IsSetByEvent(string name) =>
        _model.Parts.Events.Any(change => change.Assignments.Any(assignment => assignment.Target == name));
}
