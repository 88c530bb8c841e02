namespace Kermack.Modeling;

/// <summary>Which part of a model is the infection. All lists are empty for a model that is no epidemic.</summary>
/// <param name="Infected">The infected compartments, in the model's order.</param>
/// <param name="NewInfections">The flows by which the infected make more infected.</param>
/// <param name="Susceptible">The compartments that those flows draw from, in the model's order.</param>
/// <param name="Strains">The infected compartments, split into sets that do not feed each other.</param>
internal sealed record Infection(
    IReadOnlyList<string> Infected,
    IReadOnlyList<Flow> NewInfections,
    IReadOnlyList<string> Susceptible,
    IReadOnlyList<IReadOnlyList<string>> Strains
)
{
    /// <summary>Every flow by which people catch the infection: the new infections, those from outside, and those who infect nobody.</summary>
    public IReadOnlyList<Flow> Cases { get; init; } = NewInfections;

    /// <summary>The flows by which people catch it from a source that the infected do not feed, such as spores that were there at the start.</summary>
    public IReadOnlyList<Flow> Imports { get; init; } = [];

    /// <summary>Whether the infected are pairs of people. Then the cases are the flows that they drive among the people themselves.</summary>
    public bool CountsPairs { get; init; }

    /// <summary>The infected compartments that are filled from a remainder, such as N - I - R, which no compartment holds.</summary>
    public IReadOnlyList<string> FromRemainders { get; init; } = [];

    /// <summary>For each such remainder, the infected who take up its room. They are one population, though no flow may join them.</summary>
    public IReadOnlyList<IReadOnlyList<string>> SharingRemainders { get; init; } = [];

    /// <summary>Other sets of compartments that behave as an infection does.</summary>
    public IReadOnlyList<IReadOnlyList<string>> Rivals { get; init; } = [];

    /// <summary>Whether neither the equations nor the names tell the infected from a rival.</summary>
    public bool IsDoubtful { get; init; }
}
