using System.Collections.Immutable;
using Spillover.Allocation.Exact;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Relaxations;
using Spillover.Allocation.Exact.Sets;
using Spillover.Allocation.Exact.Solving;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Runtime;
using Spillover.Synthetic;

namespace Spillover.Tests.Exact;

/// <summary>
/// Both sides of each size at which the solver changes its method, at the usual effort. Each test shows that the method
/// did change, and has the verifier judge the bill.
/// </summary>
public class SwitchTests
{
    private static readonly Effort Usual = Effort.Usual;

    /// <summary>The last size of one method, and the first of the other.</summary>
    public static TheoryData<bool> IsPast => [false, true];

    [Theory]
    [MemberData(nameof(IsPast))]
    public void Classes_are_merged(bool isPast)
    {
        var groups = Usual.MostClasses + 4 * Usual.MoreClassesPerSlot + Step(isPast);

        Check(Grouped(groups, slots: 4), parts => Assert.Equal(isPast, parts.Candidates.HasMergedClasses));
    }

    [Theory]
    [MemberData(nameof(IsPast))]
    public void A_merged_class_mixes_groups(bool isPast)
    {
        var groups = Usual.MostClasses + 4 * Usual.MoreClassesPerSlot + Usual.MostMerged + Step(isPast);

        Check(Grouped(groups, slots: 4), parts => Assert.Equal(isPast, parts.Candidates.AdClasses < groups));
    }

    [Theory]
    [MemberData(nameof(IsPast))]
    public void Lines_are_sieved(bool isPast)
    {
        var auction = Grouped(Usual.SievedStride + Step(isPast), slots: 5, adsEach: 3);

        Check(auction, parts => Assert.Equal(isPast, parts.Candidates.Stride > Usual.SievedStride));
    }

    [Theory]
    [MemberData(nameof(IsPast))]
    public void A_window_of_two_gets_a_table_without_chords(bool isPast)
    {
        var auction = Grouped(groups: 4, Usual.TupleSlots + Step(isPast), adsEach: 4);

        Check(auction, parts => Assert.Equal(isPast, parts.Relaxations()(0) is TupleRelaxation));
    }

    [Theory]
    [MemberData(nameof(IsPast))]
    public void A_page_with_more_ads_gets_no_diagram(bool isPast)
    {
        var rules = new Rules { MaxAds = (int)(Usual.DiagramShare * 6) + Step(isPast) };
        var auction = Grouped(groups: 20, slots: 6, adsEach: 3) with { Rules = rules };

        Check(auction, parts => Assert.Equal(isPast, !parts.CountsAds));
    }

    /// <summary>The last ad's stand-ins are the last three that it is compared with.</summary>
    [Theory]
    [MemberData(nameof(IsPast))]
    public void The_shortlist_stops_comparing(bool isPast)
    {
        var count = Usual.MostCompared + Step(isPast);
        var rising = Workloads.Many(count, i => new Ad($"a{i}", 2000 - i) { Continuation = (i + 1.0) / count });
        var last = new Ad("last", 1) { Continuation = rising[^3].Continuation };
        var auction = new Auction
        {
            Slots = [0.9, 1],
            Ads = [.. rising, last],
            Model = new ClickModel { Type = ClickModelType.Cascade },
        };

        Check(auction, parts => Assert.Equal(count + Step(isPast), parts.Candidates.Count));
    }

    /// <summary>The first and the last ad have one length, and each ad between them has another.</summary>
    [Theory]
    [MemberData(nameof(IsPast))]
    public void A_chain_is_broken(bool isPast)
    {
        var reach = Usual.ChainReach + Step(isPast);
        var ads = Workloads.Many(reach + 1, i => new Ad($"a{i}", 100 - i) { Duration = i % reach == 0 ? 99 : 200 - i });
        var auction = Falling(slots: 3, ads) with { Rules = new Rules { MaxDuration = 450 } };

        Check(auction, parts => Assert.Equal(isPast ? Candidates.None : 0, parts.Candidates.Better[reach]));
    }

    /// <summary>The last two ads have one length: the last that is known, or the first that is not.</summary>
    [Theory]
    [MemberData(nameof(IsPast))]
    public void Equal_lengths_are_no_longer_recognised(bool isPast)
    {
        var lengths = Usual.KnownAmounts + Step(isPast);
        var ads = Workloads.Many(lengths + 1, i => new Ad($"a{i}", 50 - i)
        {
            Duration = 40 - Math.Min(i, lengths - 1),
        });
        var auction = Falling(slots: 4, ads) with { Rules = new Rules { MaxDuration = 110 } };

        Check(auction, parts => Assert.Equal(isPast, !parts.Problem.Usage.AreAlike(lengths - 1, lengths)));
    }

