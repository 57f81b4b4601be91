using System.Collections.Immutable;
using Spillover.Synthetic;

namespace Spillover.Tests.Support;

/// <summary>
/// Wide auctions on few slots, shaped so that the best slate needs low-ranked ads. Random ones almost never are.
/// <para>
/// A few stars bid most, but lose their clicks below each other. A crowd ranks next. No two of it have the same links,
/// so the solver runs out of classes. Last come some spacers, which keep the stars apart, each a little differently.
/// </para>
/// </summary>
internal sealed class Planted
{
    private readonly Workloads _draw;
    private readonly ClickModelType _type;
    private readonly int _slots;

    private Planted(ulong seed)
    {
        _draw = new Workloads(seed);
        _type = Pick(ClickModelType.Cascade, ClickModelType.SlotAd, ClickModelType.AdAd, ClickModelType.AdAd);
        _slots = Pick(3, 4, 5, 5, 5, 5);
    }

    /// <summary>With a crowd of so many ads. From about 180 on, the spacers share merged classes.</summary>
    public static Auction Make(long seed, int index, int crowd = 200)
    {
        var planted = new Planted((ulong)((seed << 32) + index));
        return planted.Build(crowd) with { Id = $"planted-{seed}-{index}" };
    }

    private Auction Build(int crowd)
    {
        ImmutableArray<double>[] starLinks = [Links(0.05, 0.15), Links(0.05, 0.15)];
        var stars = Workloads.Many(Pick(3, 4, 5), i =>
        {
            var kind = Pick(0, 0, 1);
            return Ad($"s{i}", _draw.Uniform(25, 36), $"star{kind}", starLinks[kind]);
        });
        var spacers = Workloads.Many(Pick(3, 6), i =>
            Ad($"x{i}", _draw.Uniform(0.3, 1.9), $"spacer{i}", Links(0.97, 0.999))
        );

        // Each bids less than the one before, but lets more readers on, so none can stand in for another.
        var others = Workloads.Many(crowd, i =>
            Ad($"a{i}", 3 - (double)i / crowd, $"g{i}", Workloads.Many(_slots, _ => 0.15 + 0.2 * i / crowd))
        );
        var window = Pick<int?>(1, 1, 1, 2, null);
        var model = new ClickModel
        {
            Type = _type,
            Window = window,
            EmptySlot = window is null ? Pick(EmptySlot.Blocks, EmptySlot.Resets) : EmptySlot.Blocks,
        };
        var auction = new Auction
        {
            Slots = Workloads.Many(_slots, slot => _draw.Uniform(slot % 2 == 0 ? 0.96 : 0.1)),
            Ads = [.. stars, .. others, .. spacers],
            Model = _type == ClickModelType.AdAd ? WithFactors(model, stars, others, spacers) : model,
        };
        return Pick(false, false, false, true) ? auction with { Organic = [Result()] } : auction;
    }

    private T Pick<T>(params T[] choices) => choices[(int)(1000 * _draw.Uniform(0)) % choices.Length];

    private ImmutableArray<double> Links(double least, double most) =>
        Workloads.Many(_slots, _ => _draw.Uniform(least, most));

    private Ad Ad(string id, double bid, string group, ImmutableArray<double> links) =>
        new(id, Math.Round((decimal)bid, 4))
        {
            Group = _type == ClickModelType.AdAd ? group : null,
            Continuation = _type == ClickModelType.Cascade ? links[0] : null,
            SlotContinuation = _type == ClickModelType.SlotAd ? links : default,
        };

    private OrganicResult Result()
    {
        var item = Ad("o0", 0, "result", Links(0.2, 0.6));
        return new OrganicResult(item.Id)
        {
            Value = 1,
            Continuation = item.Continuation,
            SlotContinuation = item.SlotContinuation,
        };
    }

    /// <summary>The crowd's links differ by their groups, or for some by pairs.</summary>
    private ClickModel WithFactors(
        ClickModel model,
        ImmutableArray<Ad> stars,
        ImmutableArray<Ad> others,
        ImmutableArray<Ad> spacers
    )
    {
        var paired = Pick(0, others.Length / 2);
        var aroundSpacers =
            from star in stars.Select(ad => ad.Group!).Distinct()
            from spacer in spacers.Select(ad => ad.Group!)
            from link in (Link[])[new(star, spacer, _draw.Uniform(0.95)), new(spacer, star, _draw.Uniform(0.95))]
            select link;
        return model with
        {
            Default = _draw.Uniform(0.1, 0.2),
            Pairs = Workloads.Many(paired / 2, i => new Link(others[2 * i].Id, others[2 * i + 1].Id, 0.3)),
            Groups = [.. aroundSpacers, .. others[paired..].Select(ad => new Link(ad.Group!, ad.Group!, 0.05))],
        };
    }
}
