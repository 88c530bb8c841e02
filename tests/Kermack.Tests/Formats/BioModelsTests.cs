using System.Text.Json;
using Kermack.Tests.Support;

namespace Kermack.Tests.Formats;

public class BioModelsTests
{
    // From a next-generation matrix by finite differences, on the files as libSBML reads them, at a disease-free state found by SciPy.
    [Theory]
    [InlineData("BIOMD0000000249", 16.9804608396)]
    [InlineData("BIOMD0000000708", 1.34687390566)]
    [InlineData("BIOMD0000000715", 0.0883918823017)]
    [InlineData("BIOMD0000000949", 1.12666430333)]
    [InlineData("BIOMD0000000955", 2.37819992811)]
    [InlineData("BIOMD0000000960", 1.46222701102)]
    [InlineData("BIOMD0000000977", 2.04910468035)]
    [InlineData("BIOMD0000000983", 5.18564516589)]
    public void R0_agrees_with_an_independent_computation(string name, double expected)
    {
        JsonElement json = Command.Run("show", Outside.Shared($"data/biomodels/{name}.xml"), "--measure", "R0()", "--json").Json;

        Check.Near(expected, json.GetProperty("measures").GetProperty("R0()").GetDouble());
    }

    // Its file splits k*(1 - s - e - ...) into a birth and several deaths.
    [Fact]
    public void Reactions_that_are_only_terms_give_a_reason_and_no_number()
    {
        Model model = Specimens.Load(Outside.Shared("data/biomodels/MODEL1808280013.xml")).Model;

        Assert.Contains("reaction_9 takes from e_a", model.Analyze().WhyNoNumber, StringComparison.Ordinal);
    }
}
