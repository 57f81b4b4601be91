using System.Text;

namespace Spillover.Tests.Tables;

public class CsvTests
{
    private const string Json =
        """
        {"slots":[1,0.5],"pricing":"first-price",
         "ads":[{"id":"café 27\"","bid":1234.5,"quality":0.125},{"id":"b","bid":2.25,"quality":0.07}]}
        """;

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
        Assert.Equal(
            expected,
            Piped(
                [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(table)],
                "run",
                "-",
                "--slots",
                "1,0.5",
                "--pricing",
                "first-price"
            ).Output
        );
    }

    [Theory]
    [InlineData(1252, "café €", null)]
    [InlineData(1251, "кофе", "windows-1251")]
    public void A_code_page_is_read_and_noted(int codePage, string id, string? option)
    {
        var call = Piped(
            CodePagesEncodingProvider.Instance.GetEncoding(codePage).GetBytes($"id,bid\n{id},1"),
            ["run", "-", "--slots", "1", .. option is null ? [] : new[] { "--encoding", option }]
        );
        Assert.Equal(
            (id, option is null),
            ((string)call.Lines[0]["slots"][0]["ad"], call.Error.Contains("Windows-1252", StringComparison.Ordinal))
        );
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
    [InlineData("id,bid\na,1\nb,2\nTotal,1.7", "could be an ad or a row of totals")]
    [InlineData("id,bid\na,1\nb", "is required (line 3)")]
    [InlineData("id,bid\na,1\n\nblue shed", "is required (line 4)")]
    [InlineData("id,bid,meta\na,1,\"x\nb,2,y\nc,3,\"z\"", "never closed")]
    [InlineData("id,bid (USD),reserve (EUR)\na,1,1", "two currencies")]
    [InlineData("id,bid_usd,floor,bidfloorcur\na,1,1,EUR", "two currencies")]
    [InlineData("id,bid,cur\na,1,USD\nb,5,TRY", "two currencies")]
    [InlineData("id,bid\na,$1\nb,CA$2", "two currencies")]
    [InlineData("id,bid,currency\na,$1,EUR", "two currencies")]
    [InlineData("id,bid (furlongs)\na,1", "unit of the column 'bid (furlongs)' is unknown")]
    [InlineData("id,bid (micros)\na,$1", "the header names a smaller unit")]
    [InlineData("id,bid (CPM),quality\na,1,0.5", "for a thousand views")]
    [InlineData("id,bid,reserve\na,1,#DIV/0!", "must be a number")]
    [InlineData("id,bid\n1.2021E+17,1\n1.2021E+17,2", "looks rounded")]
    [InlineData("sku,asin,bid\na,b,1", "'sku' and 'asin' both give id")]
    [InlineData("ad,price,notes\na,1,x", "the column bid is missing; the header has 'ad', 'price' and 'notes'")]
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
    [InlineData("Keyword,Max. CPC,CTR,Floor\na,2,10%,0.5\nb,0.1,20%,0.5")]
    [InlineData("ad,bid (micros),quality,reserve (cents)\na,2000000,0.1,50\nb,100000,0.2,50")]
    [InlineData("ad,cpc_bid_micros,pctr,bidFloorUsd\na,2000000,0.1,0.5\nb,100000,0.2,0.5")]
    [InlineData("ad,bid,quality,reserve\n,micros,%,USD\na,2000000,10,0.5\nb,100000,20,0.5")]
    [InlineData("ad,bid,quality,reserve,currency\na,$2.00,0.1,50¢,CAD\nb,$0.10 CAD,0.2,CA$0.50,CAD")]
    [InlineData("ad,bid,quality,reserve,advertiser,group\na,2,0.1,0.5, --,—\nb,0.1,0.2,0.5, --,-")]
    [InlineData(
        "ad,bid,quality,reserve\na,2,0.1,0.5\nb,0.1,0.2,0.5\n--,2.1,0.15,Total\n\nGenerated on May 1, 2026\n© Example"
    )]
    [InlineData("ad|bid|quality|reserve\n--+---+-------+-------\na|2|0.1|0.5\nb|0.1|0.2|0.5\n(2 rows)")]
    [InlineData(
        "{\"ad\":\"a\",\"bid\":2,\"quality\":0.1,\"reserve\":0.500}\n{\"ad\":\"b\",\"bid\":0.1,\"quality\":0.2,"
            + "\"reserve\":0.5}"
    )]
    public void Other_names_units_placeholders_and_footers_change_nothing(string table) =>
        Assert.Equal(
            (0, RunTable("ad,bid,quality,reserve\na,2,0.1,0.5\nb,0.1,0.2,0.5").Output),
            (RunTable(table).Exit, RunTable(table).Output)
        );

    [Theory]
    [InlineData("dur", "30")]
    [InlineData("duration (ms)", "30000")]
    [InlineData("duration_min", "0.5")]
    [InlineData("duration", "00:00:30")]
    public void Durations_are_in_seconds(string header, string cell) =>
        Assert.Equal(
            "a c -",
            ShownBy(
                Piped(
                    $"ad,bid,{header}\na,2,{cell}\nb,1,{cell}\nc,1.5,{cell}",
                    "run",
                    "-",
                    "--slots",
                    "1,0.9,0.8",
                    "--max-duration",
                    "60"
                )
            )
        );

    [Theory]
    [InlineData(" --", false)]
    [InlineData("NULL", true)]
    [InlineData("N/A", true)]
    [InlineData("(not set)", true)]
    public void A_placeholder_is_no_advertiser(string cell, bool warned)
    {
        var outcome = Piped($"ad,bid,advertiser\na,5,{cell}\nb,4,{cell}\nc,1,acme", "run", "-", "--slots", "1").Lines[
            0
        ];
        Assert.Equal((4, warned), ((int)outcome["slots"][0]["price"], outcome["warnings"] is not null));
    }

    [Theory]
    [InlineData("a,2,\nb,1,\nTotal,1.50,", "a b", true)]
    [InlineData("a,2,\nb,1,\nTOTAL,3,", "a b", true)]
    [InlineData("a,2,\nSubtotal,2,\nb,1,\nGrand Total,7,", "a b", true)]
    [InlineData("a,2,\nb,1,\nTotal: Account,--,", "a b", true)]
    [InlineData("a,2,\nb,1,\nTotal,9,", "Total a", true)]
    [InlineData("Total,3,\na,2,\nb,1,", "Total a", true)]
    [InlineData("a,2,x\nb,1,y\nTotal,3,oil", "Total a", false)]
    [InlineData("a,2,\nb,1,\nTotal Wine,3,", "Total Wine a", false)]
    [InlineData("a,2,\nb,1,\nColgate Total,3,", "Colgate Total a", false)]
    [InlineData("a,2,\nb,1,\n\nGenerated Images,3,", "Generated Images a", false)]
    [InlineData("a,2,\nb,1,\nnull,3,", "null a", true)]
    public void Totals_are_left_out_and_no_ad_for_its_name_alone(string rows, string shown, bool warned)
    {
        var call = RunTable($"ad,bid,advertiser\n{rows}");
        Assert.Equal((shown, warned), (ShownBy(call), call.Lines[0]["warnings"] is not null));
    }

    [Fact]
    public void An_option_says_that_there_are_no_totals() =>
        Assert.Equal("Total b", ShownBy(RunTable("ad,bid\na,1\nb,2\nTotal,3", "--no-totals")));

    [Fact]
    public void An_option_names_a_column_or_sets_one_aside()
    {
        const string Table = "id,Tag,Gebot (€),CTR\n1,a,1,90%\n2,b,2,1%";
        Assert.Equal("a b", ShownBy(RunTable(Table, "--column", "ad=tag", "--column", "bid=Gebot")));
        Assert.Equal(
            "b a",
            ShownBy(RunTable(Table, "--column", "ad=tag", "--column", "bid=Gebot", "--column", "quality="))
        );
        Assert.Contains(
            "there is no column 'Preis' for bid; the header has 'id'",
            RunTable(Table, "--column", "bid=Preis").Output
        );
        Assert.Equal(
            new Call(2, "", "spillover: --column: there is no column 'bidd' to name; did you mean 'bid'?\n"),
            RunTable(Table, "--column", "bidd=x")
        );
    }

    [Theory]
    [InlineData("auction,ad,bid,currency\n1,a,1,USD\n2,a,150,JPY", 1)]
    [InlineData("auction,ad,bid\n1,a,€1\n2,a,¥150", 1)]
    [InlineData("auction,ad,bid\n1,a,$1\n2,a,2 USD", 0)]
    public void Auctions_in_two_currencies_run_but_are_not_compared(string table, int exit)
    {
        var call = Piped(table, "compare", "-", "--slots", "1");
        Assert.Equal(
            (0, exit, exit == 1),
            (RunTable(table).Exit, call.Exit, call.Output == "" && call.Error.Contains("two currencies"))
        );
    }

    [Fact]
    public void Warnings_are_summed_up_by_kind() =>
        Assert.Equal(
            "spillover: warning for 2 of 3 auctions, first in standard input, line 3: rules.maxPerGroup: has no effect "
                + "since no ad has a group\n",
            RunTable("auction,ad,bid,group\n1,a,1,g\n2,a,1,\n3,a,1,", "--max-per-group", "1").Error
        );

    [Theory]
    [InlineData("point", 1234)]
    [InlineData("comma", 1.234)]
    public void An_option_settles_the_decimal_mark(string mark, double bid) =>
        Assert.Equal(bid, (double)RunTable("id;bid\na;1,234", "--decimal", mark).Lines[0]["welfare"]);

    [Fact]
    public void Other_columns_get_one_note() =>
        Assert.Equal(
            "spillover: standard input: ignoring the columns 'reserv' (did you mean 'reserve'?), 'notes'",
            RunTable("id,bid,reserv,notes\na,1,2,x\nb,1,2,y").Error.Trim()
        );

    [Theory]
    [InlineData("Cars.", true)]
    [InlineData("ｃａｒｓ", true)]
    [InlineData("vans", false)]
    public void Groups_that_look_alike_get_a_note(string group, bool noted) =>
        Assert.Equal(
            noted,
            RunTable($"id,bid,group\na,1,cars\nb,1,{group}")
                .Error.Contains("count as two groups", StringComparison.Ordinal)
        );

    [Fact]
    public void Rows_may_be_in_any_order_and_a_bad_one_stops_only_its_auction()
    {
        var call = RunTable("auction,id,bid\nx,a,1\ny,a,oops\nz,a,1\nx,b,2");
        Assert.Equal(["x 2.5", "y ", "z 1"], call.Lines.Select(line => $"{line["id"]} {line["welfare"]}"));
    }

    [Fact]
    public void An_auction_that_comes_back_in_a_long_table_is_not_passed_over()
    {
        var rows = Enumerable.Range(0, 204_000).Select(i => $"{i / 2000},{i},1");
        var lines = RunTable($"auction,id,bid\n{string.Join('\n', rows)}\n0,late,5").Lines;
        Assert.Equal(102, lines.Count(line => line["errors"] is null));
        Assert.Contains("sort a table this long", lines[^1].ToString());
    }

    [Fact]
    public void A_cell_can_hold_a_continuation_for_each_slot()
    {
        using var folder = new Folder();
        var model = folder.Write("model.json", """{"version":1,"model":{"type":"slot-ad"}}""");
        Assert.Equal(
            2.25,
            (double)
                RunTable("id,bid,continuation\na,2,0.5 0.1\nb,1,\"[0.2, 0.3]\"", "--model", model).Lines[0]["welfare"]
        );
    }

    [Fact]
    public void Written_text_stays_text_in_a_spreadsheet() =>
        Assert.Equal(
            """"
            auction,slot,ad,clickRate,price,welfare,revenue,optimal,truthful,timedOut,error
            '@x,1,"'=cmd(""a,b"")",1,0,1,0,true,true,false,
            '@x,2,,,,1,0,true,true,false,
            bad,,,,,,,,,,bad (line 2): slots: needs at least one slot

            """",
            Piped(
                "{\"id\":\"@x\",\"slots\":2,\"ads\":[{\"id\":\"=cmd(\\\"a,b\\\")\",\"bid\":1}]}\n"
                    + "{\"id\":\"bad\",\"slots\":0,\"ads\":[]}",
                "run",
                "-",
                "--format",
                "csv"
            ).Output
        );

    private static string ShownBy(Call call) =>
        string.Join(' ', call.Lines[0]["slots"].AsArray().Select(slot => (string)slot["ad"] ?? "-"));

    private static Call RunTable(string table, params string[] options) =>
        Piped(table, ["run", "-", "--slots", "1,0.5", .. options]);
}
