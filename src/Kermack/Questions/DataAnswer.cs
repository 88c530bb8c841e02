using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Questions.Json;
using Kermack.Tables;

namespace Kermack.Questions;

/// <summary>A table as it was read.</summary>
public sealed record DataAnswer : Answer
{
    internal DataAnswer(Dataset data, DataColumn[] chosen, Diagnostic[] leftOut) =>
        (Data, Chosen, Warnings) = (data, chosen, [.. data.Table.Warnings, .. DataColumn.Warnings(chosen), .. leftOut]);

    /// <summary>The whole table, with what was understood of it.</summary>
    public Dataset Data { get; }

    /// <summary>The time of each row, as a date such as <c>2020-03-01</c> or as a number.</summary>
    public IReadOnlyList<string> Times => [.. Data.Times.Select((_, row) => Data.TimeText(row))];

    /// <summary>The values by heading; null where one is missing or censored.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double?>> Columns =>
        Chosen.ToDictionary(column => column.Name, column => (IReadOnlyList<double?>)[.. column.Values]);

    /// <inheritdoc/>
    public override IReadOnlyList<Diagnostic> Warnings { get; }

    internal DataColumn[] Chosen { get; }

    /// <summary>The limits of each censored row, which is counted from 0.</summary>
    internal static void WriteCensored(Utf8JsonWriter json, string key, Censored?[]? rows) =>
        json.WriteObjects(key, (rows ?? []).Index().Where(each => each.Item is not null), each =>
        {
            json.WriteNumber("row", each.Index);
            json.WriteString("text", each.Item!.ToString());
            json.WriteValue("low", each.Item.Low);
            json.WriteValue("high", each.Item.High);
        });

    internal override void WriteKeys(Utf8JsonWriter json, Func<Option, string> word)
    {
        if (Data.IsDated)
        {
            json.WriteStrings("times", Times);
        }
        else
        {
            json.WriteValues("times", Data.Times);
        }

        json.WriteObject("columns", () =>
            Array.ForEach(Chosen, column => json.WriteValues(column.Name, column.Values.Select(value => value ?? double.NaN)))
        );
        json.WriteObject("censored", () =>
        {
            foreach (DataColumn column in Chosen.Where(column => column.Censored is not null))
            {
                WriteCensored(json, column.Name, column.Censored);
            }
        });
        json.WriteStrings("understood", Data.UnderstoodWorded(word));
    }
}
