// The paper's reduction to weighted 3-set packing, for ad-ad without reset when every link is above 0.
//
// The page is cut into blocks of two slots. A set is a block with one or two ads, and weighs what they are worth there
// in their better order, as if no other block existed. Disjoint sets make a slate once its gaps are closed upwards. The
// best packing weighs at least the optimum, and links from other blocks leave each ad at least γmin^window of its
// weight.
//
// The packing comes from Berman's local search on squared weights (2000). Around one packed set, the centre, it looks
// for up to three disjoint sets whose squares exceed those of all that they would displace. Where there are none, the
// packing weighs at least half of the best. It counts a displaced set once for each newcomer that meets it; Berman's
// proof uses only the improvements that are found so. It runs until none is left, so the half holds with no ε.

using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Allocation.Paper;

internal sealed class SetPackingSolver : ISolver
{
    // Keeps rounding from passing for an improvement. It costs less than 10^-12 of the guarantee.
    private const double Clearly = 1 + 1e-12;
    private const int None = Market.Empty;

    private readonly Market _market;
    private readonly Deadline _deadline;
    private readonly int[] _ads;
    private readonly Set[] _packed;
    private readonly int[] _blockOf;

    public SetPackingSolver(Market market, Deadline deadline)
    {
        _market = market;
        _deadline = deadline;
        _ads = market.Ranking.ToArray();
        var pairs = (double)_ads.Length * _ads.Length;
        new Conditions(market)
            .AdAdWithoutReset()
            .FallingProminence()
            .NoRules()
            .Work(40 * pairs * market.Slots, 0)
            .Room(pairs / 2)
            .Check();
        var smallest = 1.0;
        for (var i = 0; i < _ads.Length && smallest > 0 && !deadline.Spend(10L * _ads.Length); i++)
            smallest = _ads.Aggregate(smallest, (least, below) =>
                below == _ads[i] ? least : Math.Min(least, market.Links.Between(0, _ads[i], below))
            );
        new Conditions(market)
            .Need(smallest > 0, "model", "a complete graph, in which every factor between eligible ads is above 0")
            .Check();
        Guarantee = 0.5 * Math.Pow(smallest, Math.Min(market.Links.Window, market.Slots - 1));
        _packed = [.. Enumerable.Range(0, (market.Slots + 1) / 2).Select(block => new Set(block, None, None, 0))];
        _blockOf = market.Scratch.Filled(market.Count, None);
    }

    public double? Guarantee { get; }

    public Solution Solve()
    {
        if (_ads.Length > 0)
            Pack(Make(0, _ads[0], None));

        // An empty block is a centre of weight 0, so this also adds the sets that displace nothing.
        for (var block = 0; block < _packed.Length && !_deadline.Struck; block++)
            Improve(_packed[block]);
        for (
            int block = 0, quiet = 0;
            quiet < _packed.Length && !_deadline.Struck;
            block = (block + 1) % _packed.Length
        )
            quiet = Improve(_packed[block]) ? 0 : quiet + 1;

        var slate = _market.EmptySlate();
        _packed.SelectMany(set => (int[])[set.Upper, set.Lower]).Where(ad => ad != None).ToArray().CopyTo(slate);
        return new Solution(slate, !_deadline.Struck);
    }

    private bool Improve(Set centre)
    {
        // Each newcomer is listed under the first thing that it shares with the centre. Empty stands for taking none.
        var byBlock = Newcomers(
            centre,
            Enumerable.Range(0, _ads.Length).SelectMany(i => SetsWith(centre.Block, _ads[i], i + 1))
        );
        var byUpper = Newcomers(centre, Elsewhere(centre, centre.Upper));
        var byLower = Newcomers(centre, Elsewhere(centre, centre.Lower).Where(set => !set.Has(centre.Upper)));
        var needed = centre.Weight * centre.Weight * Clearly;
        foreach (var (a, gainA) in byBlock.TakeWhile(first => first.Gain + byUpper[0].Gain + byLower[0].Gain > needed))
        {
            foreach (
                var (b, gainB) in byUpper.TakeWhile(second =>
                    gainA + second.Gain + byLower[0].Gain > needed && !_deadline.Spend(20)
                )
            )
            {
                foreach (
                    var (c, _) in a.Meets(b)
                        ? []
                        : byLower.TakeWhile(third => gainA + gainB + third.Gain > needed && !_deadline.Spend(20))
                )
                {
                    if (a.Meets(c) || b.Meets(c))
                        continue;
                    Array.ForEach([a, b, c], Pack);
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>
    /// The sets whose square exceeds those of all that they displace but the centre, by that gain, and then the empty
    /// set.
    /// </summary>
    private List<(Set Set, double Gain)> Newcomers(Set centre, IEnumerable<Set> sets)
    {
        return
        [
            .. sets.TakeWhile(_ => !_deadline.Spend(40))
                .Select(set => (set, Gain: Gain(set)))
                .Where(set => set.Gain > 0)
                .OrderByDescending(set => set.Gain),
            (Set.Empty, 0),
        ];

        double Gain(Set set)
        {
            int upper = _blockOf[set.Upper],
                lower = set.Lower == None ? None : _blockOf[set.Lower];
            var displaced =
                Square(set.Block)
                + (upper == set.Block ? 0 : Square(upper))
                + (lower == set.Block || lower == upper ? 0 : Square(lower));
            return set.Weight * set.Weight - displaced * Clearly;
        }

        double Square(int block) =>
            block == None || block == centre.Block ? 0 : _packed[block].Weight * _packed[block].Weight;
    }

    private IEnumerable<Set> Elsewhere(Set centre, int ad) =>
        ad == None
            ? []
            : Enumerable
                .Range(0, _packed.Length)
                .Where(block => block != centre.Block)
                .SelectMany(block => SetsWith(block, ad, 0));

    /// <summary>The ad alone in the block, and with each partner from a rank on if the block has two slots.</summary>
    private IEnumerable<Set> SetsWith(int block, int ad, int fromRank)
    {
        yield return Make(block, ad, None);
        for (var rank = fromRank; rank < _ads.Length && 2 * block + 1 < _market.Slots; rank++)
        {
            if (_ads[rank] == ad)
                continue;
            var one = Make(block, ad, _ads[rank]);
            var other = Make(block, _ads[rank], ad);
            yield return one.Weight >= other.Weight ? one : other;
        }
    }

    private Set Make(int block, int upper, int lower) =>
        new(
            block,
            upper,
            lower,
            _market.Prominence[2 * block] * _market.Values[upper]
                + (
                    lower == None
                        ? 0
                        : _market.Prominence[2 * block + 1]
                            * _market.Links.Between(0, upper, lower)
                            * _market.Values[lower]
                )
        );

    private void Pack(Set set)
    {
        for (var block = 0; block < _packed.Length; block++)
        {
            if (!_packed[block].Meets(set))
                continue;
            Mark(_packed[block], None);
            _packed[block] = Set.Empty with { Block = block };
        }

        if (set.Block != None)
            _packed[set.Block] = set;
        Mark(set, set.Block);
    }

    private void Mark(Set set, int block)
    {
        foreach (var ad in (ReadOnlySpan<int>)[set.Upper, set.Lower])
        {
            if (ad != None)
                _blockOf[ad] = block;
        }
    }

    private readonly record struct Set(int Block, int Upper, int Lower, double Weight)
    {
        public static Set Empty => new(None, None, None, 0);

        public bool Has(int ad) => ad != None && (ad == Upper || ad == Lower);

        public bool Meets(Set other) => (Block != None && Block == other.Block) || Has(other.Upper) || Has(other.Lower);
    }
}
