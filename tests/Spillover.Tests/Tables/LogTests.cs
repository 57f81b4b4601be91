using System.Text.Json.Nodes;
using ParquetSharp;
using Spillover.Learning;
using Spillover.Tables;

namespace Spillover.Tests.Tables;

public sealed class LogTests : IDisposable
{
    private static readonly string Clicks = Command(
        "generate",
        "clicks",
        "--pages",
        "400",
        "--ads",
        "6",
        "--slots",
        "3"
    ).Output;

    private readonly Folder _folder = new();

    [Fact]
    public void The_tutorial_goes_from_log_to_comparison()
    {
        Property.IsLongRun();
        var last = RunManual("learning.md", _folder, line => line.Replace("--count 500", "--count 100"))["compare"];
        Assert.True((double)last.Lines[0]["mechanisms"][1]["welfare"]["low"] > 0);
        Assert.Equal(3, last.Lines[0]["adapted"]["mechanisms"].AsArray().Count);
    }

    [Fact]
    public void Every_form_of_a_log_gives_the_model_of_the_clean_one()
    {
        var rows = Clicks
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Skip(1)
            .Select(line => line.Split(','))
            .ToList();
        string Table(string header, Func<string[], string> row) => $"{header}\n{string.Join('\n', rows.Select(row))}\n";
        string Pages(Func<IGrouping<string, string[]>, string> page) =>
            string.Join('\n', rows.GroupBy(cells => cells[0]).Select(page));
        static string List(IEnumerable<string[]> page, Func<string[], string> item) =>
            $"[{string.Join(", ", page.Select(item))}]";
        string[] forms =
        [
            Table("Clicks of May\r\n\r\nPage;Slot;Ad;Group;Click;Device", c =>
                $"{c[0]};{c[1]},0; {c[2]};{c[3]};{(c[4] == "1" ? "TRUE" : "FALSE")};phone"
            ) + "Total;;;;71;\n\n© Example",
            Table("sess_id,rank,doc_id,category,clicked", c =>
                $"{c[0]}.0,{int.Parse(c[1], null) - 1},{c[2]},{c[3]},{c[4]}"
            ),
            Table("page,slot,ad,group,click", c => $"{c[0]},{c[1]},{c[2]},{c[3]},{(c[4] == "1" ? "2" : "0")}"),
            Table("page,slot,ad,group,click", c => $"{c[0]},{c[1]},{c[2]},{c[3]},{(c[4] == "1" ? "1" : "NULL")}"),
            Table("page,slot,ad,group,event", c =>
                $"{c[0]},{c[1]},{c[2]},{c[3]},impression{(c[4] == "1" ? $"\n{c[0]},{c[1]},{c[2]},,click" : "")}"
            ),
            Table("page,slot,ad,group,click,impressions", c => $"{string.Join(',', c)},1"),
            Table("", c =>
                $$"""{"page":{{c[0]}},"slot":{{c[1]}},"ad":"{{c[2]}}","group":"{{c[3]}}"{{Click(c)}}}"""
            ),
            Pages(page =>
                $$"""{"page":{{page.Key}},"docs":{{List(page, c => $"\"{c[2]}\"")}},"""
                + $$""" "groups":{{List(page, c => $"\"{c[3]}\"")}},"clicks":{{List(page, c => c[4])}}}"""
            ),
            "page\tads\tgroups\tclicks\n"
                + Pages(page =>
                    $"{page.Key}\t{List(page, c => $"'{c[2]}'")}\t{List(page, c => c[3])}\t{List(page, c => c[4])}"
                ),
        ];
        static string Click(string[] cells) => cells[4] == "1" ? ",\"click\":true" : "";
        var clean = Fit(_folder.Write("clean.csv", Clicks));
        Assert.All(forms, form => Assert.Equal(clean, Fit(_folder.Write("form", form))));

        using (
            var file = new ParquetFileWriter(
                _folder["log.parquet"],
                [
                    new Column<long>("page"),
                    new Column<short?>("slot"),
                    new Column<string>("ad"),
                    new Column<string>("group"),
                    new Column<bool>("click"),
                    new Column<Half>("unused"),
                ]
            )
        )
        {
            foreach (var some in rows.Chunk(500))
            {
                using var group = file.AppendRowGroup();
                void Write<T>(Func<string[], T> value)
                {
                    using var column = group.NextColumn().LogicalWriter<T>();
                    column.WriteBatch(some.Select(value).ToArray());
                }

                Write(c => long.Parse(c[0], null));
                Write(c => (short?)short.Parse(c[1], null));
                Write(c => c[2]);
                Write(c => c[3]);
                Write(c => c[4] == "1");
                Write(_ => Half.One);
            }
        }

        Assert.Equal(clean, Fit(_folder["log.parquet"]));
        Assert.Equal(
            rows.Count + 1,
            Piped(File.ReadAllBytes(_folder["log.parquet"]), "predict", "-", "--model", _folder["model.json"])
                .Output.Count('\n')
        );

        var halves = rows.Chunk(601)
            .Select(
                (half, i) =>
                    _folder.Write(
                        $"half{i}.csv",
                        $"page,slot,ad,group,click\n{string.Join('\n', half.Select(c => string.Join(',', c)))}"
                    )
            );
        Assert.Equal(clean, Fit([.. halves]));
    }

