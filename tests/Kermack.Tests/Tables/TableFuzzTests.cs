using System.Text;
using Kermack.Inference.Data;
using Kermack.Tables;

namespace Kermack.Tests.Tables;

/// <summary>Damages small tables at random and reads them in every way.</summary>
public class TableFuzzTests
{
    private static readonly string[] Seeds =
    [
        "date,cases\n2021-03-11,1\n2021-03-12,\"1,204\"\n2021-03-13T10:00,NA\n",
        "Title\n\nDatum;n;a\n11.03.21;1,5;a\n13.03.21;2;b\nTotal;3,5\n",
        "year\tweek\tn\n2020\t53\t1\n2021\t1\t2\n",
        "a,Lat,3/11/21,3/13/21\nb,1.5,1,2\n",
        "week,n\n2020-W01,1\n202002,2\n",
        "t,n\n0,1\n0.5,2\n",
        "age,n\na,1\nb,2\n",
        ",a,b\na,1,2\nb,3,4\n",
        "\"1\" \"2\"\n\"1\" 1 2\n\"2\" 3 4\n",
        "from,to,n\na,b,1\nb,a,2\n",
        "1,2\n3,4\n",
    ];

    private static readonly string[] Pieces =
    [
        ",",
        ";",
        "\t",
        " ",
        "\n",
        "\r",
        "\"",
        "#",
        "-",
        ".",
        ":",
        "0",
        "1",
        "9999",
        "1e308",
        "NA",
        "Total",
        "a",
        "May",
        "W",
        "%",
        "<",
        "..",
        " start",
        "\0",
    ];

    [Fact]
    public void Every_table_gets_a_result_or_a_coded_error() =>
        Fuzz.Run(6000, random => (Text: Mutate(random.OneOf(Seeds), random), random), (damaged, _) => Read(damaged.Text, damaged.random));

    private static void Read(string text, Random random)
    {
        var file = new MemoryStream(random.Next(20) == 0 ? DamagedWorkbook(text, random) : Encoding.UTF8.GetBytes(text));
        string[] labels = random.Next(2) == 0 ? ["a", "b"] : ["1", "2"];
        var options = new TableOptions
        {
            Count = random.Next(5) == 0 ? (CountingPeriod)random.Next(2) : null,
            Dates = random.Next(5) == 0 ? (DateOrder)random.Next(3) : null,
            DecimalMark = random.Next(5) == 0 ? (DecimalMark)random.Next(2) : null,
            Filters = random.Next(8) == 0 ? [new("a", "b")] : [],
            Groups = random.Next(5) == 0 ? [random.OneOf(["a", "n", "cases", "age", "from"])] : [],
            FillZeros = random.Next(8) == 0,
            DateMarks = random.Next(8) == 0 ? (DateMark)random.Next(3) : null,
            TimeColumn = random.Next(8) == 0 ? "n" : null,
        };
        LabelledTable Labelled() => LabelledTable.Read(file, "t", options);
        Action[] ways =
        [
            () => Check(TimeTable.Read(file, "t", options)),
            () => Check(Dataset.Read(file, "t", options).Summing((SummingPeriod)random.Next(2)).Table),
            () => Labelled().Labels(),
            () => Labelled().Vector(labels, random.Next(4) == 0 ? "n" : null),
            () => Labelled().Matrix(labels, labels, null, out _),
        ];
        random.OneOf(ways)();
    }

    private static string Mutate(string text, Random random)
    {
        for (int edits = random.Next(1, 6); edits > 0; edits--)
        {
            int at = random.Next(text.Length + 1),
                length = Math.Min(random.Next(random.Next(2) == 0 ? 2 : 12), text.Length - at);
            text = random.Next(3) switch
            {
                0 => text.Remove(at, length),
                1 => text.Insert(random.Next(text.Length + 1), text.Substring(at, length)),
                _ => text.Insert(at, Pieces[random.Next(Pieces.Length)]),
            };
        }

        return text;
    }

    private static byte[] DamagedWorkbook(string text, Random random)
    {
        byte[] bytes = Sample.Workbook(("S", text)).ToArray();
        bytes[random.Next(bytes.Length)] ^= (byte)random.Next(2);
        return bytes;
    }

    private static void Check(TimeTable table)
    {
        Assert.All(table.Times.Zip(table.Times.Skip(1)), pair => Assert.True(pair.First < pair.Second));
        Assert.All(table.Columns, column => Assert.Equal(table.Times.Count, column.Values.Count(value => double.IsFinite(value ?? 0))));
    }
}
