using System.Globalization;
using System.Text.RegularExpressions;

namespace Spillover.Tables.Columns;

/// <summary>A number and the signs or words beside it; or what is wrong with its cell.</summary>
internal readonly record struct CellNumber(decimal Value, string Unit = "", string? Fault = null);

/// <summary>
/// Numbers as a spreadsheet writes them. 1,234 could be about one or about a thousand, so it is read only where the
/// table's other numbers, or the user, settle which mark is the decimal one. Immutable.
/// </summary>
/// <param name="Separator">The table's, between its cells.</param>
/// <param name="GivenMark">The decimal mark, if the user gave it.</param>
internal sealed partial record CellNumbers(char Separator, char? GivenMark)
{
    private const int LongestNumber = 100;

    [Flags]
    private enum Marks
    {
        None = 0,
        DecimalPoint = 1,
        DecimalComma = 2,
        PointBetweenThousands = 4,
        CommaBetweenThousands = 8,
    }

    /// <summary>For numbers that a file stores as numbers.</summary>
    public static CellNumbers Stored { get; } = new(',', '.');

    private Marks Seen { get; init; }

    /// <summary>This, having learnt from a cell which marks the table uses.</summary>
    public CellNumbers Observe(string cell)
    {
        var mayTellMore = cell.Contains(',') || (cell.Contains('.') && !Seen.HasFlag(Marks.DecimalPoint));
        if (!mayTellMore || Match(cell) is not { } parts || Unclear().IsMatch(parts.Groups["digits"].ValueSpan))
            return this;
        var digits = parts.Groups["digits"].Value;
        if (!digits.AsSpan().ContainsAny(',', '.'))
            return this;
        var shown =
            MarkOf(digits) == '.'
                ? Marks.DecimalPoint | (digits.Contains(',') ? Marks.CommaBetweenThousands : Marks.None)
                : Marks.DecimalComma | (digits.Contains('.') ? Marks.PointBetweenThousands : Marks.None);
        return Seen.HasFlag(shown) ? this : this with { Seen = Seen | shown };
    }

    /// <summary>An amount, which may be small or large.</summary>
    public CellNumber ReadAmount(string cell) =>
        Read(cell, mark => (mark, Seen & (Marks.DecimalPoint | Marks.DecimalComma)) switch
            {
                (',', Marks.DecimalComma) => ',',
                (',', Marks.DecimalPoint) when Seen.HasFlag(Marks.CommaBetweenThousands) => '.',
                ('.', Marks.DecimalPoint) => '.',
                ('.', Marks.None) when Separator != ';' => '.',
                ('.', Marks.DecimalComma) when Seen.HasFlag(Marks.PointBetweenThousands) => ',',
                _ => null,
            });

    /// <summary>A share or a percentage, which is never in the thousands.</summary>
    public CellNumber ReadShare(string cell) => Read(cell, mark => mark);

    /// <summary>
    /// A whole number, in which three digits after a mark are thousands unless the separator speaks against that.
    /// </summary>
    public CellNumber ReadCount(string cell) => Read(cell, mark => (mark, Separator) switch
            {
                (',', not ';') or ('.', ',') => '.',
                ('.', ';') => ',',
                _ when !cell.EndsWith("000", StringComparison.Ordinal) => mark == '.' ? ',' : '.',
                _ => null,
            });

    private static Match? Match(string cell)
    {
        if (cell.Length > LongestNumber)
            return null;

        // East Asian keyboards type digits and marks in their full-width forms.
        var narrow = cell.AsSpan().ContainsAnyInRange('！', '～')
            ? string.Concat(cell.Select(TextEncodings.Narrow))
            : cell;
        return Parts().Match(narrow) is { Success: true } parts ? parts : null;
    }

    /// <summary>The last mark is the decimal one, unless it repeats.</summary>
    private static char MarkOf(string digits)
    {
        var last = digits.AsSpan().LastIndexOfAny(',', '.');
        if (last < 0)
            return '.';
        if (digits.IndexOf(digits[last]) == last)
            return digits[last];
        return digits[last] == '.' ? ',' : '.';
    }

    // Every loop is atomic, so that no cell makes it backtrack.
    [GeneratedRegex(
        """
            ^ \+? (?<minus>[-−])? (?>\s*) (?<unit>(?>\p{L}{0,3})\p{Sc} | (?>\p{L}{2,3})\.?)? (?>\s*) (?<minus>[-−])?
            (?<digits>[.,]?[0-9](?>(?:[0-9.,]|['’\s](?=[0-9]))*)) (?<exponent>[eE][-+]?(?>[0-9]+))?
            (?>\s*) (?<unit>[%‰] | (?>\p{L}{0,3})\p{Sc} | (?>\p{L}{1,12})\.?)? $
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Parts();

    [GeneratedRegex("^[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Unclear();

    [GeneratedRegex(@"^(?:[0-9]*|[1-9][0-9]{0,2}(?:[.,'’\s][0-9]{2,3})*[.,'’\s][0-9]{3})$")]
    private static partial Regex WholePart();

    /// <param name="cell">The text.</param>
    /// <param name="decimalMarkIf">
    /// Gets the one mark of a number like 1,234, and gives the decimal mark if that is sure.
    /// </param>
    private CellNumber Read(string cell, Func<char, char?> decimalMarkIf)
    {
        if (Match(cell) is not { } parts)
            return new CellNumber { Fault = $"must be a number, not {Wording.Quote(cell)}" };
        var digits = parts.Groups["digits"].Value;
        if ((GivenMark ?? (Unclear().IsMatch(digits) ? decimalMarkIf(digits[^4]) : MarkOf(digits))) is not { } mark)
        {
            var cause = $"{Wording.Quote(cell)} is ambiguous: '{digits[^4]}' could mark decimals or thousands";
            return new CellNumber
            {
                Fault = $"{cause}; write it without a thousands mark, or give --decimal point or --decimal comma",
            };
        }

        var halves = digits.Split(mark);
        var sign = parts.Groups["minus"].Success ? "-" : "";
        var whole = string.Concat(halves[0].Where(char.IsAsciiDigit));
        var plain = $"{sign}{whole}.{halves.ElementAtOrDefault(1)}{parts.Groups["exponent"]}";
        if (
            halves.Length <= 2
            && WholePart().IsMatch(halves[0])
            && decimal.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        )
            return new CellNumber(value, string.Join(' ', parts.Groups["unit"].Captures));
        var form = GivenMark is null || this == Stored ? "" : $" with '{mark}' before its decimals";
        return new CellNumber { Fault = $"must be a number{form}, not {Wording.Quote(cell)}" };
    }
}
