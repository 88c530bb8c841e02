using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Tables;

namespace Kermack.Inference.Data;

/// <summary>Finds the columns that a model names.</summary>
internal static class ColumnChoice
{
    /// <summary>The column of cases[young] may also be headed cases_young, "cases young" or just young. 1 is the label 01.</summary>
    public static string Heading(TimeTable table, string wanted)
    {
        static string Key(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToUpperInvariant();
        IReadOnlyList<DataColumn> columns = table.Columns;
        string? Only(Func<DataColumn, bool> test) => columns.Where(test).ToArray() is [var only] ? only.Name : null;
        if (wanted.LastIndexOf('[') is not (> 0 and int bracket) || columns.Any(column => column.Name == wanted))
        {
            return wanted;
        }

        return Only(column => Key(column.Stem) == Key(wanted[..bracket]) && Plain(column.Labels).SequenceEqual(LabelsIn(wanted[bracket..])))
            ?? Only(column => Key(column.Name) == Key(wanted))
            ?? Only(column => Key(column.Name) == Key(wanted[bracket..]))
            ?? wanted;
    }

    /// <summary>A heading in a formula, such as that of the trials, means the column of the group that is observed.</summary>
    public static DataColumn Beside(Dataset data, DataColumn observed, string heading) =>
        data.Column(
            Words.IndexOfColumn(data.Table.All.ConvertAll(column => column.Name), heading) >= 0
                ? heading
                : DataColumn.NameOf(heading, observed.Labels)
        );

    /// <summary>The model with a number for each parameter that <c>column("...")</c> defines, unless it has been set.</summary>
    /// <exception cref="InputException">A column is missing, or is not constant.</exception>
    public static Model WithConstants(Model model, Dataset data) =>
        model.Parts.Definitions.Where(each => each.Column is not null).ToArray() is [_, ..] wanted
            ? model.With([.. wanted.Select(each => new Assignment(each.Name, Expr.Number(Constant(each, data.AsRead))))])
            : model;

    /// <summary>A warning if the model observes some groups of a column, but not all.</summary>
    public static IEnumerable<Diagnostic> Unobserved(TimeTable table, IEnumerable<string> observed)
    {
        HashSet<string> names = [.. observed];
        string[] rest =
        [
            .. table
                .Columns.GroupBy(column => column.Stem, column => column.Name)
                .Where(family => family.Any(names.Contains))
                .SelectMany(family => family.Except(names)),
        ];
        return rest.Length == 0
            ? []
            :
            [
                Diagnostic.Warning(
                    Code.GroupsNotObserved,
                    $"The model does not observe {Printable.List(rest, most: 6)}.",
                    $"Add the missing labels to its index, or keep only the groups that it has with {Mention.Filter}."
                ),
            ];
    }

    private static IEnumerable<string> Plain(IEnumerable<string> labels) =>
        labels.SelectMany(label => label.Split(',')).Select(Words.Plain);

    private static IEnumerable<string> LabelsIn(string brackets) =>
        Plain([brackets.Trim('[', ']').Replace("\"", "", StringComparison.Ordinal)]);

    // N[north] takes population[north], or all of population[north, young] and population[north, old] where they agree.
    private static DataColumn[] Sources(Definition definition, TimeTable table)
    {
        string groups = definition.Name[Family.StemOf(definition.Name).Length..],
            own = Heading(table, definition.Column + groups);
        if (groups.Length > 0 && table.All.Exists(column => column.Name == own))
        {
            return [table.Column(own)];
        }

        DataColumn[] family = table.Family(definition.Column!);
        return groups.Length == 0 || family is [{ Labels: [] }] ? family
            : Array.FindAll(family, column => !LabelsIn(groups).Except(Plain(column.Labels)).Any()) is [_, ..] some ? some
            : [table.Column(own)];
    }

    private static double Constant(Definition definition, Dataset data)
    {
        (DataColumn Column, int Row)[] cells =
        [
            .. Sources(definition, data.Table)
                .Select(column => data.Column(column.Name))
                .SelectMany(column => Enumerable.Range(0, data.Times.Length).Where(column.Has), (column, row) => (column, row)),
        ];
        string Told(int at) =>
            $"{cells[at].Column.Name} is {cells[at].Column.Text(cells[at].Row)} in the row for {data.TimeText(cells[at].Row)}";
        double? Value(int at) => cells[at].Column.Values[cells[at].Row];
        int other = Enumerable.Range(0, cells.Length).FirstOrDefault(at => Value(at) is null || Value(at) != Value(0), -1);
        if (cells.Length > 0 && other < 0)
        {
            return Value(0)!.Value;
        }

        string set = Mention.Set.With($"{definition.Name}=NUMBER");
        throw new InputException(
            Code.ColumnVaries,
            $"{definition.Name} needs one number from the column {Words.Quoted(definition.Column!)}, but "
                + (
                    cells.Length == 0 ? "it is empty in the rows that are fitted."
                    : other == 0 ? $"{Told(0)}."
                    : $"{Told(0)}, and {Told(other)}."
                ),
            other > 0 && cells[other].Column.Name != cells[0].Column.Name
                ? $"Give each group its own, as in {Family.StemOf(definition.Name)}[i] = column({Words.Quoted(definition.Column!)}), or give {set}."
                : $"Give {set}, or keep rows in which it is constant with {Mention.From} and {Mention.To}. series(...) reads a value that changes.",
            (other < 0 ? null : cells[other].Column.PlaceOf(cells[other].Row)) ?? definition.Place
        );
    }
}
