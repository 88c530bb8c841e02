namespace Kermack.Tests.Formats.Petab;

/// <summary>
/// A problem whose model is X' = b H - k X, with X(0) = 1, b = 2, k = 0.5 and a held species H = 1. Tables are written with | for a tab
/// and a slash between spaces for a new row.
/// </summary>
internal sealed record Inflow
{
    private const string Sbml = """
        <sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model>
        <listOfCompartments><compartment id="room" size="1" constant="true"/></listOfCompartments>
        <listOfSpecies>
          <species id="X" compartment="room" initialConcentration="1"
            hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
          <species id="H" compartment="room" initialConcentration="1"
            hasOnlySubstanceUnits="false" boundaryCondition="true" constant="false"/>
        </listOfSpecies>
        <listOfParameters>
          <parameter id="b" value="2" constant="true"/><parameter id="k" value="0.5" constant="true"/>
          <parameter id="net" constant="false"/>
        </listOfParameters>
        <listOfRules><assignmentRule variable="net"><math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><minus/><apply><times/><ci>b</ci><ci>H</ci></apply><apply><times/><ci>k</ci><ci>X</ci></apply></apply>
        </math></assignmentRule></listOfRules>
        <listOfReactions><reaction id="gain" reversible="true">
          <listOfProducts><speciesReference species="X" stoichiometry="1" constant="true"/></listOfProducts>
          <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><ci>net</ci></math></kineticLaw>
        </reaction></listOfReactions>
        </model></sbml>
        """;

    public const string Measured = "observableId|simulationConditionId|time|measurement";
    public const string Observed = "observableId|observableFormula|noiseFormula";
    public const string Estimated = "parameterId|parameterScale|lowerBound|upperBound|nominalValue|estimate";

    public string Yaml { get; init; } =
        """
            format_version: 1
            parameter_file: p.tsv
            problems:
            - sbml_files: [m.xml]
              condition_files: [c.tsv]
              observable_files: [o.tsv]
              measurement_files: [d.tsv]
            """;

    public string Conditions { get; init; } = "conditionId / c";

    public string Observables { get; init; } = Observed + " / y|X|1";

    public string Measurements { get; init; } = Measured + " / y|c|2|3";

    public string Parameters { get; init; } = Estimated + " / b|log10|0.01|100|2|1";

    public (string Name, string Table)[] Others { get; init; } = [];

    public static double X(double time, double start = 1, double b = 2, double k = 0.5) =>
        (b / k) + ((start - (b / k)) * Math.Exp(-k * time));

    public IEnumerable<(string Name, string Text)> Files() =>
        Others
            .Concat<(string Name, string Table)>([
                ("c.tsv", Conditions),
                ("o.tsv", Observables),
                ("d.tsv", Measurements),
                ("p.tsv", Parameters),
            ])
            .Select(file => (file.Name, file.Table.Replace(" / ", "\r\n", StringComparison.Ordinal).Replace('|', '\t')))
            .Concat([("m.xml", Sbml), ("problem.yaml", Yaml)]);

    /// <summary>Returns the path of the YAML file.</summary>
    public string Write(Scratch scratch) => Files().Select(file => scratch.Write(file.Name, file.Text)).ToList()[^1];

    public Outcome Run(params string[] flags)
    {
        using var scratch = new Scratch();
        return Command.Run(["fit", Write(scratch), .. flags]);
    }

    public void Simulates(params double[] expected)
    {
        double[] found =
        [
            .. Run("--evaluate", "--json")
                .Json.GetProperty("simulations")
                .EnumerateArray()
                .Select(row => row.GetProperty("fitted").GetDouble()),
        ];
        Assert.Equal(expected, found, (x, y) => Math.Abs(x - y) < 1e-6);
    }
}
