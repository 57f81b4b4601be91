using System.IO.Compression;
using System.Text;
using Spillover.Tables;

namespace Spillover.Tests.Tables;

/// <summary>The kinds of file that tables come in. The Parquet files were written by Apache Arrow and DuckDB.</summary>
public sealed class FileTests : IDisposable
{
    private static readonly byte[] Line = """{"slots":1,"ads":[{"id":"a","bid":1}]}"""u8
        .ToArray()
        .Append((byte)'\n')
        .ToArray();

    private readonly Folder _folder = new();

    [Theory]
    [InlineData("rle-booleans.parquet", 18_000, 568)]
    [InlineData("hadoop-lz4.parquet", 18_000, 1260)]
    [InlineData("delta-int8.parquet", 18_000, 1260)]
    [InlineData("delta-strings.parquet", 18_000, 1260)]
    [InlineData("nested.parquet", 18_000, 1260)]
    public void Parquet_keeps_every_click_in_every_encoding(string name, int rows, int clicks)
    {
        var log = LogFiles.Read([Fixture(name)]);
        Assert.Equal((rows, clicks), (log.Rows, log.Click.Count(click => click)));
    }

    [Fact]
    public void Parquet_in_parts_or_with_lists_is_the_same_log()
    {
        var (parts, lists) = (LogFiles.Read([Fixture("parts")]), LogFiles.Read([Fixture("lists.parquet")]));
        Assert.Equal((9000, 3000), (parts.Rows, lists.Pages));
        Assert.Equal(parts.Click, lists.Click);
        Assert.Equal(parts.Item, lists.Item);
    }

    [Theory]
    [InlineData("delta-strings.parquet", ",müller-a23-summer-sale,")]
    [InlineData("timestamps.parquet", ",2024-03-31T02:30:00,2024-01-02,10:11:12,")]
    [InlineData("nested.parquet", ",\"[1,2]\",1,")]
    public void Predict_gives_Parquet_values_as_they_were_written(string name, string inLastRow) =>
        Assert.Contains(
            inLastRow,
            Command("predict", Fixture(name), "--model", _folder.Write("model.json", """{"version":1,"slots":6}"""))
                .Output.Split('\n')[^2]
        );

    [Theory]
    [InlineData("bids.parquet", "a2 a3")]
    [InlineData("report.zip", "502 501")]
    [InlineData("report-with-totals.csv", "shed base garden shed")]
    public void Auctions_come_in_any_of_them_piped_or_not(string name, string shown)
    {
        var entry = Assert.Single(
            AuctionFiles.Read([Fixture(name)], complete: auction => auction with { Slots = [1, 0.5] })
        );
        Assert.Equal(shown, Shown(Run(entry.Read())));
        Assert.Equal(
            AuctionJson.Serialize(Run(entry.Read())) + "\n",
            Piped(Gzip(File.ReadAllBytes(Fixture(name))), "run", "-", "--slots", "1,0.5").Output
        );
    }

    [Fact]
    public void A_workbook_gives_its_one_sheet_with_the_columns_with_merged_cells_and_percentages()
    {
        var auction = Assert
            .Single(AuctionFiles.Read([Fixture("bids.xlsx")], complete: auction => auction with { Slots = [1] }))
            .Read();
        Assert.Equal(
            [
                ("101", 1234.5m, 0.125, "acme", null),
                ("102", 1.234m, 0.07, "acme", null),
                ("b", 2.25m, 0.07, "zenith", (decimal?)0.5m),
            ],
            auction.Ads.Select(ad => (ad.Id, ad.Bid, ad.Quality.Value, ad.Advertiser, ad.Reserve))
        );
        Assert.Equal([true, false], LogFiles.Read([Fixture("bids.xlsx")]).Click);
    }

    [Fact]
    public void An_error_in_a_workbook_is_no_empty_cell() =>
        Assert.Equal(
            ["must be a number, not '#formula without a value' (line 4)", "must be a number, not '#DIV/0!' (line 6)"],
            Command("run", Fixture("bids.xlsx"), "--slots", "1", "--sheet", "broken")
                .Lines[0]["errors"]
                .AsArray()
                .Select(error => (string)error["message"])
        );

    [Fact]
    public void A_folder_is_one_table_whose_subfolders_give_columns()
    {
        foreach (var (name, text) in new[]
        {
            ("auction=x/part-0.csv", "ad,bid\na,1"),
            ("auction=x/part-1.csv", "bid,ad\n2,b"),
            ("auction=x/part-2.csv", ""),
            ("auction=y%2Fz/part-0.csv", "ad,bid\na,3"),
            ("_SUCCESS", ""),
            ("auction=x/.part-0.csv.crc", "junk"),
        })
        {
            Directory.CreateDirectory(Path.GetDirectoryName(_folder[name]));
            _folder.Write(name, text);
        }

        Assert.Equal(
            ["x 3", "y/z 3"],
            Command("run", _folder[""], "--slots", "2").Lines.Select(line => $"{line["id"]} {line["welfare"]}")
        );
        Directory.CreateDirectory(_folder["_delta_log"]);
        Assert.Contains("Delta", Command("run", _folder[""], "--slots", "2").Error);
    }

