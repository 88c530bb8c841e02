using System.Xml.Linq;
using Kermack.Algebra;

namespace Kermack.Formats.Sbml;

/// <summary>Something with an id that formulas may use: a compartment, a species, a parameter, a stoichiometry or a reaction.</summary>
/// <param name="element">Where it is declared.</param>
/// <param name="name">Its name in the model, which is its id unless the model language cannot spell that.</param>
internal sealed class Quantity(XElement element, string name)
{
    public XElement Element => element;

    public string Name => name;

    public string Kind => element.Name.LocalName;

    public Expr Symbol { get; } = Expr.Symbol(name);

    /// <summary>The number that stands in its place in all formulas, where it would only clutter them.</summary>
    public Expr? Folded { get; set; }

    public Expr Meaning => Folded ?? Symbol;

    public XElement? InitialAssignment { get; set; }

    /// <summary>Its assignment rule or rate rule.</summary>
    public XElement? Rule { get; set; }

    public bool HasAssignmentRule => Rule?.Name.LocalName == "assignmentRule";

    public bool IsSetByEvent { get; set; }

    public bool Varies => Rule is not null || IsSetByEvent;

    /// <summary>Whether reactions change it.</summary>
    public bool Reacts { get; set; }

    /// <summary>Whether a formula names it.</summary>
    public bool IsUsed { get; set; }

    /// <summary>The compartment of a species.</summary>
    public Quantity? Space { get; set; }

    /// <summary>For a species whose id means a concentration: the name under which its amount is kept, if it is.</summary>
    public string? AmountName { get; set; }

    public string StoredName => AmountName ?? name;
}
