using System.Globalization;

namespace Spillover.Verification;

/// <summary>A record that is being checked: what it claims, and what has been found so far.</summary>
internal sealed class Bill
{
    private readonly List<BillFault> _faults = [];

    public Bill(Page page, RecordedOutcome outcome)
    {
        Page = page;
        Outcome = outcome;
        Rules = new RuleBook(page);
        Slate = [.. Enumerable.Repeat(Page.Empty, page.Slots)];
        Prices = new decimal[page.Slots];
    }

    public Page Page { get; }

    public RuleBook Rules { get; }

    public RecordedOutcome Outcome { get; }

    /// <summary>As the outcome has it, once <see cref="PageCheck.SlateObeysRules"/> has read it.</summary>
    public int[] Slate { get; }

    /// <inheritdoc cref="Slate"/>
    public decimal[] Prices { get; }

    /// <inheritdoc cref="VerificationReport.Reason"/>
    public string? Reason { get; set; }

    public IEnumerable<int> SlotsWithAds => Enumerable.Range(0, Page.Slots).Where(slot => Slate[slot] != Page.Empty);

    /// <summary>While prices are pending, some or all of the ads have none yet.</summary>
    public IEnumerable<int> SlotsWithPrices =>
        SlotsWithAds.Where(slot => Outcome.Slots.Any(placed => placed.Slot == slot + 1 && placed.Price is not null));

    public double Score => Page.Score(Slate, Page.Values());

    public string? Allocator => (Outcome.Allocator ?? Page.Auction.Allocator?.Name)?.ToLowerInvariant();

    /// <summary>Whether its allocator takes the best of all the slates that have click rates.</summary>
    public bool TakesBest => Allocator is "exact" or "listed";

    public PricingRule? Pricing => Outcome.Pricing ?? Page.Auction.Pricing;

    public bool TimedOut => Outcome.TimedOut ?? false;

    public bool ClaimsOptimal => Outcome.Optimal ?? (TakesBest && !TimedOut);

    public static string Number(double number) => number.ToString("g10", CultureInfo.InvariantCulture);

    public static string Money(decimal amount) => amount.ToString("0.############", CultureInfo.InvariantCulture);

    public string Name(int item) => Wording.Quote(Page.IdOf(item));

    /// <summary>As in: 'a' in slot 1 and 'b' in slot 3.</summary>
    public string Describe(int[] slate)
    {
        var ads = slate.Index().Where(slot => slot.Item != Page.Empty).ToList();
        return ads.Count == 0 ? "no ads" : Wording.List(ads.Select(ad => $"{Name(ad.Item)} in slot {ad.Index + 1}"));
    }

    public void Add(BillFault fault) => _faults.Add(fault);

    public void Add(FaultKind kind, string message, string? ad = null) => Add(new BillFault(kind, message) { Ad = ad });

    public VerificationReport Report() => new(Page.Auction.Id, [.. _faults], Reason);
}
