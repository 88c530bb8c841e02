using Kermack.Diagnostics;

namespace Kermack.Ensembles;

/// <summary>What a sweep found.</summary>
/// <param name="Runs">How many runs it made.</param>
/// <param name="Failed">How many of them failed. They are in no statistic.</param>
/// <param name="Measures">Each measure, under its text.</param>
/// <param name="Warnings">What was left out, and why.</param>
public sealed record SweepResult(
    long Runs,
    long Failed,
    IReadOnlyDictionary<string, Distribution> Measures,
    IReadOnlyList<Diagnostic> Warnings
);

/// <summary>A number found by sampling, with its 95% interval.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="Lower">The interval's lower end.</param>
/// <param name="Upper">The interval's upper end.</param>
public readonly record struct SampledValue(double Value, double Lower, double Upper);

/// <summary>How much a measure depends on one value. What is not defined, or was not asked for, is null.</summary>
/// <param name="Name">The parameter or initial value.</param>
public sealed record Influence(string Name)
{
    /// <summary>The relative change in the measure for a small relative change in the value, at the model's own values.</summary>
    public double? Elasticity { get; init; }

    /// <summary>Sobol's first-order index: the share of the measure's variance that this value explains alone.</summary>
    public SampledValue? First { get; init; }

    /// <summary>Sobol's total index: the share that it explains alone and together with others.</summary>
    public SampledValue? Total { get; init; }

    /// <summary>The partial rank correlation coefficient.</summary>
    public SampledValue? Prcc { get; init; }
}

/// <summary>What a sensitivity analysis found.</summary>
/// <param name="Measures">For each measure's text, the influence of each value.</param>
/// <param name="Warnings">What is missing or rough, and why.</param>
public sealed record SensitivityResult(IReadOnlyDictionary<string, IReadOnlyList<Influence>> Measures, IReadOnlyList<Diagnostic> Warnings);
