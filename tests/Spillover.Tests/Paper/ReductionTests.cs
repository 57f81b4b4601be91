using CsCheck;
using Spillover.Synthetic;

namespace Spillover.Tests.Paper;

public class ReductionTests
{
    [Fact]
    public void Empty_rules_are_no_rules() =>
        Assert.Equal(
            0,
            Piped(
                """{"slots":2,"rules":{},"model":{"type":"ad-ad","emptySlot":"neutral"},"ads":[{"id":"a","bid":1}]}""",
                "generate",
                "no-reset",
                "-"
            ).Exit
        );

    private static readonly Gen<Graph> Graphs = Gen.Select(Gen.Int[3, 6], Gen.Int.Uniform, (count, seed) =>
    {
        var random = new Random(seed);
        var density = random.NextDouble() * 0.6;
        string[] vertices = [.. Enumerable.Range(0, count).Select(i => $"v{i}")];
        return new Graph(
            vertices,
            [
                .. vertices
                    .SelectMany(a => vertices.Select(b => (a, b)))
                    .Where(edge => edge.a != edge.b && random.NextDouble() < density),
            ]
        );
    });

    [Fact]
    public void The_best_slate_is_a_longest_path() => Graphs.Holds(150, graph =>
        {
            var outcome = Run(Generate(graph, "longest-path").Single());
            var path = Ads(outcome);
            Assert.All(path.Zip(path.Skip(1)), edge => Assert.Contains(edge, graph.Edges));
            Assert.Equal(
                Orders(graph.Vertices)
                    .Max(order => 1 + order.Zip(order.Skip(1)).TakeWhile(graph.Edges.Contains).Count()),
                path.Length
            );
            Assert.Equal(path.Length, outcome.Welfare);
        });

    [Fact]
    public void The_first_full_slate_is_a_tour_within_1_of_the_best() => Graphs.Holds(150, graph =>
        {
            var full = Generate(graph, "atsp").Select(Run).First(outcome => outcome.Welfare == graph.Vertices.Count);
            Assert.InRange(Cost(graph, Ads(full)) - Orders(graph.Vertices).Min(order => Cost(graph, order)), 0, 1);
        });

    [Fact]
    public void Spacers_stand_for_gaps() =>
        Auctions
            .Sized(0, 5, 1, 5, ClickModelType.AdAd)
            .Holds(200, auction =>
            {
                auction = auction with
                {
                    Model =
                        auction.Model.EmptySlot == EmptySlot.Resets
                            ? auction.Model with
                            {
                                Window = 1,
                            }
                            : auction.Model with
                            {
                                EmptySlot = EmptySlot.Neutral,
                            },
                };
                var made = AuctionJson.Parse(Piped(AuctionJson.Serialize(auction), "generate", "no-reset", "-").Output);
                var oracle = new Oracle(auction);
                Assert.Equal(EmptySlot.Blocks, made.Model.EmptySlot);
                Near(oracle.Best(), Run(made).Welfare);
                Near(oracle.Best(), oracle.Welfare(oracle.SlateOf(Run(made))));
            });

    [Fact]
    public void The_best_slate_with_small_factors_is_best_with_zeros() => Graphs.Holds(150, graph =>
        {
            var binary = Reductions.LongestPath(graph);
            binary = binary with { Model = binary.Model with { Window = 1 } };
            var (outcome, oracle) = (
                Run(AuctionJson.Parse(Piped(AuctionJson.Serialize(binary), "generate", "gamma-min", "-").Output)),
                new Oracle(binary)
            );
            Near(oracle.Best(), oracle.Welfare(oracle.SlateOf(outcome)));
            Assert.InRange(outcome.Welfare, oracle.Best(), 2 * oracle.Best() + 1e-9);
        });

    [Fact]
    public void A_workload_depends_on_its_seed_alone()
    {
        var call = Command("generate", "retail", "--count", "3", "--seed", "5");
        Assert.Equal([200, 200, 200], call.Lines.Select(line => line["ads"].AsArray().Count));
        Assert.Equal(call, Command("generate", "retail", "--count", "3", "--seed", "5"));
        Assert.NotEqual(
            call.Lines[0]["ads"].ToString(),
            Command("generate", "retail", "--seed", "6").Lines[0]["ads"].ToString()
        );
    }

    [Fact]
    public void A_bad_line_of_a_graph_is_named() =>
        Assert.Contains("line 2", Piped("a b\na b c", "generate", "atsp", "-").Error);

    internal static int Cost(Graph graph, string[] tour) =>
        tour.Zip([.. tour[1..], tour[0]]).Sum(edge => graph.Edges.Contains(edge) ? 1 : 2);

    internal static string[] Ads(Outcome outcome) => [.. outcome.Slots.Select(slot => slot.Ad).OfType<string>()];

    private static IEnumerable<Auction> Generate(Graph graph, string kind) =>
        Piped(
            string.Join('\n', graph.Vertices.Concat(graph.Edges.Select(edge => $"{edge.From} {edge.To}"))),
            "generate",
            kind,
            "-"
        )
            .Lines.Select(line => AuctionJson.Parse(line.ToJsonString()));

    private static IEnumerable<string[]> Orders(IReadOnlyList<string> items) =>
        items.Count == 0
            ?
            [
                [],
            ]
            : items.SelectMany(first => Orders([.. items.Except([first])]).Select(string[] (rest) => [first, .. rest]));
}
