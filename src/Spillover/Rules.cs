using System.Collections.Immutable;
using System.Text.Json.Serialization;
using Spillover.Constraints;
using Spillover.Input;

namespace Spillover;

/// <summary>Limits on what a slate may show. A rule left null does not apply. Immutable.</summary>
[JsonConverter(typeof(AuctionJsonConverter))]
public sealed record Rules
{
    /// <summary>The most shown ads of one <see cref="Ad.Advertiser"/>, 1 or more.</summary>
    public int? MaxPerAdvertiser { get; init; }

    /// <summary>The most shown ads of one <see cref="Ad.Group"/>, 1 or more.</summary>
    public int? MaxPerGroup { get; init; }

    /// <summary>
    /// The fewest slots from one ad of a group to the next, 1 or more. With 2 they are never neighbours.
    /// </summary>
    public int? MinGroupDistance { get; init; }

    /// <summary>The largest sum of the shown ads' <see cref="Ad.Duration"/>, 0 or more.</summary>
    public decimal? MaxDuration { get; init; }

    /// <summary>The most shown ads that share any one of their <see cref="Ad.Tags"/>, 1 or more.</summary>
    public int? MaxPerTag { get; init; }

    /// <summary>The most ads on the page, 0 or more.</summary>
    public int? MaxAds { get; init; }

    /// <summary>The fewest slots from one ad to the next, 1 or more. With 2 they are never neighbours.</summary>
    public int? MinAdDistance { get; init; }

    /// <summary>
    /// The only slots that ads may take, counted from 1. Left as the default array, it does not apply.
    /// </summary>
    public ImmutableArray<int> AdSlots { get; init; }

    /// <summary>
    /// Whether an ad and the organic result of its id are shown only once between them. A shown ad then takes its
    /// result off the page, and no ad may stand below its own result.
    /// </summary>
    public bool? ShowOnce { get; init; }

    internal static Rule[] All { get; } =
    [
        new MaxPerAdvertiser(),
        new MaxPerGroup(),
        new MinGroupDistance(),
        new MaxDuration(),
        new MaxPerTag(),
        new MaxAds(),
        new MinAdDistance(),
        new AdSlots(),
        new OwnSlots(),
        new ShowOnce(),
    ];

    /// <summary>All the rules that there are.</summary>
    public static ImmutableArray<RuleField> Fields { get; } = [.. All.Select(rule => rule.Field).OfType<RuleField>()];

    /// <summary>These rules, and those of the others that these leave out.</summary>
    public Rules Over(Rules? others) =>
        others is null ? this : Fields.Aggregate(others, (own, field) => field.Override(this, own));

    /// <summary>The auction's rules, or null if nothing limits its slates. An ad's own slots are a rule too.</summary>
    internal static Rules? Of(Auction auction, NameIndex names) =>
        auction.Rules ?? (names.HasOwnSlots ? new Rules() : null);

    internal static bool AreNone(Rules? rules) =>
        rules is null || rules == new Rules() || rules == new Rules { ShowOnce = false };
}
