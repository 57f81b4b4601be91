using System.Collections.Immutable;
using System.CommandLine;
using System.Globalization;

namespace Spillover.Cli.Commands;

/// <summary>An option for each of the <see cref="Rules"/>.</summary>
internal sealed class RuleOptions
{
    private readonly Option<long?> _perAdvertiser = Count(
        "--max-per-advertiser",
        "The most shown ads of one advertiser."
    );
    private readonly Option<long?> _perGroup = Count("--max-per-group", "The most shown ads of one group.");
    private readonly Option<long?> _perTag = Count("--max-per-tag", "The most shown ads that share a tag.");
    private readonly Option<long?> _groupDistance = Count(
        "--min-group-distance",
        "The fewest slots between ads of a group; 2 keeps them from being neighbours."
    );
    private readonly Option<long?> _adDistance = Count(
        "--min-ad-distance",
        "The fewest slots from one ad to the next; 2 keeps ads from being neighbours."
    );
    private readonly Option<long?> _ads = Count("--max-ads", "The most ads on the page.", least: 0);
    private readonly Option<decimal?> _duration = Options.Amount(
        "--max-duration",
        "The largest sum of the shown ads' durations."
    );
    private readonly Option<ImmutableArray<int>?> _adSlots = Options.Parsed(
        "--ad-slots",
        "The only slots that ads may take, as in 1,5,9,13.",
        "slots",
        ParseSlots,
        _ => "expected slots from 1 to 100, with commas between"
    );

    public Option[] All => [_perAdvertiser, _perGroup, _perTag, _groupDistance, _adDistance, _ads, _adSlots, _duration];

    /// <summary>The rules that were given, if any.</summary>
    public Rules? Read(ParseResult call)
    {
        var given = new Rules
        {
            MaxPerAdvertiser = (int?)call.GetValue(_perAdvertiser),
            MaxPerGroup = (int?)call.GetValue(_perGroup),
            MaxPerTag = (int?)call.GetValue(_perTag),
            MinGroupDistance = (int?)call.GetValue(_groupDistance),
            MinAdDistance = (int?)call.GetValue(_adDistance),
            MaxAds = (int?)call.GetValue(_ads),
            MaxDuration = call.GetValue(_duration),
            AdSlots = call.GetValue(_adSlots) ?? default,
        };
        return given == new Rules() ? null : given;
    }

    private static Option<long?> Count(string name, string description, int least = 1) =>
        Options.Whole(name, description, least, int.MaxValue);

    private static ImmutableArray<int>? ParseSlots(string text)
    {
        int[] slots =
        [
            .. text.Trim('[', ']')
                .Split(',')
                .Select(part => int.TryParse(part, CultureInfo.InvariantCulture, out var slot) ? slot : 0),
        ];
        return slots.All(slot => slot is >= 1 and <= Limits.Slots) ? [.. slots.Distinct()] : null;
    }
}
