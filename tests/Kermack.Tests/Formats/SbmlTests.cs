using System.Text;
using Kermack.Diagnostics;
using Kermack.Tests.Support;

namespace Kermack.Tests.Formats;

public class SbmlTests
{
    /// <summary>S + I -> 2 I and I -> nothing, as concentrations in a space of size 2.</summary>
    public const string Epidemic = """
        <?xml version="1.0" encoding="UTF-8"?>
        <sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model name="Town">
        <listOfCompartments><compartment id="town" size="2" constant="true"/></listOfCompartments>
        <listOfSpecies>
          <species id="S" compartment="town" initialConcentration="100"/>
          <species id="species_2" name="Infected" compartment="town" initialAmount="10"/>
        </listOfSpecies>
        <listOfParameters><parameter id="_b" value="0.01" constant="true"/><parameter id="p" value="1" constant="false"/></listOfParameters>
        <listOfReactions>
          <reaction id="infection">
            <listOfReactants><speciesReference species="S" stoichiometry="1"/><speciesReference species="species_2" stoichiometry="1"/></listOfReactants>
            <listOfProducts><speciesReference id="made" species="species_2" stoichiometry="2"/></listOfProducts>
            <kineticLaw><math><apply><times/><ci>town</ci><ci>_b</ci><ci>S</ci><ci>species_2</ci></apply></math></kineticLaw>
          </reaction>
          <reaction id="removal">
            <listOfReactants><speciesReference species="species_2" stoichiometry="1"/></listOfReactants>
            <kineticLaw><math><apply><times/><ci>town</ci><ci>k</ci><ci>species_2</ci></apply></math>
              <listOfLocalParameters><localParameter id="k" value="0.25"/></listOfLocalParameters></kineticLaw>
          </reaction>
        </listOfReactions>
        </model></sbml>
        """;

    private const string Time = """<csymbol definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol>""";

    [Fact]
    public void A_catalyst_cancels_and_a_reaction_keeps_its_name() =>
        Assert.Equal(
            ["infection: S_amount -> species_2_amount", "removal: species_2_amount ->"],
            Model.Parse(Epidemic).Flows.Select(flow => $"{flow.Name}: {flow.Arrow}")
        );

    [Theory]
    [InlineData("ISO-8859-1", "Zürich")]
    [InlineData("windows-1251", "Киев")]
    [InlineData("GBK", "武汉")]
    public void The_declared_encoding_holds(string encoding, string title)
    {
        string text = Epidemic.Replace("UTF-8", encoding, StringComparison.Ordinal).Replace("Town", title, StringComparison.Ordinal);
        byte[] bytes = (CodePagesEncodingProvider.Instance.GetEncoding(encoding) ?? Encoding.Latin1).GetBytes(text);
        Assert.Equal(title, Model.Read(new MemoryStream(bytes)).Title);
    }

    [Fact]
    public void A_renamed_local_parameter_is_pointed_to()
    {
        const string Local = """<listOfLocalParameters><localParameter id="k" value="1"/></listOfLocalParameters>""";
        Model twice = Model.Parse(Epidemic.Replace("</math></kineticLaw>", $"</math>{Local}</kineticLaw>", StringComparison.Ordinal));
        Assert.Equal("Did you mean infection_k or removal_k?", Check.Refusal(() => twice.With("k", 2)).Mend);

        Model hidden = Model.Parse(Epidemic.Replace("id=\"p\"", "id=\"k\"", StringComparison.Ordinal));
        Assert.Equal("To change theirs, set removal_k.", Assert.Single(hidden.Warnings).Mend);
    }

