using Spillover.Runtime;

namespace Spillover.Analysis;

/// <summary>
/// One line through an owner's bids. A position on it is the bid of the one swept ad, or a factor on the bids of
/// several.
/// </summary>
internal sealed class Sweep(Auction auction, string owner, int[] owned, int[] swept, Deadline deadline)
{
    private const int MostRuns = 1500;
    private const decimal Finest = 0.000001m;

    private readonly SortedDictionary<decimal, Point> _points = [];
    private readonly Dictionary<string, decimal> _values = owned.ToDictionary(
        ad => auction.Ads[ad].Id,
        ad => auction.Ads[ad].Bid
    );

    public int Runs { get; private set; }

    public int Skipped { get; private set; }

    private Ad? Single => swept.Length == 1 ? auction.Ads[swept[0]] : null;

    public IEnumerable<Witness> Search(Outcome honest, double topValue)
    {
        var truth = Describe(Single?.Bid ?? 1, honest);
        _points[Single?.Bid ?? 1] = truth;
        foreach (var position in Grid(topValue))
            Try(position);

        // Breadth first, so that the runs are spread over all breakpoints.
        var stretches = new Queue<(decimal Low, decimal High)>(_points.Keys.Zip(_points.Keys.Skip(1)));
        while (stretches.TryDequeue(out var stretch))
        {
            var middle = Math.Round((stretch.Low + stretch.High) / 2, 6);
            if (
                _points[stretch.Low].Slate.SequenceEqual(_points[stretch.High].Slate)
                || stretch.High - stretch.Low <= Math.Max(Finest, stretch.Low * Finest)
                || !Try(middle)
            )
                continue;
            stretches.Enqueue((stretch.Low, middle));
            stretches.Enqueue((middle, stretch.High));
        }

        if (Single is not null && Fall() is { } fall)
            yield return fall;
        var lie = _points.Values.MaxBy(point => point.Trial.Utility - point.Error)!;
        if (lie.Trial.Utility - lie.Error > truth.Trial.Utility + truth.Error)
            yield return new Witness(WitnessKind.LiePays, owner, truth.Trial, lie.Trial);
    }

    /// <summary>
    /// Even steps up to twice the truth, and steps of √2 from far below to far above the strongest ad.
    /// </summary>
    private IEnumerable<decimal> Grid(double topValue)
    {
        var truth = (double)(Single?.Bid ?? 1);
        var reserve = Single is null ? 0 : Math.Min(Single.Reserve ?? auction.Reserve, Limits.Amount);
        var top = Single is null
            ? 1
            : Math.Max(Math.Max(truth, (double)reserve), Single.Quality == 0 ? 0 : Single.BidFor(topValue));
        var steps = Enumerable
            .Range(0, 17)
            .Select(i => truth * i / 8)
            .Concat(Enumerable.Range(-24, 35).Select(i => (top > 0 ? top : 1) * Math.Pow(2, i / 2.0)));
        return steps.Select(step => Math.Round((decimal)Math.Min(step, (double)Limits.Amount), 6)).Append(reserve);
    }

    /// <summary>
    /// Among slates tied within the tolerance any may be chosen, so a fall counts only if it is worth more than that.
    /// </summary>
    private Witness? Fall()
    {
        var points = _points.ToArray();
        var most = (Fall: 0.0, Nearness: 0m);
        var found = (Witness?)null;
        for (var i = 0; i < points.Length; i++)
        {
            foreach (var (bid, high) in points.AsSpan(i + 1))
            {
                var low = points[i].Value;
                var fall = low.Trial.ClickRate - high.Trial.ClickRate;
                var rise = bid - points[i].Key;
                var isPastRounding =
                    fall * (double)rise > 4e-9 * (low.Scale + high.Scale) && fall > 1e-9 * low.Trial.ClickRate;
                if (!isPastRounding || (fall, -rise).CompareTo(most) <= 0)
                    continue;
                most = (fall, -rise);
                found = new Witness(WitnessKind.ClickRateFell, owner, low.Trial, high.Trial);
            }
        }

        return found;
    }

    private bool Try(decimal position)
    {
        if (_points.ContainsKey(position) || Runs == MostRuns || deadline.Expired())
            return false;
        Runs++;
        var ads = auction.Ads.ToBuilder();
        foreach (var ad in swept)
            ads[ad] = ads[ad] with { Bid = Bid(ad, position) };
        try
        {
            if (
                Auctioneer.Run(auction with { Ads = ads.DrainToImmutable() }, deadline.Cancellation) is
                { TimedOut: false } outcome
            )
                return _points.TryAdd(position, Describe(position, outcome));
        }
        catch (InvalidAuctionException)
        {
            // A bid that makes an ad eligible can take the auction outside its allocator's conditions.
        }

        Skipped++;
        return false;
    }

    private decimal Bid(int ad, decimal position) =>
        Pricing.Money.WithoutTrailingZeros(
            Single is null ? Math.Min(auction.Ads[ad].Bid * position, Limits.Amount) : position
        );

    private Point Describe(decimal position, Outcome outcome)
    {
        var own = outcome.Slots.Where(slot => slot.Ad is not null && _values.ContainsKey(slot.Ad)).ToList();
        var trial = new Trial(
            [.. swept.Select(ad => (auction.Ads[ad].Id, Bid(ad, position)))],
            own.Where(slot => Single is null || slot.Ad == Single.Id).Sum(slot => slot.ClickRate),
            own.Sum(slot => slot.ClickRate * (double)(_values[slot.Ad!] - slot.Price))
        );
        var priceError = 1e-6 * own.Sum(slot => slot.ClickRate) + 4e-9 * Scale(outcome) * Math.Max(1, own.Count);
        return new Point(trial, [.. outcome.Slots.Select(slot => slot.Ad)], Scale(outcome), priceError);
    }

    /// <summary>
    /// The score in units of the owner's money. Ties and the errors of prices are in proportion to it.
    /// </summary>
    private double Scale(Outcome outcome) => outcome.Score / owned.Min(ad => auction.Ads[ad].Weight ?? 1);

    private sealed record Point(Trial Trial, string?[] Slate, double Scale, double Error);
}
