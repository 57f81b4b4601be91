namespace Spillover.Synthetic;

/// <summary>What is true of some <see cref="Visitors"/>.</summary>
[Flags]
public enum Habits
{
    None = 0,

    /// <summary>Each visit is about a topic. Some topics get more clicks, and each draws its own bidders.</summary>
    Topics = 1,

    /// <summary>Each visitor wants one group, whose ads bid more often and are clicked more.</summary>
    Intent = 2,

    /// <summary>On a phone, attention falls faster down the page.</summary>
    Devices = 4,

    /// <summary>An ad right below one of its group loses 40% of its clicks.</summary>
    Rivals = 8,

    /// <summary>The better an ad, the fewer read on below it.</summary>
    Leaving = 16,

    /// <summary>A visitor clicks once at most, and the ads of a group share its clicks wherever they stand.</summary>
    OneChoice = 32,
}

/// <summary>
/// Made-up visitors who break the click models' assumptions: their pages differ in ways that no log shows. The rates
/// are worked out here and not by the engine, so they are the truth that a forecast is held to.
/// </summary>
public sealed record Visitors(long Seed, Habits Habits)
{
    private const int TopicCount = 16;

    public int Ads { get; init; } = 40;

    public int Groups { get; init; } = 5;

    public int Slots { get; init; } = 6;

    /// <summary>A visit's auction. It has bids and groups, and nothing about clicks.</summary>
    public Auction Bids(string visit)
    {
        var topic = TopicOf(visit);
        var dice = DiceFor($"bids {visit}");

        // The ads race, each at the pace at which it bids on such visits.
        var bidders = Enumerable.Range(0, Ads).OrderBy(ad => dice.Exponential() / Eagerness(ad, topic)).Take(2 * Slots);
        return new Auction
        {
            Id = visit,
            Ads = [.. bidders.Select(ad => new Ad($"a{ad}", BidOf(ad, dice)) { Group = GroupOf($"a{ad}") })],
        };
    }

    public string GroupOf(string ad) => $"g{NumberOf(ad) % Groups}";

    public bool HasAd(string ad) =>
        ad is ['a', ..] && int.TryParse(ad[1..], out var number) && number >= 0 && number < Ads;

    public string DeviceOf(string visit) => DiceFor($"device {visit}").Roll(2) == 0 ? "phone" : "desktop";

    /// <summary>An ad's chance of a click in the top slot on this visit.</summary>
    public double Quality(string visit, string ad)
    {
        var topic = TopicOf(visit);
        var usual = Has(Habits.Leaving | Habits.OneChoice) ? 0.2 : 0.1;
        var ofTopic = Has(Habits.Topics) ? Spread(0.5, 1, topic) : 1;
        var ofIntent =
            !Has(Habits.Intent) ? 1
            : IsWanted(NumberOf(ad), topic) ? 1.6
            : 0.8;
        return Math.Min(usual * Spread(0.4, 2, NumberOf(ad)) * ofTopic * ofIntent, 0.8);
    }

    /// <summary>The true click rate of each slot of a slate, in which null is an empty slot.</summary>
    public double[] Rates(string visit, IReadOnlyList<string?> slate)
    {
        var fall = Has(Habits.Devices) && DeviceOf(visit) == "phone" ? 0.7 : 0.85;
        var rates = new double[slate.Count];
        var stillReading = 1.0;
        foreach (var (slot, ad) in slate.Index().Where(slot => slot.Item is not null))
        {
            var quality = Quality(visit, ad!);
            var losesToRival = Has(Habits.Rivals) && slot > 0 && AreRivals(slate[slot - 1], ad);
            rates[slot] = quality * Math.Pow(fall, slot) * stillReading * (losesToRival ? 0.6 : 1);
            if (Has(Habits.Leaving))
                stillReading *= 1 - quality * (0.2 + 0.8 * DiceFor($"satisfies {ad}").Unit());
        }

        return Has(Habits.OneChoice) ? OneChoice(slate, rates) : rates;
    }

