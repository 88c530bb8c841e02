using Kermack.Inference;
using Parquet;
using Parquet.Schema;

namespace Kermack.Reports.Fits;

/// <summary>The posterior's draws as Parquet. It is a class of its own, so that the library is loaded only when it is needed.</summary>
internal static class ParquetDraws
{
    public static void Write(FitResult fit, Stream stream) => WriteAsync(FitTables.Draws(fit), stream).GetAwaiter().GetResult();

    private static async Task WriteAsync(List<(string Name, double[] Values)> columns, Stream stream)
    {
        DataField[] fields = [.. columns.Select(column => new DataField<double>(column.Name))];
        await using ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), stream);
        using ParquetRowGroupWriter group = writer.CreateRowGroup();
        for (int at = 0; at < fields.Length; at++)
        {
            await group.WriteAsync<double>(fields[at], columns[at].Values.AsMemory());
        }
    }
}