    [Fact]
    public void A_field_that_only_a_late_row_of_JSON_has_is_not_missed()
    {
        var rows =
            string.Concat(Enumerable.Range(0, 5000).Select(i => $"{{\"ad\":{i},\"bid\":1}}\n"))
            + """{"ad":"late","bid":2,"reserve":1.5}""";
        Assert.Equal(1.5, (double)Piped(rows, "run", "-", "--slots", "1").Lines[0]["revenue"]);
    }

    [Theory]
    [InlineData("", true, 2, "")]
    [InlineData("\0\0\0\0", false, 1, "")]
    [InlineData("junk", true, 1, "stray bytes")]
    [InlineData("\0\0\0\0", true, 1, "stray bytes")]
    [InlineData("{\"slots\":1,\"ads\":[]}\n", false, 1, "stray bytes")]
    public void Nothing_between_or_after_gzip_members_is_passed_over(
        string between,
        bool anotherMember,
        int auctions,
        string cause
    )
    {
        var call = Piped(
            [.. Gzip(Line), .. Encoding.UTF8.GetBytes(between), .. anotherMember ? Gzip(Line) : []],
            "run",
            "-"
        );
        Assert.Equal((cause == "" ? 0 : 2, auctions), (call.Exit, call.Lines.Length));
        Assert.Contains(cause, call.Error);
    }

    [Fact]
    public void Gzip_that_is_cut_anywhere_is_never_taken_for_whole()
    {
        var whole = Gzip([.. Line, .. Line, .. Line]);
        Assert.All(Enumerable.Range(2, whole.Length - 2), length =>
            Assert.Contains("cut short", Piped(whole[..length], "run", "-").Error)
        );
    }

    [Fact]
    public void A_zip_must_be_whole_and_hold_one_table()
    {
        Assert.Equal(0, Piped(Zip("a.csv", "__MACOSX/._a.csv"), "run", "-", "--slots", "1").Exit);
        Assert.Contains("2 files, 'a.csv' and 'b.csv'", Piped(Zip("a.csv", "b.csv"), "run", "-").Error);
        var damaged = Zip("a.csv");
        damaged[damaged.AsSpan().IndexOf("a,1"u8) + 2] = (byte)'9';
        Assert.Contains("zip data is damaged", Piped(damaged, "run", "-", "--slots", "1").Error);
    }

    [Theory]
    [InlineData("id,bid\n", "a,1\n", 600_000, "again and again")]
    [InlineData("id,bid\na,", "1", 5_000_000, "line 2: the row is past the limit")]
    [InlineData("id,bid\na,1", "\n", 3_000_000, "hold nothing")]
    [InlineData("id,bid\n\"a,1\n", "b,1\n", 5_000_000, "line 2: a quote opens here and is never closed")]
    [InlineData("id,bid\na,1", " ", 80_000, "must be a number")]
    public void A_table_past_a_limit_is_refused_with_its_file_and_line_and_the_next_file_still_runs(
        string start,
        string repeated,
        int count,
        string cause
    )
    {
        File.WriteAllBytes(
            _folder["big.csv.gz"],
            Gzip(Encoding.UTF8.GetBytes(start + new StringBuilder().Insert(0, repeated, count) + "x"))
        );
        var call = Command("run", _folder["big.csv.gz"], Example("search.json"), "--slots", "1");
        Assert.Equal((1, true), (call.Exit, (bool)call.Lines[1]["optimal"]));
        Assert.Matches($"big.csv.gz, (line [0-9]+: .*)?{cause}", call.Error);
    }

    [Fact]
    public void A_model_that_expands_out_of_all_proportion_is_refused()
    {
        var member = Gzip(
            new byte[1 << 20]
                .Select(_ => (byte)' ')
                .ToArray()
        );
        File.WriteAllBytes(_folder["model.gz"], [.. Enumerable.Repeat(member, 80).SelectMany(bytes => bytes)]);
        Assert.Contains(
            "expands past the limit",
            Assert.ThrowsAny<IOException>(() => ModelFiles.Read(_folder["model.gz"])).Message
        );
    }

    public void Dispose() => _folder.Dispose();

    private static byte[] Zip(params string[] names)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var name in names)
            {
                using var entry = zip.CreateEntry(name, CompressionLevel.NoCompression).Open();
                entry.Write("ad,bid\na,1\n"u8);
            }
        }

        return bytes.ToArray();
    }
}
