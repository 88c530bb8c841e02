using Kermack.Diagnostics;
using Kermack.Tables;
using static Kermack.Tests.Tables.Sample;

namespace Kermack.Tests.Tables;

public class LabelledTableTests
{
    private static readonly string[] Ages = ["young", "old"];

    [Theory]
    [InlineData("age,n\nyoung,1000\nold,4000\n")]
    [InlineData("young,1000\nold,4000")]
    [InlineData("age,2020\nyoung,1000\nold,4000")]
    [InlineData("cohort,2020\nyoung,1000\nold,4000")]
    [InlineData("People by age, UK\n\nage,n\n young , 1000\n\nold,\"4,000\"\nTotal,5000\nSource: census, 2020\n")]
    [InlineData("\"\",\"age\",\"n\"\n\"1\",\"young\",1000\n\"2\",\"old\",4000\n")]
    [InlineData("\"age\" \"n\"\n\"1\" \"young\" 1000\n\"2\" \"old\" 4000\n")]
    [InlineData("\"x\"\n\"young\" 1000\n\"old\" 4000\n")]
    [InlineData(";;\n;age;n\n;young;1.000,0\n;old;4.000\n")]
    [InlineData("age,n,remark\nyoung,1000,a guess\nold,4000,\n")]
    [InlineData("n,age\n1000,young\n4000,old\n")]
    [InlineData("```\nage,n\nyoung,１０００\nold,4000\n```")]
    public void Reads_labels_and_a_vector(string text)
    {
        Assert.Equal(Ages, Labelled(text).Labels());
        Assert.Equal([4000, 1000], Labelled(text).Vector(["old", "young"], null));
    }

    [Theory]
    [InlineData("old,young\n4000,1000", null)]
    [InlineData(",old,young,total\npeople,4000,1000,5000", null)]
    [InlineData("age,men,All people\nOLD,1,4000\nYoung,2,1000", " all_people")]
    [InlineData("code,name,n\nA,young,1000\nB,old,4000", null)]
    public void Reads_other_forms_of_vector(string text, string? column) => Assert.Equal([1000, 4000], Labelled(text).Vector(Ages, column));

    [Theory]
    [InlineData("group,n\n2,7\n1.0,5\n03,9")]
    [InlineData("3,1,2\n9,5,7")]
    public void Labels_may_be_numbers(string text) => Assert.Equal([5, 7, 9], Labelled(text).Vector(["1", "2", "3"], null));

    [Theory]
    [InlineData("age\nyoung\nold\nyoung")]
    [InlineData("young\nold")]
    [InlineData("age,colour\nyoung,red\nold,blue")]
    public void Labels_need_no_numbers(string text) => Assert.Equal(Ages, Labelled(text).Labels());

    [Fact]
    public void Only_a_total_is_left_out_of_the_labels()
    {
        Assert.Equal(["high", "average"], Labelled("risk,n\nhigh,1\naverage,2").Labels());
        Assert.Equal(Ages, Labelled("age,n\nyoung,1\nold,2\nAll ages,3").Labels());
    }

    [Fact]
    public void Labels_with_spaces_stay_whole() => Assert.Equal(["Region 1", "Region 2"], Labelled("region\nRegion 1\nRegion 2").Labels());

    [Fact]
    public void Case_and_dashes_are_ignored_only_where_that_is_unambiguous()
    {
        Assert.Equal([1, 2], Labelled("age,n\n5 – 9,2\n0−4,1").Vector(["0-4", "5-9"], null));
        Assert.Equal([2, 1], Labelled("g,n\nAB,1\nab,2").Vector(["ab", "AB"], null));
        Error(Code.OtherLabels, () => Labelled("g,n\nAb,1\nab,2").Vector(["ab", "AB"], null));
    }