    [Theory]
    [InlineData("k=0.25", "R0()", 4)]
    [InlineData("k=0.5", "R0()", 2)]
    [InlineData("_b=2*_b", "R0()", 8)]
    [InlineData("S(0)=30", "amount(S(0))", 60)]
    [InlineData("S(0)=30", "amount(S)(0) + concentration(S)(1 - 1)^2", 960)]
    [InlineData("made=3", "amount(species_2)'(0)", 17.5)]
    [InlineData("S(0)=S(0)/2", "S(0)", 50)]
    [InlineData("town=4", "amount(S(0)) + concentration(species_2(0))", 402.5)]
    [InlineData("made=3", "species_2'(0)", 8.75)]
    public void Ids_are_set_and_measured_as_the_file_means_them(string change, string measure, double expected)
    {
        // Removal takes from the population, so the disease-free state has the 5 infected back among the 100 susceptible.
        double factor = measure == "R0()" ? 1.05 : 1;
        var json = Command.WithInput(Epidemic, "run", "-", "--until", "1", "--set", change, "--measure", measure, "--json").Json;

        Check.Near(expected * factor, json.GetProperty("measures").GetProperty(measure).GetDouble());
        Assert.Equal(["t", "S", "species_2"], json.GetProperty("series").EnumerateObject().Select(column => column.Name));
    }

    [Fact]
    public void A_folded_size_can_still_be_set_after_other_changes()
    {
        Model model = Model.Parse(Epidemic.Replace("size=\"2\"", "size=\"1\"", StringComparison.Ordinal));

        Assert.Equal(["S", "species_2"], model.Compartments);
        Assert.Equal(21, model.With("S(0)", 7).With("town", 3).Simulate(until: 1).Measure("amount(S(0))"));
    }

    [Fact]
    public void Plots_use_names_where_ids_say_nothing() =>
        Assert.Equal(["S", "Infected"], Model.Parse(Epidemic) is var model ? model.Parts.Outputs!.Select(model.LabelOf) : []);

    [Theory]
    [InlineData("<apply><rem/><cn>-7</cn><cn>3</cn></apply>", -1)]
    [InlineData("<apply><quotient/><cn>-7</cn><cn>2</cn></apply>", -3)]
    [InlineData("<apply><root/><degree><cn>3</cn></degree><cn>-8</cn></apply>", -2)]
    [InlineData("<apply><log/><logbase><cn>2</cn></logbase><cn>8</cn></apply>", 3)]
    [InlineData("<apply><xor/><true/><true/><cn>2</cn></apply>", 1)]
    [InlineData("<apply><lt/><cn>1</cn><cn>3</cn><cn>2</cn></apply>", 0)]
    [InlineData("<apply><plus/><apply><plus/></apply><apply><times/></apply><apply><and/></apply><apply><or/></apply></apply>", 2)]
    [InlineData("<semantics><cn type=\"rational\">1<sep/>4</cn><annotation>a quarter</annotation></semantics>", 0.25)]
    [InlineData("<apply><factorial/><cn>5</cn></apply>", 120)]
    [InlineData("<apply><coth/><cn>1</cn></apply>", 1.3130352854993312)]
    [InlineData("<apply><sech/><cn>1</cn></apply>", 0.6480542736638855)]
    [InlineData("<apply><csymbol definitionURL=\"http://www.sbml.org/sbml/symbols/rateOf\"/><ci>S</ci></apply>", -5)]
    public void Math_m_l_means_what_its_specification_says(string math, double expected) =>
        Check.Near(expected, With(Rule(math)).Simulate(until: 1).Measure("p(0)"));

