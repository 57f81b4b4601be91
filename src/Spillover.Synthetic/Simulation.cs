namespace Spillover.Synthetic;

/// <summary>A made-up market with a known click model, and logs and bids drawn from it.</summary>
public sealed class Simulation
{
    private const int Groups = 4;

    private readonly long _seed;

    /// <summary>Under neighbours, the slots stand in rows of two.</summary>
    public Simulation(ClickModelType type, int? window, int ads, int slots, long seed)
    {
        _seed = seed;
        var maker = new Workloads((ulong)seed);
        var model = new ClickModel { Type = type, Window = window };
        Truth = new ModelFile(
            Workloads.Decay(slots),
            type switch
            {
                ClickModelType.Neighbours => model with { Columns = 2, SameGroup = maker.Uniform(0.6, 0.8) },
                ClickModelType.AdAd => model with
                {
                    Groups = Workloads.Many(Groups * Groups, i => new Link(
                        $"g{i / Groups}",
                        $"g{i % Groups}",
                        i / Groups == i % Groups ? maker.Uniform(0.3, 0.6) : maker.Uniform(0.7)
                    )),
                },
                _ => model,
            },
            Workloads.Many(ads, i => new AdValues
            {
                Id = $"a{i}",
                Group = $"g{i % Groups}",
                Quality = maker.Uniform(0.05, 0.3),
                Continuation = type == ClickModelType.Cascade ? maker.Uniform(0.5) : null,
                SlotContinuation =
                    type == ClickModelType.SlotAd ? Workloads.Many(slots, _ => maker.Uniform(0.4)) : default,
            })
        );
    }

    public ModelFile Truth { get; }

    /// <summary>An auction with nothing but bids, as a log of bids would have it.</summary>
    public static Auction Bids(int ads, long seed, int index) =>
        new()
        {
            Id = $"bids-{seed}-{index}",
            Ads =
            [
                .. new Workloads(Hash.Of($"bids-{index}", (ulong)seed))
                    .Market(ads)
                    .Select(ad => ad with { Quality = null }),
            ],
        };

    /// <summary>Pages of ads in a random order, clicked at the rates that the engine gives them.</summary>
    public IEnumerable<(int Page, int Slot, AdValues Ad, bool Click)> Log(int pages)
    {
        var auction = Truth.Apply(Bids(Truth.Ads.Length, 0, 0));
        var dice = new Dice(Hash.Of("log", (ulong)_seed));
        int[] order = [.. Enumerable.Range(0, auction.Ads.Length)];
        var draws = new double[Math.Min(auction.Slots.Length, order.Length)];
        for (var page = 1; page <= pages; page++)
        {
            for (var slot = 0; slot < draws.Length; slot++)
            {
                var pick = slot + dice.Roll(order.Length - slot);
                (order[slot], order[pick]) = (order[pick], order[slot]);
                draws[slot] = dice.Unit();
            }

            var shown = Workloads.Many(draws.Length, slot => auction.Ads[order[slot]]);
            var rates = Auctioneer.Evaluate(auction with { Ads = shown }, [.. shown.Select(ad => ad.Id)]).ClickRates;
            for (var slot = 0; slot < draws.Length; slot++)
                yield return (page, slot + 1, Truth.Ads[order[slot]], draws[slot] < rates[slot]);
        }
    }
}
