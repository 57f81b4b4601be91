using System.Text.RegularExpressions;

namespace Spillover.Tables.Columns;

internal enum Measure
{
    Money,
    Share,
    Time,

    /// <summary>A plain number, which has no unit.</summary>
    Factor,
}

/// <summary>What a number is in.</summary>
/// <param name="Scale">
/// Turns it into whole money for a click or view, a share of 1, or seconds. Null if nothing says so.
/// </param>
/// <param name="Currency">A sign or a code, as it was written.</param>
/// <param name="IsPerThousand">Whether it is a price for a thousand views, which the scale includes.</param>
internal sealed record Unit(decimal? Scale = null, string? Currency = null, bool IsPerThousand = false)
{
    public static Unit None { get; } = new();
}

/// <summary>Reads the units that stand in a header, in a row below it, or beside a number.</summary>
internal static partial class Units
{
    private static readonly Dictionary<(Measure, string), decimal> Scales = new (
        Measure Measure,
        decimal Scale,
        string Words
    )[]
    {
        (Measure.Money, 0.000001m, "micros micro"),
        (Measure.Money, 0.001m, "millis"),
        (Measure.Money, 0.01m, "cents cent ct ¢ pence p"),
        (Measure.Share, 0.01m, "% percent pct"),
        (Measure.Share, 0.001m, "‰ permille"),
        (Measure.Share, 0.0001m, "bp bps"),
        (Measure.Share, 0.000001m, "ppm"),
        (Measure.Time, 1, "s sec secs second seconds sek"),
        (Measure.Time, 0.001m, "ms msec millis milliseconds"),
        (Measure.Time, 60, "min mins minute minutes"),
    }
        .SelectMany(row => row.Words.Split(' ').Select(word => KeyValuePair.Create((row.Measure, word), row.Scale)))
        .ToDictionary();

    // Words that a header may have beside its unit, and that change nothing.
    private static readonly string[] Neutral =
    [
        "in",
        "per",
        "a",
        "cpc",
        "cpv",
        "click",
        "view",
        "impression",
        "max",
        "optional",
        "required",
        "0-1",
        "0–1",
        "0..1",
        "share",
        "fraction",
        "probability",
        "ctr",
        "mm:ss",
        "hh:mm:ss",
        "m:ss",
        "h:mm:ss",
    ];

    public static string BeforeBrackets(string header) => header.Split('(', '[', '（')[0];

    /// <summary>As in bid_micros, bidMicros, "Bid in USD" and "CTR %".</summary>
    public static (string Stem, string Word)? SplitLastWord(string name) =>
        LastWord().Match(name.Trim()) is { Success: true } match
            ? (match.Groups["stem"].Value, match.Groups["word"].Value)
            : null;

    /// <summary>
    /// The last word of a name is a unit only if it can hardly be anything else: bid_top is not in Tongan paʻanga.
    /// </summary>
    public static Unit? OfSuffix(string word, Measure measure) =>
        Parse(word, measure) is { } unit
        && unit != Unit.None
        && (unit.Currency is null || !Currencies.IsAlsoAWord(word))
            ? unit
            : null;

    /// <summary>The unit that a header gives, or null if it has something in brackets that is no known unit.</summary>
    public static Unit? OfHeader(string header, Measure measure)
    {
        var name = BeforeBrackets(header).Trim();
        var suffix = SplitLastWord(name)?.Word ?? name;
        var signs = name.Where(letter => letter == '%' || Currencies.IsSign(letter));
        var words = OfSuffix(suffix, measure) is null ? string.Join(' ', signs) : suffix;
        return Parse($"{words} {header[BeforeBrackets(header).Length..]}", measure);
    }

    /// <summary>The unit that some words name together, or null if any is unknown or two disagree.</summary>
    public static Unit? Parse(string text, Measure measure)
    {
        var unit = Unit.None;
        foreach (
            var word in text.Split(
                [' ', ',', '/', '(', ')', '[', ']', '（', '）'],
                StringSplitOptions.RemoveEmptyEntries
            )
        )
        {
            var lower = word.TrimEnd('.').ToLowerInvariant();
            if (Scales.TryGetValue((measure, lower), out var scale) && (unit.Scale is null || unit.IsPerThousand))
                unit = unit with { Scale = scale * (unit.Scale ?? 1) };
            else if (measure == Measure.Money && lower is "cpm" or "ecpm" && !unit.IsPerThousand)
                unit = unit with { Scale = 0.001m * (unit.Scale ?? 1), IsPerThousand = true };
            else if (
                measure == Measure.Money
                && Currencies.IsKnown(word)
                && Currencies.Narrower(unit.Currency, word) is { } currency
            )
                unit = unit with { Currency = currency };
            else if (!Neutral.Contains(lower))
                return null;
        }

        return unit;
    }

    [GeneratedRegex(
        @"^(?<stem>.{1,100}?)(?:[\s_-]+(?:in[\s_-]+)?|(?<=\p{Ll})(?:In)?(?=\p{Lu}))(?<word>\p{Lu}?\p{Ll}+|\p{Lu}+|[%\p{Sc}])$"
    )]
    private static partial Regex LastWord();
}
