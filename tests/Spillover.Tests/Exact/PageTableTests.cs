using CsCheck;
using Spillover.Allocation.Exact;
using Spillover.Allocation.Exact.Model;
using Spillover.Synthetic;

namespace Spillover.Tests.Exact;

public class PageTableTests
{
    /// <summary>
    /// Pages that are small enough for exhaustive search, and have only the rules that a table knows.
    /// </summary>
    internal static Gen<Auction> Pages { get; } = Gen.Int.Uniform.Select(seed => Page(new Random(seed), 4, 6));

    [Fact]
    public void On_small_pages_the_slate_and_prices_are_those_of_exhaustive_search() =>
        Pages.Holds(400, auction =>
            OptimalityTests.AssertExact(auction, WatchedSolver.Run(auction, Plan.Usual).Outcome)
        );

    /// <summary>Their rows are longer than a vector. A diagram shares no code with a table.</summary>
    [Fact]
    public void On_longer_pages_they_are_those_that_a_diagram_gives() =>
        Gen.Int.Uniform.Select(seed => Page(new Random(seed), ads: 7, slots: 20))
            .Holds(100, auction =>
            {
                var withDiagram = Effort.Usual with { Without = Device.WindowPages | Device.CascadePages };
                var expected = Run(auction with { Allocator = withDiagram.Exact() });

                var outcome = Run(auction);

                Assert.False(expected.TimedOut || outcome.TimedOut);
                Near(expected.Score, outcome.Score);
                Assert.Equal(expected.Revenue, outcome.Revenue, tolerance: 1e-5);
            });

    private static Auction Page(Random random, int ads, int slots)
    {
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
        double Link() => Pick(1, 0.9 + 0.1 * random.NextDouble(), 0.5 + 0.5 * random.NextDouble(), random.NextDouble());
        string[] groups = ["g", "h", "k"];
        var isCascade = random.Next(2) == 0;
        var model = isCascade
            ? new ClickModel { Type = ClickModelType.Cascade }
            : new ClickModel
            {
                Type = ClickModelType.AdAd,
                Window = random.Next(1, 4),
                Groups = [.. groups.SelectMany(_ => groups, (above, below) => new Link(above, below, Link()))],
            };
        return new Auction
        {
            Slots = Workloads.Many(slots, slot => Math.Pow(0.9, slot) * (0.8 + 0.2 * random.NextDouble())),
            Ads = Workloads.Many(ads, i => new Ad($"a{i}", random.Next(1, 5000) / 1000m)
            {
                Group = Pick(groups),
                Continuation = isCascade ? Link() : null,
            }),
            Organic = Workloads.Many(Pick(slots, slots - 2, slots / 2), i => new OrganicResult($"o{i}")
            {
                Value = random.Next(3000) / 1000m,
                Group = Pick(groups),
                Continuation = isCascade ? Link() : null,
            }),
            Model = model with { EmptySlot = Pick(Enum.GetValues<EmptySlot>()) },
            Rules = new Rules
            {
                MaxAds = Pick<int?>(null, 2, 3),
                MinAdDistance = Pick<int?>(null, null, 2, 3),
                AdSlots = random.Next(4) > 0 ? default : [.. Enumerable.Range(1, slots).Where(_ => random.Next(2) > 0)],
            },
            TimeLimit = TimeSpan.FromMinutes(5),
        };
    }
}