    public bool[] Clicks(string visit, IReadOnlyList<string?> slate)
    {
        var dice = DiceFor($"clicks {visit}");
        var rates = Rates(visit, slate);
        if (!Has(Habits.OneChoice))
            return Array.ConvertAll(rates, rate => dice.Unit() < rate);

        var draw = dice.Unit();
        var clicks = new bool[rates.Length];
        var above = 0.0;
        foreach (var (slot, rate) in rates.Index())
        {
            clicks[slot] = draw >= above && draw - above < rate;
            above += rate;
        }

        return clicks;
    }

    /// <summary>The log of a seller who ranks by bid × true quality, and explores a share of the pages.</summary>
    public IEnumerable<Page> Pages(double explore, double drop)
    {
        for (var number = 0; ; number++)
        {
            var bids = Bids($"past-{number}");
            var outcome = Auctioneer.Run(
                bids with
                {
                    Slots = [.. Enumerable.Repeat(1.0, Slots)],
                    Ads = [.. bids.Ads.Select(ad => ad with { Quality = Quality(bids.Id!, ad.Id) })],
                    Allocator = Allocator.Rank,
                    Explore = explore,
                    ExploreDrop = drop,
                }
            );
            string[] ads = [.. outcome.Slots.Select(slot => slot.Ad).OfType<string>()];
            yield return new Page(bids.Id!, ads, Clicks(bids.Id!, ads), outcome.Explored);
        }
    }

    /// <summary>The true change in welfare from rank's slates to exact's under a model, as a share.</summary>
    public double TrueGain(ModelFile model, IReadOnlyList<Auction> visits)
    {
        double Under(Allocator allocator) =>
            visits.Sum(visit => Welfare(visit, Auctioneer.Run(model.Apply(visit) with { Allocator = allocator })));
        return Under(Allocator.Exact) / Under(Allocator.Rank) - 1;
    }

    /// <summary>The true sum of click rate × bid.</summary>
    private double Welfare(Auction auction, Outcome outcome)
    {
        string?[] slate = [.. outcome.Slots.Select(slot => slot.Ad)];
        double BidOf(string? id) => (double)(auction.Ads.FirstOrDefault(ad => ad.Id == id)?.Bid ?? 0);
        return Rates(auction.Id!, slate).Zip(slate, (rate, ad) => rate * BidOf(ad)).Sum();
    }

    private static int NumberOf(string ad) =>
        int.Parse(ad.AsSpan(1), System.Globalization.CultureInfo.InvariantCulture);

    /// <summary>Each ad's pull is thinned by those of its group, and all compete with not clicking.</summary>
    private double[] OneChoice(IReadOnlyList<string?> slate, double[] pulls)
    {
        double OfGroup(string? ad) => pulls.Where((_, other) => AreRivals(slate[other], ad)).Sum();
        double[] thinned =
        [
            .. pulls.Select((pull, slot) => pull == 0 ? 0 : pull * Math.Sqrt(pull / OfGroup(slate[slot]))),
        ];
        return Array.ConvertAll(thinned, pull => pull / (1 + thinned.Sum()));
    }

    private bool Has(Habits some) => (Habits & some) != 0;

    private bool AreRivals(string? one, string? other) =>
        one is not null && other is not null && NumberOf(one) % Groups == NumberOf(other) % Groups;

    private int TopicOf(string visit) => DiceFor($"topic {visit}").Roll(TopicCount);

    private bool IsWanted(int ad, int topic) => ad % Groups == topic % Groups;

    private double Eagerness(int ad, int topic) =>
        (Has(Habits.Topics) ? Spread(1.5, 3, ad * TopicCount + topic) : 1)
        * (Has(Habits.Intent) && IsWanted(ad, topic) ? 4 : 1);

    private decimal BidOf(int ad, Dice dice) =>
        Math.Round((decimal)(Spread(0.3, 4, ad) * Math.Exp(0.3 * dice.Normal())), 2);

    /// <summary>A log-normal number that stays the same for one item of one kind.</summary>
    private double Spread(double deviation, int kind, int item) =>
        Math.Exp(deviation * new Dice(Hash.Mix(Hash.Mix((ulong)Seed) + (ulong)kind) + (ulong)item).Normal());

    private Dice DiceFor(string purpose) => new(Hash.Of(purpose, (ulong)Seed));

    /// <summary>A visit's ads from the top, and which were clicked.</summary>
    public sealed record Page(string Visit, string[] Ads, bool[] Clicks, bool Explored);
}
