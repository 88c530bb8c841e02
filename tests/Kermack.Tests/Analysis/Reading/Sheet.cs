namespace Kermack.Tests.Analysis.Reading;

/// <summary>The powers of the units in which a value is given.</summary>
internal readonly record struct Dimension(int Time = 0, int Hosts = 0, int Vectors = 0, int Germs = 0)
{
    public static Dimension None => default;

    public static readonly Dimension Rate = new(Time: -1);
    public static readonly Dimension Host = new(Hosts: 1);
    public static readonly Dimension Vector = new(Vectors: 1);
    public static readonly Dimension Germ = new(Germs: 1);

    public static Dimension operator *(Dimension left, Dimension right) =>
        new(left.Time + right.Time, left.Hosts + right.Hosts, left.Vectors + right.Vectors, left.Germs + right.Germs);

    public static Dimension operator /(Dimension left, Dimension right) =>
        new(left.Time - right.Time, left.Hosts - right.Hosts, left.Vectors - right.Vectors, left.Germs - right.Germs);
}

/// <summary>One equation, with its start and its size in the disease-free state.</summary>
internal sealed record Compartment(string Name, Formula Rate, decimal Start, double Free, Dimension Dimension, bool IsInfected = false);

/// <summary>Each new infection has exactly one parameter that transmits, so R0 is proportional to those taken together.</summary>
internal sealed record Parameter(string Name, decimal Value, Dimension Dimension, bool Transmits = false);

internal sealed record Definition(string Name, Formula Meaning);

/// <summary>The hosts, or the adult vectors. The susceptible are the first member.</summary>
internal sealed record Population(Compartment Total, string[] Members)
{
    public bool IsConstant => Total.Rate is Number { Size: 0 };
}

/// <summary>One way to write a model, with the answers that it should give.</summary>
internal sealed record Sheet(Compartment[] Compartments, Parameter[] Parameters, Definition[] Definitions, double R0, double Growth)
{
    public string[] Infected => [.. Compartments.Where(each => each.IsInfected).Select(each => each.Name).Order(StringComparer.Ordinal)];

    public Sheet WithRates(Func<Formula, Formula> change) =>
        this with
        {
            Compartments = [.. Compartments.Select(each => each with { Rate = change(each.Rate) })],
        };

    /// <summary>The growth rate is then no longer known.</summary>
    public Sheet WithTransmissionTimes(double factor) =>
        this with
        {
            Parameters = [.. Parameters.Select(each => each.Transmits ? each with { Value = each.Value * (decimal)factor } : each)],
            R0 = R0 * factor,
            Growth = double.NaN,
        };
}

/// <summary>A model as it was built, with what is needed to write it in other forms.</summary>
/// <param name="Plain">The equations as a paper would print them.</param>
/// <param name="Populations">The hosts come first.</param>
/// <param name="Counters">Compartments that could be added, since no rate reads them.</param>
/// <param name="Parts">What the model is made of, for the table of failures.</param>
internal sealed record Epidemic(Sheet Plain, Population[] Populations, Compartment[] Counters, string[] Parts);
