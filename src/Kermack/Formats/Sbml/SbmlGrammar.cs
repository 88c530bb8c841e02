using System.Xml.Linq;
using Kermack.Diagnostics;

namespace Kermack.Formats.Sbml;

/// <summary>Looks at every element and attribute outside the formulas, so that none is passed over in silence.</summary>
internal sealed class SbmlGrammar(SbmlDocument document, Problems problems)
{
    private const string Everywhere = "id name metaid sboTerm";
    private const string Participant = "species stoichiometry constant";

    // For each element of levels 2 and 3: its children, and the attributes that are read or that leave the numbers alone.
    private static readonly Dictionary<string, (string Children, string Attributes)> Elements = new()
    {
        ["sbml"] = ("model", "level version"),
        ["model"] = (
            "listOfFunctionDefinitions listOfUnitDefinitions listOfCompartmentTypes listOfSpeciesTypes listOfCompartments listOfSpecies "
                + "listOfParameters listOfInitialAssignments listOfRules listOfConstraints listOfReactions listOfEvents",
            "substanceUnits timeUnits volumeUnits areaUnits lengthUnits extentUnits conversionFactor"
        ),
        ["listOfFunctionDefinitions"] = ("functionDefinition", ""),
        ["listOfUnitDefinitions"] = ("unitDefinition", ""),
        ["listOfUnits"] = ("unit", ""),
        ["listOfCompartmentTypes"] = ("compartmentType", ""),
        ["listOfSpeciesTypes"] = ("speciesType", ""),
        ["listOfCompartments"] = ("compartment", ""),
        ["listOfSpecies"] = ("species", ""),
        ["listOfParameters"] = ("parameter", ""),
        ["listOfLocalParameters"] = ("localParameter", ""),
        ["listOfInitialAssignments"] = ("initialAssignment", ""),
        ["listOfRules"] = ("assignmentRule rateRule algebraicRule", ""),
        ["listOfConstraints"] = ("constraint", ""),
        ["listOfReactions"] = ("reaction", ""),
        ["listOfReactants"] = ("speciesReference", ""),
        ["listOfProducts"] = ("speciesReference", ""),
        ["listOfModifiers"] = ("modifierSpeciesReference", ""),
        ["listOfEvents"] = ("event", ""),
        ["listOfEventAssignments"] = ("eventAssignment", ""),
        ["unitDefinition"] = ("listOfUnits", ""),
        ["unit"] = ("", "kind exponent scale multiplier offset"),
        ["compartment"] = ("", "size spatialDimensions units outside constant compartmentType"),
        ["species"] = (
            "",
            "compartment initialAmount initialConcentration substanceUnits hasOnlySubstanceUnits boundaryCondition charge constant "
                + "conversionFactor speciesType spatialSizeUnits"
        ),
        ["parameter"] = ("", "value units constant"),
        ["localParameter"] = ("", "value units"),
        ["initialAssignment"] = ("math", "symbol"),
        ["assignmentRule"] = ("math", "variable"),
        ["rateRule"] = ("math", "variable"),
        ["constraint"] = ("math message", ""),
        ["reaction"] = ("listOfReactants listOfProducts listOfModifiers kineticLaw", "reversible fast compartment"),
        ["speciesReference"] = ("stoichiometryMath", Participant),
        ["modifierSpeciesReference"] = ("", "species"),
        ["kineticLaw"] = ("math listOfParameters listOfLocalParameters", ""),
        ["event"] = ("trigger delay priority listOfEventAssignments", "useValuesFromTriggerTime"),
        ["trigger"] = ("math", "initialValue persistent"),
        ["eventAssignment"] = ("math", "variable"),
    };

    private readonly HashSet<string> _mentioned = [];

    public void Check()
    {
        // Level 3 version 2 defines its further MathML in core; version 1 may ask for the same through a package.
        foreach (
            XAttribute required in document
                .Root.Attributes()
                .Where(each => each.Name.LocalName == "required" && each.Value.Trim() is "true" or "1")
        )
        {
            if (PackageOf(required.Name.Namespace) is var package && package != "l3v2extendedmath")
            {
                throw document.Unsupported(
                    required,
                    $"The model requires the SBML package '{package}', and packages are not supported.",
                    package == "comp" ? "Flatten the model first, as libSBML and COPASI can." : "Export it as core SBML."
                );
            }
        }

        Check(document.Root);
    }

    // As in http://www.sbml.org/sbml/level3/version1/comp/version1.
    private static string PackageOf(XNamespace space) =>
        space.NamespaceName.Split('/') is [.., "level3", _, var package, _] ? package : Printable.Shortened(space.NamespaceName);

    private static bool Lists(string words, string word) => $" {words} ".Contains($" {word} ", StringComparison.Ordinal);

    private void Check(XElement element)
    {
        string name = element.Name.LocalName;
        (string children, string attributes) = Elements.GetValueOrDefault(name, ("math", ""));
        Refuse(element);
        foreach (
            XAttribute attribute in element
                .Attributes()
                .Where(each => !each.IsNamespaceDeclaration && each.Name.Namespace == XNamespace.None)
        )
        {
            string key = attribute.Name.LocalName;
            if (!Lists(Everywhere, key) && !Lists(attributes, key) && _mentioned.Add($"{name} {key}"))
            {
                document.Warn(
                    attribute,
                    Code.IgnoredSbml,
                    $"The attribute '{key}' of <{name}> is ignored.",
                    key.EndsWith("Units", StringComparison.Ordinal)
                        ? "No units are converted. Check that they agree with the model's own."
                        : "Check its spelling."
                );
            }
        }

        HashSet<string> seen = [];
        foreach (XElement child in element.Elements().Where(each => !SbmlDocument.IsRemark(each)))
        {
            string kind = child.Name.LocalName;
            if (child.Name.Namespace != element.Name.Namespace && !Lists(children, kind))
            {
                Foreign(child);
            }
            else if (!Lists(children, kind) || (kind != "math" && child.Name.Namespace != element.Name.Namespace))
            {
                problems.Add(document.Error(child, $"<{kind}> is no part of <{name}> in SBML."));
            }
            else if (!name.StartsWith("listOf", StringComparison.Ordinal) && !seen.Add(kind))
            {
                problems.Add(document.Error(child, $"<{name}> has more than one <{kind}>."));
            }
            else if (kind is not ("math" or "message"))
            {
                Check(child);
            }
        }
    }

    private void Refuse(XElement element)
    {
        if (
            element.Name.LocalName == "algebraicRule"
            && element.Elements().Any(child => child.Name.LocalName == "math" && child.HasElements)
        )
        {
            problems.Add(
                document.Unsupported(
                    element,
                    "Algebraic rules are not supported.",
                    "Solve the rule for its unknown, and make it an assignment rule."
                )
            );
        }
        else if (element.Name.LocalName == "algebraicRule")
        {
            document.Warn(element, Code.IgnoredSbml, "<algebraicRule> has no formula, and so has no effect.");
        }
        else if (element.Name.LocalName == "reaction" && document.Flag(element, "fast", false))
        {
            problems.Add(
                document.Unsupported(
                    element,
                    "Fast reactions are not supported.",
                    "Set fast=\"false\", and give the reaction a large rate."
                )
            );
        }
    }

    private void Foreign(XElement element)
    {
        if (PackageOf(element.Name.Namespace) is var package && package is not ("layout" or "render") && _mentioned.Add(package))
        {
            document.Warn(
                element,
                Code.IgnoredSbml,
                $"What the package '{package}' adds is ignored.",
                "The file says that the equations hold without it."
            );
        }
    }
}