    /// <summary>With no work for the search over slots, flows take over wherever they may.</summary>
    [Theory]
    [InlineData(16, true)]
    [InlineData(17, true)]
    [InlineData(32, true)]
    [InlineData(33, false)]
    public void Flows_are_searched(int groups, bool isFlow)
    {
        var grouped = Grouped(groups, slots: 5, adsEach: 2);
        var auction = grouped with { Slots = [1, 1, 1, 1, 1], Model = grouped.Model with { Window = 1 } };
        var effort = new Effort
        {
            MainRounds = 0,
            FirstSearchWork = 0,
            NodesPerSlot = 0,
            BestFirstShare = 0,
            Progress = 0,
            TurnRounds = 3,
            Without = Device.Repairs,
        };

        var (outcome, solver) = WatchedSolver.Run(auction, effort, WatchedSolver.ByVerifier);

        AssertConfirmed(auction.WithOutcome(outcome));
        Assert.Equal(isFlow && Asserts, solver.CheckedBy.Contains(Part.Flows));
    }

    [Theory]
    [MemberData(nameof(IsPast))]
    public void Further_lists_of_slots_add_nothing_to_the_bound_on_sets(bool isPast)
    {
        var lists = Usual.MostSlotLists + Step(isPast);
        ImmutableArray<int> List(int bits) =>
            [.. Enumerable.Range(1, 5).Where(slot => ((bits >> (slot - 1)) & 1) == 1)];
        var ads = Workloads.Many(lists, i => new Ad($"a{i}", 50 - i) { Slots = List(i + 1) });
        var auction = new Auction { Slots = [1, 1, 1, 1, 1], Ads = ads };

        Check(auction, parts =>
        {
            var problem = new SetProblem(parts.Problem.Constraints, parts.Market.Ranking, Usual);
            Assert.IsType<SetSolver>(Plan.Usual.Start(parts.Market, parts.Solve.Deadline));
            Assert.Equal(isPast, problem.Capacities.Length < lists);
        });
    }

    /// <summary>Each tag is shared by two ads. The first 63 have a bit each, and all others share one.</summary>
    [Theory]
    [InlineData(63)]
    [InlineData(64)]
    [InlineData(65)]
    public void Tags_share_a_bit_in_the_search_over_sets(int tags)
    {
        var ads = Workloads.Many(tags, i => new Ad($"a{i}", 10 + i) { Tags = [$"t{i}", $"t{(i + 1) % tags}"] });
        var auction = new Auction
        {
            Slots = [1, 1, 1, 1],
            Ads = ads,
            Rules = new Rules { MaxPerTag = 1 },
        };

        Check(auction, parts =>
        {
            Assert.IsType<SetSolver>(Plan.Usual.Start(parts.Market, parts.Solve.Deadline));
            Assert.Equal(tags, parts.Problem.Usage.RowResources);
        });
    }

    private static int Step(bool isPast) => isPast ? 1 : 0;

    private static Auction Falling(int slots, ImmutableArray<Ad> ads) =>
        new() { Slots = Workloads.Decay(slots), Ads = ads };

    /// <summary>Each group has a few links of its own, and its ads have close bids, so that links decide.</summary>
    private static Auction Grouped(int groups, int slots, int adsEach = 1)
    {
        var draw = new Workloads((ulong)groups);
        var ads = Workloads.Many(groups * adsEach, i => new Ad($"a{i}", 1 + (decimal)draw.Uniform(0))
        {
            Group = $"g{i % groups}",
        });
        var links = Workloads.Many(3 * groups, i => new Link(
            $"g{i / 3}",
            $"g{(i / 3 + i % 3) % groups}",
            draw.Uniform(0.4)
        ));
        var model = new ClickModel
        {
            Type = ClickModelType.AdAd,
            Window = 2,
            Default = 0.55,
            Groups = links,
        };
        return Falling(slots, ads) with { Model = model };
    }

    private static void Check(Auction auction, Action<Parts> assertMethod)
    {
        using (var scratch = Scratch.Take())
        {
            var constraints = new ConstraintSet(Market.Compile(auction, scratch));
            assertMethod(new Parts(constraints, new Deadline(null, Cancellation), Plan.Usual));
        }

        AssertConfirmed(RecordOf(auction with { TimeLimit = TimeSpan.FromMinutes(5) }));
    }
}
