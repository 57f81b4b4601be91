namespace Spillover.OpenRtb.Messages;

/// <summary>A checked bid request, as far as it bears on who wins and what they pay.</summary>
internal sealed record Request(string Id, string Currency, Dictionary<string, Imp> Imps, List<PodShape> Pods)
{
    public const string DefaultCurrency = "USD";

    public required BlockLists Blocks { get; init; }

    public CurrencyRates? Rates { get; init; }
}

/// <summary>The values of <c>at</c>.</summary>
internal enum AuctionType
{
    FirstPrice = 1,
    SecondPrice = 2,
    FixedPrice = 3,
}

/// <summary>The imps of one break.</summary>
internal sealed record PodShape(string? Id)
{
    public List<Imp> Imps { get; } = [];

    /// <summary>Null if none of its imps says.</summary>
    public Dedupe? Dedupe { get; set; }

    public Imp? DynamicPart => Imps.Find(imp => imp.IsDynamic);
}

/// <param name="Id">Its id.</param>
/// <param name="Index">Its place in the request.</param>
/// <param name="Pod">Its pod's place among the request's.</param>
internal sealed record Imp(string Id, int Index, int Pod)
{
    public required AuctionType Type { get; init; }

    public required Floors Floors { get; init; }

    /// <summary>Null unless it is for video or audio.</summary>
    public Lengths? Lengths { get; init; }

    public int? MostAds { get; init; }

    public int? Seconds { get; init; }

    public bool IsDynamic => MostAds is not null || Seconds is not null;

    public Places Places { get; init; }

    /// <summary>Null where any will do.</summary>
    public HashSet<int>? Protocols { get; init; }

    public HashSet<int>? BlockedAttributes { get; init; }

    public bool IsPrivate { get; init; }

    public required Dictionary<string, Deal> Deals { get; init; }
}

/// <param name="Type">Its own, or else the request's.</param>
/// <param name="Floors">Its own.</param>
/// <param name="Seats">Those that may use it; null for all.</param>
/// <param name="Domains">Likewise.</param>
internal sealed record Deal(AuctionType Type, Floors Floors, HashSet<string>? Seats, HashSet<string>? Domains);

/// <summary>The request's lists of what may and may not be shown. One that is not given is null.</summary>
internal sealed record BlockLists
{
    public HashSet<string>? AllowedSeats { get; init; }

    public HashSet<string>? BlockedSeats { get; init; }

    public HashSet<string>? BlockedDomains { get; init; }

    public HashSet<string>? AllowedCategories { get; init; }

    public HashSet<string>? BlockedCategories { get; init; }

    public HashSet<string>? BlockedApps { get; init; }

    public HashSet<string>? AllowedLanguages { get; init; }

    /// <summary>The taxonomy of the categories.</summary>
    public int Taxonomy { get; init; }
}