    [Theory]
    [InlineData("age,young,old\nyoung,8,4\nold,1,5", "young old", false)]
    [InlineData("\"\",\"old\",\"young\"\n\"old\",5,1\n\"young\",4,8", "young old", false)]
    [InlineData("\"young\" \"old\"\n\"young\" 8 4\n\"old\" 1 5", "young old", false)]
    [InlineData("young\told\nyoung\t8\t4\nold\t1\t5", "young old", false)]
    [InlineData("Contacts\nage;young;old;Total\nyoung;8,0;4;12\nold;1;5;6\nTotal;9;9;18", "young old", false)]
    [InlineData("8,4\n1,5", "young old", false)]
    [InlineData("8;4,0\n1;5,0", "young old", false)]
    [InlineData("  8.0e+00  4.0e+00\n  1.0e+00  5.0e+00", "young old", false)]
    [InlineData("young,old\n8,4\n1,5", "young old", false)]
    [InlineData("\"\",\"V1\",\"V2\"\n\"1\",8,4\n\"2\",1,5", "young old", false)]
    [InlineData(",X0.4,X5.\n0-4,8,4\n5+,1,5", "0-4 5+", false)]
    [InlineData(",2,1\n1,4,8\n2,5,1", "1 2", false)]
    [InlineData("group,2,1\n1,4,8\n2,5,1", "1 2", false)]
    [InlineData("\"2\" \"1\"\n\"1\" 4 8\n\"2\" 5 1", "1 2", false)]
    [InlineData("from,to,n\nold,young,1\nyoung,old,4\nyoung,young,8\nold,old,5", "young old", true)]
    [InlineData("to,from,n\nyoung,old,1\nold,young,4\nyoung,young,8\nold,old,5", "young old", true)]
    [InlineData("source,target,n\nold,young,1\nyoung,old,4\nyoung,young,8\nold,old,5", "young old", true)]
    [InlineData("old,young,1\nyoung,old,4\nyoung,young,8\nold,old,5", "young old", true)]
    [InlineData("i,j,v\n2,1,1\n1,2,4\n1,1,8\n2,2,5", "1 2", true)]
    [InlineData(",i,j,v\n0,2,1,1\n1,1,2,4\n2,1,1,8\n3,2,2,5", "1 2", true)]
    [InlineData("2,1,1\n1,2,4\n1,1,8\n2,2,5", "1 2", true)]
    [InlineData("old,young,age\n4,8,young\n5,1,old", "young old", false)]
    [InlineData("age,young,old,remarks\nyoung,8,4,a guess\nold,1,5,", "young old", false)]
    [InlineData("n,to,from\n1,young,old\n4,old,young\n8,young,young\n5,old,old", "young old", true)]
    [InlineData("a,b,n\nold,young,1\nyoung,old,4\nyoung,young,8\nold,old,5\nTotal,,18", "young old", true)]
    public void Reads_a_matrix_with_rows_as_the_first_index(string text, string labels, bool expectList)
    {
        var entries = Labelled(text).Matrix(labels.Split(' '), labels.Split(' '), null, out bool isList);
        Assert.Equal([(0, 0, 8), (0, 1, 4), (1, 0, 1), (1, 1, 5)], entries.Order());
        Assert.Equal(expectList, isList);
    }

    [Fact]
    public void A_grid_may_join_two_indices() =>
        Assert.Equal(
            [(0, 0, 3), (0, 1, 1), (0, 2, 2), (1, 0, 6), (1, 1, 4), (1, 2, 5)],
            Labelled("age,b,c,a\nyoung,1,2,3\nold,4,5,6").Matrix(Ages, ["a", "b", "c"], null, out _).Order()
        );

    [Fact]
    public void A_long_list_gives_only_its_pairs()
    {
        string[] regions = [.. Enumerable.Range(0, 1000).Select(i => $"r{i}")];
        (int, int, double)[] expected = [.. Enumerable.Range(0, 6000).Select(k => (k / 6, ((k / 6) + (k % 6)) % 1000, k + 0.5))];
        string text = "origin,destination,km,trips\n" + string.Concat(expected.Select(e => $"r{e.Item1},r{e.Item2},1,{e.Item3}\n"));
        Assert.Equal(expected, Labelled(text).Matrix(regions, regions, "trips", out _));
    }

