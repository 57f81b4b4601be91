using System.Text;
using Spillover.Cli.Csv;

namespace Spillover.Tests.Cli;

public class CsvTests
{
    private const string Json = """{"slots":[1,0.5],"pricing":"first-price","ads":[{"id":"café 27\"","bid":1234.5,"quality":0.125},{"id":"b","bid":2.25,"quality":0.07}]}""";

    [Theory]
    [InlineData("id,bid,quality\n\"café 27\"\"\",1234.5,0.125\nb,2.25,0.07\n")]
    [InlineData("Ad , BID,Quality\r\ncafé 27\" , 1234.5,.125\r\n\r\n,,\r\nb,2.25,7e-2")]
    [InlineData("Bids of \"May\n\nad;bid;quality;notes\ncafé 27\";1.234,50 €;12,5%;x\nb;2,25 EUR;7 %;\"a;\nb\"\n")]
    [InlineData("sep=\t\rad_id\tbid ($)\tquality (%)\rcafé\u00A027\"\t\"$1,234.50\"\t12.5\rb\t２.２５\t7\r")]
    [InlineData("id,bid,quality\ncafé 27\",\"1 234,5\",\"0,125\"\nid,bid,quality\n=\"b\",\"2,250\",\"0,07\"\n")]
    public void A_table_as_people_save_it_reads_as_the_json_does(string table)
    {
        var expected = Piped(Json, "run", "-").Output;
        Assert.Equal(expected, RunTable(table, "--pricing", "first-price").Output);
        Assert.Equal(expected, Piped([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(table)], "run", "-", "--slots", "1,0.5", "--pricing", "first-price").Output);
    }

    [Theory]
    [InlineData(1252, "café €", null)]
    [InlineData(1251, "кофе", "windows-1251")]
    public void A_code_page_is_read_and_noted(int codePage, string id, string? option)
    {
        var call = Piped(CodePagesEncodingProvider.Instance.GetEncoding(codePage).GetBytes($"id,bid\n{id},1"), ["run", "-", "--slots", "1", .. option is null ? [] : new[] { "--encoding", option }]);
        Assert.Equal((id, option is null), ((string)call.Lines[0]["slots"][0]["ad"], call.Error.Contains("Windows-1252", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("id,bid\na,\"1,234\"\nb,2.5", "'1,234' is ambiguous")]
    [InlineData("id;bid\na;1.234\nb;2", "'1.234' is ambiguous")]
    [InlineData("id,bid\na,$1\nb,€2", "two currencies")]
    [InlineData("id,bid,currency\na,1,USD\nb,2,EUR", "two currencies")]
    [InlineData("id,bid\na,1,5", "has 3 cells, but the header has 2")]
    [InlineData("title\nid,bid\na,1\nb,n/a", "not 'n/a' (line 4)")]
    [InlineData("id,bid\na,1\n\na,2", "earlier ad too (line 4)")]
    [InlineData("id,bid\na,5%", "can't be in '%'")]
    [InlineData("id,bid\na,1.2.3", "must be a number")]
    [InlineData("id,bid,quality\na,1,5", "must be from 0 to 1")]
    [InlineData("id,bid\na,1\nb,2\nTotal,3", "row of totals")]
    [InlineData("id,bid\n\"a,1\nb,2", "never closed")]
    [InlineData("id,ad,bid\n1,a,1", "both give id")]
    [InlineData("auction,id,bid\nx,a,1\n,b,2", "name the auction on each of its rows")]
    public void What_is_ambiguous_or_wrong_is_refused_with_its_cause(string table, string cause)
    {
        var call = RunTable(table);
        Assert.Equal(1, call.Exit);
        Assert.Contains(cause, (string)Assert.Single(call.Lines)["errors"][0]["message"]);
    }

    [Theory]
    [InlineData("point", 1234)]
    [InlineData("comma", 1.234)]
    public void An_option_settles_the_decimal_mark(string mark, double bid) => Assert.Equal(bid, (double)RunTable("id;bid\na;1,234", "--decimal", mark).Lines[0]["welfare"]);

    [Fact]
    public void Other_columns_get_one_note() => Assert.Equal(
        "spillover: standard input: ignoring the columns 'reserv' (did you mean 'reserve'?), 'notes'",
        RunTable("id,bid,reserv,notes\na,1,2,x\nb,1,2,y").Error.Trim());

    [Theory]
    [InlineData("Cars.", true)]
    [InlineData("ｃａｒｓ", true)]
    [InlineData("vans", false)]
    public void Groups_that_look_alike_get_a_note(string group, bool noted) =>
        Assert.Equal(noted, RunTable($"id,bid,group\na,1,cars\nb,1,{group}").Error.Contains("count as two groups", StringComparison.Ordinal));

    [Fact]
    public void Rows_may_be_in_any_order_and_a_bad_one_stops_only_its_auction()
    {
        var call = RunTable("auction,id,bid\nx,a,1\ny,a,oops\nz,a,1\nx,b,2");
        Assert.Equal(["x 2.5", "y ", "z 1"], call.Lines.Select(line => $"{line["id"]} {line["welfare"]}"));
    }

    [Fact]
    public void An_auction_that_comes_back_in_a_long_table_is_not_passed_over()
    {
        var rows = Enumerable.Range(0, CsvAuctions.RowsReadAhead + 4000).Select(i => $"{i / 2000},{i},1");
        var lines = RunTable($"auction,id,bid\n{string.Join('\n', rows)}\n0,late,5").Lines;
        Assert.Equal(102, lines.Count(line => line["errors"] is null));
        Assert.Contains("sort a table this long", lines[^1].ToString());
    }

    [Fact]
    public void A_cell_can_hold_a_continuation_for_each_slot()
    {
        using var folder = new Folder();
        var model = folder.Write("model.json", """{"version":1,"model":{"type":"slot-ad"}}""");
        Assert.Equal(2.25, (double)RunTable("id,bid,continuation\na,2,0.5 0.1\nb,1,\"[0.2, 0.3]\"", "--model", model).Lines[0]["welfare"]);
    }

    [Fact]
    public void Written_text_stays_text_in_a_spreadsheet() => Assert.Equal(
        """"
        auction,slot,ad,clickRate,price,welfare,revenue,optimal,truthful,timedOut,error
        '@x,1,"'=cmd(""a,b"")",1,0,1,0,true,true,false,
        '@x,2,,,,1,0,true,true,false,
        bad,,,,,,,,,,bad (line 2): slots: needs at least one slot

        """",
        Piped("{\"id\":\"@x\",\"slots\":2,\"ads\":[{\"id\":\"=cmd(\\\"a,b\\\")\",\"bid\":1}]}\n{\"id\":\"bad\",\"slots\":0,\"ads\":[]}", "run", "-", "--format", "csv").Output);

    private static Call RunTable(string table, params string[] options) => Piped(table, ["run", "-", "--slots", "1,0.5", .. options]);
}