    [Theory]
    [InlineData("page,slot,ad,click\n1,0,a,1\n1,1,b,0", 2, "count from 0")]
    [InlineData(
        "page,slot,ad,click\n1,1,a,0\n1,2,b,0\n1,1,a,1\n1,1,a,1",
        2,
        "line 4: a row that repeats a page, slot and ad is the same view, clicked if either is (2 rows in all)"
    )]
    [InlineData("page,slot,ad,click\n1,1,a,2\n1,2,b,0", 2, "counts as clicked once")]
    [InlineData("page,slot,ad,click,group\n1,1,a,1,tools\n2,1,a,0,garden", 2, "takes its last group")]
    [InlineData("page,slot,ad,click\n1,1,Shed,1\n2,1,shed,0", 2, "'Shed' and 'shed' look alike")]
    [InlineData("page,slot,ad,click\n1,1,a,1\n1,2,a,0", 2, "stands twice")]
    [InlineData("page,slot,ad,click\n1,1,Total,1\n1,2,[exact match],0\nTotal,,,1", 2, "line 4 is taken for totals")]
    [InlineData(
        "sess_id,rank,doc_id,clicked\n1,1,a,True",
        1,
        "taking 'sess_id' for page, 'rank' for slot and 'doc_id' for ad"
    )]
    public void What_has_one_sensible_reading_is_read_with_one_note(string log, int rows, string note)
    {
        var notes = new List<string>();
        Assert.Equal(rows, Read(log, new TableOptions { OnNote = notes.Add }).Rows);
        Assert.Contains(note, Assert.Single(notes));
    }

    [Theory]
    [InlineData(
        "page,slot,ad,click\nNaN,1,a,0\n#N/A,2,b,1\n1,1,a,1",
        "line 2: page is 'NaN', which is a missing value (2 rows in all)"
    )]
    [InlineData(
        "page,slot,ad,click\n1,1,1.2021E+17,0\n1,2,1.2021E+17,0",
        "stands twice on page '1', and its id looks rounded"
    )]
    [InlineData("page,slot,ad,click\n1,1,a,80", "needs an impressions column")]
    [InlineData("page,slot,ad,click\n1,1,a,0\n1,2,b,", "click is empty")]
    [InlineData("page,slot,ad,click\n1,1,a,0\n2,1,a,0\n3,0,a,0", "give --first-slot 0")]
    [InlineData("page,slot,ad,click,query\n1,1,a,0,x\n1,2,b,0,y", "two queries")]
    [InlineData("{\"ads\":[1,2],\"clicks\":[0]}", "'clicks' must be a list with an item for each")]
    [InlineData(
        "visit,rank,ad,tap\n1,1,a,0",
        "line 1: the columns page and click are missing; the header has 'visit', 'rank', 'ad' and 'tap'"
    )]
    public void Other_faults_stop_it_with_their_cause(string log, string cause) =>
        Assert.Contains(cause, Assert.Single(Assert.Throws<InvalidLogException>(() => Read(log)).Kinds).ToString());