    [Theory]
    [InlineData("age,n\nyoung,1\nolder,2", Code.OtherLabels, "3:1", "\"young\" and \"older\"")]
    [InlineData("age,n\nyoung,1", Code.OtherLabels, "2:1", "lacks \"old\"")]
    [InlineData("age,n\nyoung,1\nold,2\nyoung,3", Code.RepeatedLabel, "4:1", "row 2")]
    [InlineData("age,n\nyoung,1\nold,", Code.CellNotNumber, "3:5", "no number")]
    [InlineData("age,n\nyoung,NA\nold,2", Code.CellNotNumber, "2:7", "no number")]
    [InlineData("age,n\nyoung,many\nold,2", Code.CellNotNumber, "2:7", "\"many\"")]
    [InlineData("age,n\nyoung,1,000\nold,4,000", Code.RowTooWide, "2:9", "3 cells")]
    [InlineData("age,a,b\nyoung,1,2\nold,3,4", Code.NoSuchColumn, "1:1", "\"a\" and \"b\"")]
    [InlineData("age;n\nyoung;1.000\nold;4.000", Code.WhichDecimalMark, "2:7", "1 or 1000")]
    public void A_faulty_vector_is_an_error_at_its_place(string text, string code, string place, string words)
    {
        Diagnostic error = Error(code, () => Labelled(text).Vector(Ages, null));
        Assert.Equal($"t.csv:{place}", error.Place!.ToString());
        Assert.Contains(words, error.ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("age,young,older\nyoung,8,4\nold,1,5", Code.OtherLabels, "columns of t.csv")]
    [InlineData("age,young,old\nyoung,8,4", Code.OtherLabels, "rows of t.csv")]
    [InlineData("1,2,3\n4,5,6\n7,8,9", Code.OtherLabels, "3 rows of 3 numbers")]
    [InlineData("old,young\n8,4\n1,5", Code.OtherLabels, "t.csv")]
    [InlineData("age,young,old\nyoung,8,\nold,1,5", Code.CellNotNumber, "\"old\"")]
    [InlineData("age,young,old\nyoung,8,4,5\nold,1,5", Code.RowTooWide, "Row 2")]
    [InlineData("from,to,n\nold,young,1\nold,young,2", Code.RepeatedLabel, "rows 2 and 3")]
    [InlineData("from,to,n\nold,young,1\nold,baby,2", Code.OtherLabels, "destinations")]
    public void A_faulty_matrix_is_an_error(string text, string code, string words) =>
        Assert.Contains(words, Error(code, () => Labelled(text).Matrix(Ages, Ages, null, out _)).Message, StringComparison.Ordinal);

    [Fact]
    public void A_grid_that_is_too_small_is_not_taken_for_a_list() =>
        Error(Code.OtherLabels, () => Labelled("group,1,2\n1,1,2\n2,2,1").Matrix(["1", "2", "3"], ["1", "2", "3"], null, out _));

    [Fact]
    public void Numbers_that_fit_both_forms_are_an_error() =>
        Error(Code.WhichTableForm, () => Labelled("1,2,5\n2,3,6\n3,1,7").Matrix(["1", "2", "3"], ["1", "2", "3"], null, out _));

    [Theory]
    [InlineData("09-May", "5-9")]
    [InlineData("5-Sep", "5-9")]
    [InlineData("Oct-14", "10-14")]
    [InlineData("2024-05-09", "5-9")]
    [InlineData("2014-10-01", "10-14")]
    [InlineData("05.09.2024", "5-9")]
    public void A_label_that_became_a_date_is_recognised(string written, string meant)
    {
        LabelledTable table = Labelled($"age,n\n0-4,1\n{written},2");
        Assert.Contains($"\"{meant}\"", Error(Code.LabelBecameDate, table.Labels).Message, StringComparison.Ordinal);
        Error(Code.LabelBecameDate, () => table.Vector(["0-4", meant], null));
    }

    [Fact]
    public void Reads_a_workbook() =>
        Assert.Equal([1.234, 987], LabelledTable.Read(Workbook(("N", "age,n\nyoung,1.234\nold,987")), "t.xlsx", new()).Vector(Ages, null));

    [Theory]
    [InlineData("Fonte Nuova,32000", "Fonte Nuova")]
    [InlineData("*Tivoli,55000", "*Tivoli")]
    [InlineData("Source census, 2020", "Roma")]
    [InlineData("* provisional,2020", "Roma")]
    public void A_last_row_of_data_is_not_taken_for_a_footnote(string last, string label) =>
        Assert.Equal(label, Labelled($"town,n\nLatina,127000\nRoma,2750000\n{last}\n").Labels()[^1]);
}
