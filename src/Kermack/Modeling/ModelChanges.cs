using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Modeling;

/// <summary>Gives parameters, formulas and initial values new definitions, as <c>--set</c> and scenarios do.</summary>
internal static class ModelChanges
{
    /// <summary>
    /// In its own new definition a name means its old one (<c>a = a/2</c>). So do the initial values that change
    /// together, as in an event (<c>S(0) = 0.2*S(0), V(0) = 0.8*S(0)</c>). Everything else follows the new values.
    /// </summary>
    public static Model Apply(Model model, IReadOnlyList<Assignment> changes)
    {
        ModelLayout layout = model.Layout;
        (Func<Model>? unfolded, IReadOnlyList<Assignment> asked) = (model.Parts.Unfolded, changes);
        if (
            unfolded is not null
            && changes.Any(change =>
                model.Parts.Definitions.ElementAtOrDefault(layout.DefinitionAt(change.Target))?.Kind == DefinitionKind.Fixed
            )
        )
        {
            return Apply(Model.From(unfolded().Parts with { End = model.Parts.End }), changes);
        }

        changes = model.Parts.Species.Count == 0 ? changes : [.. changes.Select(change => Species.Redirected(model.Parts, change))];
        Compartment[] compartments = [.. model.Parts.Compartments];
        Definition[] definitions = [.. model.Parts.Definitions];
        HashSet<string> initials = [.. changes.Where(change => change.IsInitial).Select(change => change.Target)];
        ExprFold<Dependence> dependence = layout.Dependences();
        bool keepsLayout = true;
        foreach (Assignment change in changes)
        {
            Slot slot = layout[change.Target];
            Expr value = change.Value.Replace(node => OldMeaning(model, node, change, initials));
            int at = layout.DefinitionAt(change.Target);
            if (slot.Role == Role.Compartment)
            {
                compartments[slot.Index] = change.IsInitial
                    ? compartments[slot.Index] with
                    {
                        Initial = value,
                    }
                    : throw new InputException(
                        Code.WrongTarget,
                        $"{change.Target} is a compartment, so only its initial value can be set.",
                        $"Write {model.InitialName(change.Target)} = ...",
                        change.Place
                    );
            }
            else if (model.Parts.Sizes.ContainsKey(change.Target))
            {
                throw new InputException(
                    Code.WrongTarget,
                    $"{change.Target} fixes the number of groups, and cannot be changed here.",
                    $"Give it a whole number with {Mention.Set}, or change the model's file.",
                    change.Place
                );
            }
            else if (at < 0 || definitions[at].Kind is not (DefinitionKind.Written or DefinitionKind.Fixed))
            {
                throw new InputException(
                    Code.WrongTarget,
                    $"{change.Target} follows from other values and cannot be set.",
                    "Set one of those.",
                    change.Place
                );
            }
            else if (change.IsInitial && slot.Role == Role.Formula && definitions[at].Kind != DefinitionKind.Fixed)
            {
                definitions[at] = definitions[at] with { Initial = value };
            }
            else
            {
                definitions[at] = new Definition(change.Target, value, change.Place ?? definitions[at].Place);
                keepsLayout &= slot.Role == Role.Parameter && dependence[value] == Dependence.None;
            }
        }

        ModelParts parts = model.Parts with
        {
            AsWritten = model.Parts.AsWritten ?? model.Parts,
            Compartments = compartments,
            Definitions = definitions,
            Warnings = [.. model.Parts.Warnings.Union(Idle(model, changes))],
            NamesRates = model.Parts.NamesRates || changes.Any(change => change.Value.Symbols().Any(name => name.EndsWith('\''))),
        };
        parts = unfolded is null ? parts : parts with { Unfolded = () => Apply(unfolded(), asked) };
        return keepsLayout && changes.Any(change => change.Value.Uses(Op.Symbol)) && Cycles.In(parts) is { Count: > 0 } cycles
            ? throw new InputException(cycles)
            : Model.From(parts, keepsLayout ? layout : null);
    }

    /// <summary>A warning for each change to a value that is worked out from others and feeds nothing, as R_0 = beta/gamma often is.</summary>
    public static IEnumerable<Diagnostic> Idle(Model model, IEnumerable<Assignment> changes)
    {
        ModelParts parts = model.Parts;
        IEnumerable<Expr?> uses = parts
            .Definitions.Select(definition => definition.Value)
            .Concat(model.Layout.Rates)
            .Concat(parts.Compartments.Select(compartment => compartment.Initial))
            .Append(parts.End)
            .Concat(
                parts.Events.SelectMany(change =>
                    change
                        .Trigger.Times.Append((change.Trigger as Trigger.When)?.Condition)
                        .Concat(change.Assignments.Select(each => each.Value))
                )
            );
        var used = new Lazy<HashSet<string>>(() => [.. Expr.Apply(Op.Sum, [.. uses.OfType<Expr>()]).Symbols()]);
        return changes
            .Where(change =>
                model.Layout.DefinitionAt(change.Target) is >= 0 and int at
                && parts.Definitions[at].Value?.Uses(Op.Symbol) == true
                && parts.Observations.Count == 0
                && !used.Value.Contains(change.Target)
            )
            .Take(3)
            .Select(change =>
                Diagnostic.Warning(
                    Code.IdleChange,
                    $"Nothing depends on {change.Target}, so changing it does not change the run.",
                    $"{change.Target} is worked out from other values. Change one of those, or define one of them through {change.Target}.",
                    change.Place
                )
            );
    }

    private static Expr? OldMeaning(Model model, Expr node, Assignment change, HashSet<string> initials)
    {
        Expr named = node.Op == Op.Initial && change.IsInitial ? node.Args[0] : node;
        if (named.Op != Op.Symbol || (named.Name != change.Target && !(change.IsInitial && initials.Contains(named.Name))))
        {
            return null;
        }

        Expr? old = change.IsInitial
            ? model.MeaningAtStart(named)
            : model.Parts.Definitions.ElementAtOrDefault(model.Layout.DefinitionAt(named.Name))?.Value;
        return old
            ?? (
                model.Layout.StateOf(named) >= 0 && !change.IsInitial
                    ? named
                    : throw new InputException(
                        Code.MissingValue,
                        $"{named.Name} has no value yet that could be changed.",
                        "Set it to a number.",
                        change.Place
                    )
            );
    }
}
