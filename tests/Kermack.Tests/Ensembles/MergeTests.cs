using Kermack.Diagnostics;
using Kermack.Ensembles.Parts;

namespace Kermack.Tests.Ensembles;

public sealed class MergeTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(3, "csv", "sweep", "sirs", "--vary", "b=0.0006..0.003:101", "--measure", "peak(I)", "--measure", "when(I > 300)")]
    [InlineData(
        4,
        "parquet",
        "sweep",
        "sirs",
        "--vary",
        "b=0.001..0.002",
        "--vary",
        "k=0.3,0.4",
        "--sample",
        "lhs",
        "--runs",
        "50",
        "--seed",
        "3"
    )]
    [InlineData(
        2,
        "tsv",
        "sweep",
        "sirs",
        "--vary",
        "b~lognormal(-7, 0.2)",
        "--runs",
        "1500",
        "--until",
        "20",
        "--every",
        "0.05",
        "--seed",
        "3"
    )]
    [InlineData(
        3,
        "csv",
        "sweep",
        "sirs",
        "--vary",
        "b=0.001,0.002",
        "--stochastic",
        "--until",
        "20",
        "--measure",
        "peak(I)",
        "--seed",
        "3"
    )]
    [InlineData(7, "csv", "sweep", "-", "--vary", "a=0.1,2,0.5,3", "--measure", "final(y)")]
    [InlineData(3, "csv", "sensitivity", "sirs", "--vary", "b=0.001..0.002", "--vary", "k=0.3..0.5", "--runs", "40", "--seed", "1")]
    public void Threads_and_parts_change_no_byte(int parts, string ending, params string[] job)
    {
        string[] Outputs(params string[] call)
        {
            Outcome outcome = Command.WithInput(
                SweepTests.Explosive,
                [.. call, "--json", "--out", _scratch[$"rows.{ending}"], "--plot", _scratch["plot.png"]]
            );
            return [outcome.Text, outcome.Error, Bytes($"rows.{ending}"), Bytes("plot.png")];
        }

        string[] whole = Outputs([.. job, "--threads", "1"]);
        Assert.Equal(whole, Outputs([.. job, "--threads", "5"]));
        Assert.Equal(
            whole,
            Outputs(["merge", .. Enumerable.Range(1, parts).Reverse().Select(part => Shard($"{part}.part", $"{part}/{parts}", job))])
        );
        Assert.Equal(Command.WithInput(SweepTests.Explosive, job).Text, Command.Run("merge", _scratch.Folder).Text);
    }

    [Fact]
    public void Parts_add_up_their_runs_that_went_negative()
    {
        // S ends at 100 - 10v, so the last 20 runs go negative: 7 in the second part and 13 in the third.
        string model = _scratch.Write("drain.epi", "S -> R @ v\nv = 1\nS(0) = 100, R(0) = 0\nuntil 10");
        string[] job = ["sweep", model, "--vary", "v=0.25..19.75:40", "--measure", "final(S)"];
        Outcome merged = Command.Run([
            "merge",
            .. Enumerable.Range(1, 3).Reverse().Select(part => Shard($"{part}.part", $"{part}/3", job)),
        ]);
        Assert.Contains("20 of 40 runs", merged.Error);
        Assert.Contains("v = 10.25", merged.Error);
        Assert.Equal(Command.Run(job).Error, merged.Error);
    }

    [Fact]
    public void Parts_need_neither_the_model_nor_its_tables_and_agree_on_any_path_and_order_of_flags()
    {
        string model = "until 2\ny' = k*series(\"rates.csv\", \"rate\")\nk = 1\ny(0) = 0";
        (string one, string other) = (_scratch.Write("one.epi", model), _scratch.Write("other.epi", model));
        string table = _scratch.Write("rates.csv", "t,rate\n0,1\n1,3\n2,3\n");
        string first = Shard("1.part", "1/2", "sweep", one, "--vary", "k=1,2", "--measure", "final(y)");
        string second = Shard("2.part", "2/2", "sweep", "--measure=final(y)", other, "--threads", "1", "--vary", "k=1,2");
        _scratch.Write("rates.csv", "t,rate\n0,1\n1,4\n2,4\n");
        string changed = Shard("3.part", "2/2", "sweep", one, "--vary", "k=1,2", "--measure", "final(y)");
        Array.ForEach([one, other, table], File.Delete);

        Check.Near(
            6,
            Command
                .Run("merge", first, second, "--json")
                .Json.GetProperty("measures")
                .GetProperty("final(y)")
                .GetProperty("mean")
                .GetDouble()
        );
        Assert.Matches("3.part is from another job.*a table", Command.Run("merge", first, changed).Error);
    }

    [Fact]
    public void Names_every_part_that_is_wrong_and_writes_nothing()
    {
        string[] job = ["sweep", "sirs", "--vary", "b=0.001..0.002", "--runs", "12"],
            same = [.. job, "--seed", "1"];
        File.WriteAllBytes(_scratch["cut"], File.ReadAllBytes(Shard("cut", "3/6", same))[..^1]);
        Outcome outcome = Command.Run(
            "merge",
            Shard("first", "1/6", same),
            Shard("again", "1/6", same),
            Shard("last", "6/6", same),
            _scratch["cut"],
            Shard("seeded", "2/6", [.. job, "--seed", "2"]),
            Shard("set", "4/6", [.. same, "--set", "k=1"]),
            Shard("fifth", "5/5", same),
            _scratch.Write("rows.csv", "b,final(I)\n"),
            "--out",
            _scratch["all.csv"]
        );
        Assert.Equal((2, false), (outcome.Status, File.Exists(_scratch["all.csv"])));
        Assert.All(
            [
                "K505: .*cut, part 3 of 6, is cut short",
                "K505: .*rows.csv is not a part",
                "K506: Parts 2-5 of 6 are missing",
                "K507: Part 1 of 6 is doubled.*first and .*again",
                "K508: .*seeded .*seed is 2, not 1",
                "K508: .*set .*it has --set=k=1",
                "K508: .*fifth .*one of 5 parts",
            ],
            pattern => Assert.Matches(pattern, outcome.Error)
        );
    }

    [Fact]
    public void No_cut_or_changed_byte_goes_unseen()
    {
        byte[] whole = File.ReadAllBytes(Shard("1.part", "1/1", "sweep", "-", "--vary", "a=0.1,2", "--measure", "final(y)"));
        Assert.Equal(1, Part.Checked("part", () => new MemoryStream(whole)).Number);
        for (int at = 0; at < whole.Length; at++)
        {
            byte[][] spoilt = [whole[..at], [.. whole[..at], (byte)~whole[at], .. whole[(at + 1)..]]];
            Assert.All(spoilt, bytes =>
                Assert.Equal(Code.BadPart, Check.Refusal(() => Part.Checked("part", () => new MemoryStream(bytes))).Code)
            );
        }
    }

    [Fact]
    public void A_part_cannot_choose_where_merge_writes()
    {
        using (FileStream stream = File.Create(_scratch["1.part"]))
        {
            var files = new SortedDictionary<string, byte[]> { [""] = "y' = -y, y(0) = 1"u8.ToArray() };
            using var writer = new PartWriter(
                stream,
                new JobRecord(["run", $"--out={_scratch["chosen.csv"]}"], "model", files, null),
                1,
                1
            );
            writer.Seal(null);
        }

        Assert.Contains(Code.BadPart, Command.Run("merge", _scratch["1.part"]).Error);
        Assert.False(File.Exists(_scratch["chosen.csv"]));
    }

    [Theory]
    [InlineData("0/3", "b=1,2")]
    [InlineData("4/3", "b=1,2")]
    [InlineData("3", "b=1,2")]
    [InlineData("1/3", "b~uniform(0, 1)")]
    public void A_part_needs_its_number_and_where_there_is_chance_a_seed(string shard, string vary) =>
        Assert.Contains(
            $"error {Code.BadSplit}",
            Command.Run("sweep", "sirs", "--vary", vary, "--shard", shard, "--out", _scratch["x"]).Error
        );

    private string Bytes(string name) => Convert.ToHexString(File.ReadAllBytes(_scratch[name]));

    private string Shard(string name, string shard, params string[] job)
    {
        Assert.Contains("Wrote part", Command.WithInput(SweepTests.Explosive, [.. job, "--shard", shard, "--out", _scratch[name]]).Text);
        return _scratch[name];
    }
}