    [Fact]
    public void A_broken_constraint_is_a_warning_with_its_message()
    {
        Model model = With(
            $"<listOfConstraints><constraint><math><apply><lt/>{Time}<cn>2</cn></apply></math><message><p>Too late</p></message></constraint></listOfConstraints>"
        );

        Assert.Empty(model.Simulate(until: 1).Warnings);
        Assert.Contains(
            "Too late",
            Assert.Single(model.Simulate(until: 3).Warnings, warning => warning.Code == Code.BrokenConstraint).Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("<listOfWishes/>", Code.InvalidSbml)]
    [InlineData("<listOfRules><rateRule variable=\"q\"/></listOfRules>", Code.InvalidSbml)]
    [InlineData("<listOfRules><rateRule variable=\"S\"><math><cn>1</cn></math></rateRule></listOfRules>", Code.InvalidSbml)]
    [InlineData("<listOfRules><assignmentRule variable=\"p\"><math><ci>p</ci></math></assignmentRule></listOfRules>", Code.Circular)]
    [InlineData("<listOfRules>", Code.BrokenXml)]
    public void What_is_no_SBML_is_refused_at_its_line(string addition, string code)
    {
        Diagnostic refusal = Check.Refusal(() => With(addition));

        Assert.Equal(code, refusal.Code);
        Assert.InRange(refusal.Place!.Line, 8, 21);
    }

    [Theory]
    [InlineData("<listOfRules><rateRule variable=\"p\"/></listOfRules>")]
    [InlineData("<listOfRules colour=\"red\"/>")]
    [InlineData("<f:listOfObjectives xmlns:f=\"http://www.sbml.org/sbml/level3/version1/fbc/version2\"/>")]
    public void What_has_no_effect_is_said(string addition) => Assert.Equal(Code.IgnoredSbml, Assert.Single(With(addition).Warnings).Code);

    [Fact]
    public void No_entity_is_resolved()
    {
        using var scratch = new Scratch();
        string dtd = $"<!DOCTYPE sbml [<!ENTITY x SYSTEM \"file://{scratch.Write("name.txt", "hidden")}\">]><sbml ";
        Diagnostic refusal = Check.Refusal(() =>
            Model.Parse(Epidemic.Replace("<sbml ", dtd, StringComparison.Ordinal).Replace("<ci>k", "<ci>&x;", StringComparison.Ordinal))
        );

        Assert.Equal((Code.BrokenXml, "The file has a DTD, which is never read."), (refusal.Code, refusal.Message));
    }

    [Fact]
    public void The_limits_hold()
    {
        string Nested(int depth) =>
            string.Concat(Enumerable.Repeat("<apply><sin/>", depth)) + "<cn>0</cn>" + string.Concat(Enumerable.Repeat("</apply>", depth));
        string Doubling(int at) =>
            $"<functionDefinition id=\"f{at}\"><math><lambda>"
            + (at == 0 ? "<cn>1</cn>" : $"<apply><plus/><apply><ci>f{at - 1}</ci></apply><apply><ci>f{at - 1}</ci></apply></apply>")
            + "</lambda></math></functionDefinition>";
        string functions =
            $"<listOfFunctionDefinitions>{string.Concat(Enumerable.Range(0, 60).Select(Doubling))}</listOfFunctionDefinitions>";

        Assert.Equal(0, With(Rule(Nested(900))).Parameters["p"]);
        Assert.Equal(Code.LimitExceeded, Check.Refusal(() => With(Rule(Nested(100_000)))).Code);
        Assert.Equal(Code.LimitExceeded, Check.Refusal(() => With(functions + Rule("<apply><ci>f59</ci></apply>"))).Code);
    }

    [Theory]
    [InlineData("when t >= 1, after 2: y = x", 3)]
    [InlineData("when t >= 1, after 2, values from trigger: y = x", 1)]
    [InlineData("when 1 <= t < 2, after 2, if still true: y = x", -1)]
    [InlineData("when t < 2, not at start: y = x", -1)]
    [InlineData("when t >= 1, priority 1: y = 2*y\nwhen t >= 1, priority 2: y = y + 4", 6)]
    public void The_language_has_the_options_of_an_event(string events, double expected) =>
        Check.Near(expected, Model.Parse($"x' = 1; y' = 0; x(0) = 0; y(0) = -1\n{events}").Simulate(until: 5).Measure("final(y)"));

    private static string Rule(string math) =>
        $"<listOfRules><assignmentRule variable=\"p\"><math>{math}</math></assignmentRule></listOfRules>";

    private static Model With(string addition) =>
        Model.Parse(Epidemic.Replace("</model>", addition + "</model>", StringComparison.Ordinal));
}
