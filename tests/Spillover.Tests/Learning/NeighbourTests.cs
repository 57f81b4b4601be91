using Spillover.Learning;
using Spillover.Synthetic;
using static Spillover.Tests.Learning.MadeUp;

namespace Spillover.Tests.Learning;

public class NeighbourTests
{
    private static readonly FitOptions OfGrid = new() { Type = ClickModelType.Neighbours, Columns = 2 };

    [Fact]
    public void The_strength_of_each_direction_and_a_factor_that_helps_are_found()
    {
        var truth = new ClickModel
        {
            Type = ClickModelType.Neighbours,
            Columns = 2,
            Reach = [new(0, -1), new(0, 1), new(-1, 0, 0.5)],
            SameGroup = 0.5,
            Groups = [new("g0", "g1", 1.5)],
        };

        var result = Fit(Log(truth, pages: 12_000, seed: 1), OfGrid);

        var model = result.Model.Model;
        double Factor(string from, string to) =>
            model.Groups.Single(link => (link.Above, link.Below) == (from, to)).Factor;
        Assert.Equal(Conclusion.Help, result.Conclusion);
        Assert.All(model.Reach.Zip([0.5, 0, 1, 1]), step => Assert.Equal(step.Second, step.First.Strength, 0.2));
        Assert.Equal(0.5, Factor("g2", "g2") / Factor("g1", "g2"), 0.1);
        Assert.Equal(1.5, Factor("g0", "g1") / Factor("g2", "g1"), 0.2);
        Assert.StartsWith("{\"version\":3,", result.Model.Serialize());
        Assert.Contains("neighbours, in 2 columns. A neighbour's strength is", result.Verdict);
    }

    /// <summary>Rivals matter here only by being on the page, which is no effect of neighbours.</summary>
    [Theory]
    [InlineData(1.0)]
    [InlineData(0.7)]
    public void Without_such_an_effect_it_is_not_called_a_help(double rivalAnywhere)
    {
        var all =
            from rows in Enumerable.Range(-2, 5)
            from columns in Enumerable.Range(-1, 3)
            select new GridStep(rows, columns);
        var truth = new ClickModel
        {
            Type = ClickModelType.Neighbours,
            Columns = 2,
            Reach = [.. all.Where(step => step != new GridStep(0, 0))],
            SameGroup = rivalAnywhere,
        };
        for (var seed = 0; seed < Property.Scale; seed++)
            Assert.NotEqual(Conclusion.Help, Fit(Log(truth, pages: 6000, seed), OfGrid).Conclusion);
    }

    [Fact]
    public void It_is_chosen_among_all_models_only_when_the_columns_are_given()
    {
        Property.IsLongRun();
        var log = Log(
            new ClickModel
            {
                Type = ClickModelType.Neighbours,
                Columns = 2,
                SameGroup = 0.6,
            },
            6000,
            seed: 2
        );
        Assert.Equal(2, Fit(log, new FitOptions { Columns = 2 }).Chosen.Columns);
        Assert.DoesNotContain(Fit(log).Candidates, candidate => candidate.Type == ClickModelType.Neighbours);
    }

    [Fact]
    public void A_prediction_has_the_effects_of_every_side()
    {
        var file = ModelFile.Parse(
            """
            {"version":3,"slots":[1,1,1,1],"fallbacks":[{"quality":0.1}],"model":{"type":"neighbours","columns":2,
             "groups":[{"from":"y","to":"x","factor":0.5},{"from":"x","to":"y","factor":2}]}}
            """u8
        );
        var builder = new ClickLogBuilder();
        foreach (var (slot, group) in ((string[])["x", "z", "y", "z"]).Index())
            builder.AddRow(new("page", slot + 1, $"a{slot}", false) { Group = group });

        Assert.Equal([0.05, 0.1, 0.2, 0.1], builder.Build().Predict(file));
    }

    [Fact]
    public void A_row_and_a_column_stand_for_a_slot_only_when_a_flag_names_them()
    {
        using var folder = new Folder();
        var rows = Command("generate", "clicks", "--type", "neighbours", "--pages", "40")
            .Output.Split('\n')
            .Skip(1)
            .SkipLast(1);
        var cells = rows.Select(row => row.Trim().Split(','))
            .Select(row => (Row: row, Slot: int.Parse(row[1], null) - 1))
            .ToList();
        string Table(string name, string header, Func<int, string> place) =>
            folder.Write(
                name,
                $"page,ad,click,{header}\n"
                    + string.Concat(
                        cells.Select(each => $"{each.Row[0]},{each.Row[2]},{each.Row[4]},{place(each.Slot)}\n")
                    )
            );
        string Fitted(string log, params string[] flags)
        {
            var call = Command(["fit", log, "--type", "neighbours", "--out", folder["m.json"], .. flags]);
            return call.Exit == 0 ? File.ReadAllText(folder["m.json"]) : call.Error;
        }

        string[] named = ["--column", "row=y", "--column", "column=x"];
        var bySlot = Fitted(Table("slots.csv", "slot,row", slot => $"{slot + 1},9"), "--columns", "2");
        var fromOne = Table("one.csv", "y,x", slot => $"{slot / 2 + 1},{slot % 2 + 1}");
        var fromZero = Table("zero.csv", "y,x", slot => $"{slot / 2},{slot % 2}");

        Assert.StartsWith("{\"version\":3", bySlot);
        Assert.Equal(bySlot, Fitted(fromOne, [.. named, "--columns", "2"]));
        Assert.Equal(bySlot, Fitted(fromZero, [.. named, "--columns", "2", "--first-slot", "0"]));
        Assert.Contains(
            "--first-slot 0 counts rows and columns from 0",
            Fitted(fromZero, [.. named, "--columns", "2"])
        );
        Assert.Contains(
            "column must be a whole number from 1 to 1, not '2'",
            Fitted(fromOne, [.. named, "--columns", "1"])
        );
        Assert.Contains("need the grid's width", Fitted(fromOne, named));
        Assert.Equal(0, Command(["predict", fromOne, "--model", folder["m.json"], .. named]).Exit);
    }

    /// <summary>Six of twelve ads in a random order, clicked at the oracle's rates.</summary>
    private static ClickLog Log(ClickModel truth, int pages, int seed)
    {
        var random = new Random(seed);
        var ads = Workloads.Many(12, i => new Ad($"a{i}", 1) { Quality = 0.2 + 0.01 * i, Group = $"g{i % 3}" });
        var oracle = new Oracle(new Auction
        {
            Slots = Workloads.Decay(6),
            Ads = ads,
            Model = truth,
        });
        var builder = new ClickLogBuilder();
        for (var page = 0; page < pages; page++)
        {
            int[] slate = [.. Enumerable.Range(0, ads.Length).OrderBy(_ => random.Next()).Take(6)];
            foreach (var (slot, ad) in slate.Index())
            {
                var isClicked = random.NextDouble() < oracle.Rate(slate, slot);
                builder.AddRow(new($"{page}", slot + 1, ads[ad].Id, isClicked) { Group = ads[ad].Group });
            }
        }

        return builder.Build();
    }
}