    [Fact]
    public void A_skipped_row_takes_those_below_it_along_since_it_is_no_empty_slot()
    {
        var model = _folder.Write("model.json", """{"version":1,"slots":3}""");
        var call = Piped(
            "page,slot,ad,click\n1,1,a,0\n1,2,b,oops\n1,3,c,1\n2,1,a,0\n2,3,c,0",
            "predict",
            "-",
            "--model",
            model,
            "--skip-bad-rows"
        );
        Assert.Equal(
            "page,slot,ad,click,clickRate\n1,1,a,0,1\n1,2,b,oops,\n1,3,c,1,\n2,1,a,0,1\n2,3,c,0,1\n",
            call.Output
        );
        Assert.Contains("skipped 1 bad row, and 1 row below them", call.Error);
    }

    [Fact]
    public void Files_that_number_their_pages_alike_keep_them_apart() =>
        Assert.Equal(
            2,
            LogFiles
                .Read([
                    _folder.Write("1.csv", "page,slot,ad,click\n1,1,a,0"),
                    _folder.Write("2.csv", "page,slot,ad,click\n1,1,b,0"),
                ])
                .Pages
        );

    [Fact]
    public void Impressions_weigh_their_rows()
    {
        var model = JsonNode.Parse(Fit(Fixture("log-counts.csv"), "--type", "position"));
        Assert.InRange((double)model["ads"].AsArray().Single(ad => (string)ad["id"] == "a3")["quality"], 0.04, 0.07);

        var views = Enumerable
            .Range(0, 40)
            .Select(page => $"{page},1,a,{(page < 12 ? 1 : 0)}\n{page},2,b,{(page < 3 ? 1 : 0)}\n");
        var oneByOne = JsonNode.Parse(Fit(_folder.Write("views.csv", "page,slot,ad,click\n" + string.Concat(views))));
        var counted = JsonNode.Parse(
            Fit(_folder.Write("counts.csv", "page,slot,ad,click,impressions\n1,1,a,12,40\n1,2,b,3,40"))
        );
        Assert.All(["slots", "model", "ads"], part =>
            Assert.Equal(oneByOne[part].ToJsonString(), counted[part].ToJsonString())
        );
    }

    [Fact]
    public void Totals_without_pages_fit_position_only()
    {
        var totals = _folder.Write(
            "totals.csv",
            "ad,slot,impressions,clicks\na,1,\"1,000\",80\na,2,1000,40\nb,1,1000,50\nb,2,1000,25"
        );
        Assert.Contains("Externalities need pages", Command("fit", totals, "--out", _folder["model.json"]).Error);
        Assert.Equal(0.5, ModelFiles.Read(_folder["model.json"]).Slots[1], 0.02);
        Assert.Equal(1, Command("fit", totals, "--out", _folder["model.json"], "--type", "cascade").Exit);
    }

    [Fact]
    public void Slots_that_never_held_an_ad_are_named() =>
        Assert.Contains(
            "Slots 2 to 6 never held an ad",
            Piped("page,slot,ad,click\n1,1,a,0\n1,7,b,1", "fit", "-", "--out", _folder["model.json"]).Error
        );

    [Fact]
    public void Ids_that_a_data_frame_wrote_as_fractions_match_those_of_the_bids()
    {
        Fit(Fixture("log-float-ids.csv"));
        Assert.Equal(
            "103",
            (string)
                Piped("ad,bid\n100,1.1\n103,1", "run", "-", "--slots", "1", "--model", _folder["model.json"]).Lines[0][
                    "slots"
                ][0]["ad"]
        );
    }

