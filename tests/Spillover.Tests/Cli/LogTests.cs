using Parquet.Serialization;

namespace Spillover.Tests.Cli;

public sealed class LogTests : IDisposable
{
    private static readonly string Clicks = Command("generate", "clicks", "--pages", "400", "--ads", "6", "--slots", "3").Output;

    private readonly Folder _folder = new();

    [Fact]
    public void The_tutorial_goes_from_log_to_comparison()
    {
        var commands = File.ReadLines(Path.Combine(Root, "docs", "learning.md")).Where(line => line.StartsWith("spillover ", StringComparison.Ordinal)).ToList();
        Call last = null;
        foreach (var parts in commands.Select(line => line.Split(" > ")))
        {
            last = Command([.. parts[0].Split(' ').Skip(1).Select(word => word.Contains('.', StringComparison.Ordinal) ? _folder[word] : word)]);
            Assert.Equal(0, last.Exit);
            if (parts.Length > 1)
                _folder.Write(parts[1], last.Output);
        }

        Assert.True((double)last.Lines[0]["mechanisms"][1]["welfare"]["low"] > 0);
    }

    [Fact]
    public async Task Parquet_and_a_spreadsheets_csv_give_the_model_of_the_clean_log()
    {
        var rows = Clicks.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(line => line.Split(',')).ToList();
        await ParquetSerializer.SerializeAsync(
            rows.Select(cells => new Row { Page = long.Parse(cells[0], null), Slot = short.Parse(cells[1], null), Ad = cells[2], Group = cells[3], Click = cells[4] == "1" }),
            _folder["log.parquet"],
            cancellationToken: Cancellation);
        var saved = "Clicks of May\r\n\r\nPage;Slot;Ad;Group;Click;Device\r\n" + string.Concat(rows.Select(cells => $"{cells[0]};{cells[1]},0; {cells[2]};{cells[3]};{(cells[4] == "1" ? "TRUE" : "FALSE")};phone\r\n"));
        var clean = Fit(_folder.Write("clean.csv", Clicks));
        Assert.Equal(clean, Fit(_folder["log.parquet"]));
        Assert.Equal(clean, Fit(_folder.Write("saved.csv", saved)));
        Assert.Equal(rows.Count + 1, Piped(await File.ReadAllBytesAsync(_folder["log.parquet"], Cancellation), "predict", "-", "--model", _folder["model.json"]).Output.Count('\n'));
    }

    [Fact]
    public void Predict_keeps_the_rows_in_their_order_with_all_their_columns()
    {
        var model = _folder.Write("model.json", """{"version":1,"slots":[1,0.5],"model":{"type":"cascade"},"fallbacks":[{"quality":0.2,"continuation":0.5}]}""");
        Assert.Equal(
            new Call(0, "page,slot,ad,note,clickRate\n1,2,b,'=x,0.05\n2,1,b,\"y,z\",0.2\n1,1,a,,0.2\n", ""),
            Piped("page,slot,ad,note\n1,2,b,=x\n2,1,b,\"y,z\"\n1,1,a,", "predict", "-", "--model", model));
        Assert.Contains("the model has 2 slots", Piped("page,slot,ad\n1,3,a", "predict", "-", "--model", model).Error);
    }

    [Fact]
    public void Each_bad_row_is_named_and_the_old_model_is_kept()
    {
        var model = _folder.Write("model.json", "old");
        var call = Piped("page,slot,ad,click,group\n1,1,a,0,g\n2,0,a,1,g\n2,1,b,2,g\n2,x,b,1,g\n3,1,,1,g\n1,1,c,0,g\n4,1,a,0,h", "fit", "-", "--out", model);
        Assert.Equal(
            [
                "line 3: slot must be from 1 to 100, not 0", "line 4: click must be 0 or 1, not '2'", "line 5: slot must be a whole number, not 'x'", "line 6: ad is empty",
                "line 7: page '1' has slot 1 on line 2 too", "line 8: ad 'a' is in group 'g' on an earlier row",
            ],
            call.Error.Trim().Split(Environment.NewLine).Select(line => line.Replace("spillover: standard input, ", "", StringComparison.Ordinal)));
        Assert.Equal((1, "old", 1), (call.Exit, File.ReadAllText(model), Directory.GetFiles(_folder[""]).Length));
    }

    [Theory]
    [InlineData("log.csv", "it is an input")]
    [InlineData("missing/model.json", "no such folder")]
    public void A_bad_place_for_the_model_is_refused_before_any_work(string target, string reason)
    {
        var call = Command("fit", _folder.Write("log.csv", Clicks), "--out", _folder[target]);
        Assert.Equal((2, Clicks), (call.Exit, File.ReadAllText(_folder["log.csv"])));
        Assert.Contains(reason, call.Error);
    }

    [Fact]
    public void A_damaged_parquet_file_gets_a_message() => Assert.Contains("not valid Parquet", Piped("PAR1 and no more", "fit", "-", "--out", _folder["model.json"]).Error);

    public void Dispose() => _folder.Dispose();

    private string Fit(string log)
    {
        Assert.Equal(0, Command("fit", log, "--out", _folder["model.json"], "--type", "ad-ad", "--window", "1").Exit);
        return File.ReadAllText(_folder["model.json"]);
    }

    private sealed class Row
    {
        public long Page { get; set; }

        public short? Slot { get; set; }

        public string Ad { get; set; }

        public string Group { get; set; }

        public bool Click { get; set; }

        public DateTime Time { get; set; } = DateTime.UnixEpoch;
    }
}
