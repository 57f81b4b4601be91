using Spillover.Compilation;
using Spillover.Pricing;
using Spillover.Runtime;

namespace Spillover.Analysis.Bidders;

/// <summary>
/// Runs a sample of auctions at other bids. It counts its work in the solver's steps, and reads no clock, so whatever
/// stops on that work stops at the same place on any machine.
/// </summary>
internal sealed class Trials
{
    // The steps for each second of AdaptOptions.TimeLimit, and those of a run apart from the solver's.
    private const double StepsOfSecond = 5e8;
    private const int StepsOfRun = 10_000;
    private const int StepsOfAd = 200;

    private const int AuctionsToProbe = 50;
    private const int LeastAuctions = 100;

    private readonly ParallelOptions _parallel;
    private readonly Action<double>? _onProgress;

    // By mechanism and auction, as far as they were asked for.
    private readonly Dictionary<Mechanism, List<Outcome?>> _atLoggedBids = [];
    private readonly Dictionary<Mechanism, double> _stepsOfRun = [];
    private long _steps;

    public Trials(List<Auction> auctions, AdaptOptions options, CancellationToken cancellation)
    {
        var numbers = new OrderedDictionary<OwnerName, int>();
        int NumberOf(OwnerName owner)
        {
            numbers.TryAdd(owner, numbers.Count);
            return numbers[owner];
        }

        _parallel = new ParallelOptions { MaxDegreeOfParallelism = options.Threads, CancellationToken = cancellation };
        _onProgress = options.OnProgress;
        Allowance = StepsOfSecond * options.TimeLimit.TotalSeconds;
        Auctions = [.. auctions.Select(auction => new Entrants(auction, NumberOf))];
        Owners = [.. numbers.Keys];
    }

    /// <summary>In a random order, so that any first part is a sample too.</summary>
    public Entrants[] Auctions { get; }

    /// <summary>By number.</summary>
    public OwnerName[] Owners { get; }

    /// <summary>About the steps that all the work may take.</summary>
    public double Allowance { get; }

    public double MeanSlots => Auctions.Select(each => each.Auction.Slots.Length).DefaultIfEmpty().Average();

    /// <summary>The factors of the logged bids, in a new array.</summary>
    public double[] Ones() => [.. Owners.Select(_ => 1.0)];

    /// <summary>Tells, whenever it is called, whether a share of the allowance has been used since now.</summary>
    public Func<bool> Allow(double share)
    {
        var end = _steps + share * Allowance;
        return () => _steps > end;
    }

    /// <summary>How many auctions of so many steps each a share of the allowance pays for.</summary>
    public int Affordable(double share, double stepsOfAuction) =>
        (int)Math.Min(Auctions.Length, Math.Max(LeastAuctions, share * Allowance / stepsOfAuction));

    /// <summary>The mean of a few auctions.</summary>
    public double StepsOfRunUnder(Mechanism mechanism)
    {
        if (_stepsOfRun.TryGetValue(mechanism.Runnable, out var known))
            return known;

        var before = _steps;
        var count = Math.Min(Auctions.Length, AuctionsToProbe);
        ForEach(count, index => Run(Auctions[index].Auction, mechanism.Runnable));
        var mean = (_steps - before) / Math.Max(count, 1.0);
        _stepsOfRun[mechanism.Runnable] = mean;
        return mean;
    }

    public T[] ForEach<T>(int count, Func<int, T> work)
    {
        var results = new T[count];
        Parallel.For(0, count, _parallel, index => results[index] = work(index));
        _onProgress?.Invoke(Math.Min(_steps / (Allowance + 1), 0.99));
        return results;
    }

    /// <summary>Those of the first auctions; null where the mechanism refuses one at these bids.</summary>
    public Outcome?[] Outcomes(int count, Mechanism mechanism, double[] factors)
    {
        if (factors.All(factor => factor == 1))
            return AtLoggedBids(count, mechanism);
        if (!mechanism.IsLogged)
            return ForEach(count, index => Run(Auctions[index].Scaled(factors), mechanism));

        var logged = AtLoggedBids(count, mechanism);
        var from = AtLoggedBids(count, Mechanism.Rank);
        var to = Outcomes(count, Mechanism.Rank, factors);
        return [.. to.Select((ranked, i) => ranked is null ? null : logged[i]! with { Reaction = (from[i]!, ranked) })];
    }

    /// <summary>By owner, what it gets in the first auctions.</summary>
    public Gain[] Gains(int count, Mechanism mechanism, double[] factors)
    {
        var gains = new Gain[Owners.Length];
        foreach (var (auction, outcome) in Auctions.Zip(Outcomes(count, mechanism, factors)))
        {
            foreach (var (owner, gain) in auction.Gains(outcome))
                gains[owner] += gain;
        }

        return gains;
    }

    /// <summary>Null if the mechanism refuses the auction at these bids.</summary>
    public Outcome? Run(Auction auction, Mechanism mechanism, int? onlyOwnerOf = null)
    {
        var deadline = new Deadline(auction.TimeLimit, _parallel.CancellationToken);
        try
        {
            using var scratch = Scratch.Take();
            var market = Market.Compile(mechanism.Apply(auction), scratch);
            return Auctioneer.RunCompiled(market, deadline, new RunHooks(OnlyOwnerOf: onlyOwnerOf));
        }
        catch (InvalidAuctionException)
        {
            return null;
        }
        finally
        {
            Interlocked.Add(ref _steps, deadline.Steps + StepsOfRun + StepsOfAd * auction.Ads.Length);
        }
    }

    private Outcome?[] AtLoggedBids(int count, Mechanism mechanism)
    {
        _atLoggedBids.TryAdd(mechanism, []);
        var known = _atLoggedBids[mechanism];
        var ranked = mechanism.IsLogged ? AtLoggedBids(count, Mechanism.Rank) : null;
        Outcome? OutcomeOf(int index) =>
            ranked is null
                ? Run(Auctions[index].Auction, mechanism)
                : LogReplay.OutcomeOf(Auctions[index].Auction, ranked[index]!);

        var first = known.Count;
        known.AddRange(ForEach(Math.Max(count - first, 0), next => OutcomeOf(first + next)));
        return [.. known.Take(count)];
    }
}