    [Theory]
    [InlineData("run", "ad,bid\nx,1")]
    [InlineData("explain", "ad,bid\nx,1")]
    [InlineData("compare", "ad,bid\nx,1")]
    [InlineData("export", "ad,bid\nx,1")]
    [InlineData("predict", "page,slot,ad\n1,1,x")]
    public void Every_command_says_when_the_model_knows_none_of_the_ads(string command, string table)
    {
        var model = _folder.Write(
            "model.json",
            """{"version":1,"slots":1,"ads":[{"id":"a","quality":0.1}],"fallbacks":[{"quality":0.2}]}"""
        );
        Assert.Contains("knows none of the ads", Piped(table, command, "-", "--model", model).Error);
    }

    [Fact]
    public void Predict_takes_the_row_of_a_matrix_that_run_takes()
    {
        var model = _folder.Write(
            "model.json",
            """
            {"version":1,"slots":[1,1],"ads":[{"id":"a"},{"id":"a","query":"q"},{"id":"b"}],
             "model":{"type":"ad-ad","matrix":[[0,0,0.9],[0,0,0.5],[0.1,0.1,0]]}}
            """
        );
        Assert.EndsWith(
            "1,2,b,q,0.5\n2,1,a,,1\n2,2,b,,0.9\n",
            Piped("page,slot,ad,query\n1,1,a,q\n1,2,b,q\n2,1,a,\n2,2,b,", "predict", "-", "--model", model).Output
        );
    }

    [Fact]
    public void Predict_keeps_the_rows_in_their_order_with_all_their_columns()
    {
        var model = _folder.Write(
            "model.json",
            """
            {"version":1,"slots":[1,0.5],"model":{"type":"cascade"},"fallbacks":[{"quality":0.2,"continuation":0.5}]}
            """
        );
        Assert.Equal(
            new Call(0, "page,slot,ad,note,clickRate\n1,2,b,'=x,0.05\n2,1,b,\"y,z\",0.2\n1,1,a,,0.2\n", ""),
            Piped("page,slot,ad,note\n1,2,b,=x\n2,1,b,\"y,z\"\n1,1,a,", "predict", "-", "--model", model)
        );
        Assert.Contains("the model has 2 slots", Piped("page,slot,ad\n1,3,a", "predict", "-", "--model", model).Error);
    }

    [Fact]
    public void Each_kind_of_bad_row_is_named_and_the_old_model_is_kept()
    {
        var model = _folder.Write("model.json", "old");
        var call = Piped(
            "page,slot,ad,click\n1,1,a,0\n2,0,a,1\n2,1,b,-2\n2,x,b,1\n3,1,,1\n1,1,c,0\n4,1,a,0\n5,y,a,0",
            "fit",
            "-",
            "--out",
            model
        );
        Assert.Equal(
            [
                "line 3: slot must be from 1 to 100, not 0; if the top slot is 0, give --first-slot 0",
                "line 4: click must be 0 or more, not -2",
                "line 5: slot must be a whole number, not 'x' (2 rows in all)",
                "line 6: ad is empty",
                "line 7: page '1' has another ad in slot 1 on line 2 (2 rows in all)",
                "spillover: the log has 7 bad rows; --skip-bad-rows goes on without them",
            ],
            call.Error.Trim()
                .Split(Environment.NewLine)
                .Select(line => line.Replace("spillover: standard input, ", "", StringComparison.Ordinal))
        );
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
    public void A_damaged_parquet_file_gets_a_message() =>
        Assert.Contains(
            "not valid Parquet",
            Piped("PAR1 and no more", "fit", "-", "--out", _folder["model.json"]).Error
        );

    public void Dispose() => _folder.Dispose();

    private static ClickLog Read(string log, TableOptions options = null) =>
        LogFiles.Read(["-"], (options ?? new TableOptions()) with
        {
            StandardInput = new MemoryStream(System.Text.Encoding.UTF8.GetBytes(log)),
        });

    private string Fit(params string[] arguments)
    {
        var call = Command([
            "fit",
            .. arguments,
            "--out",
            _folder["model.json"],
            .. arguments.Contains("--type") ? [] : "--type ad-ad --window 1".Split(" "),
        ]);
        Assert.True(call.Exit == 0, call.Error);
        return File.ReadAllText(_folder["model.json"]);
    }
}
