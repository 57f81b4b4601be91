using System.Globalization;
using System.Text.RegularExpressions;

namespace Spillover.Cli.Csv;

/// <summary>
/// Numbers as a spreadsheet writes them. 1,234 could be about one or about a thousand, so it is read only where the table's other
/// numbers, or the user, settle which mark is the decimal one.
/// </summary>
internal sealed partial class CellNumbers(char separator, char? decimalMark)
{
    private bool _commaDecimals, _pointDecimals, _commaThousands, _pointThousands;

    /// <summary>Learns from a cell which mark the table uses.</summary>
    public void Observe(string cell)
    {
        if (cell.AsSpan().IndexOfAny(',', '.') < 0 || Match(cell) is not { Success: true } parts || Unclear().IsMatch(parts.Groups["digits"].ValueSpan))
            return;
        var digits = parts.Groups["digits"].Value;
        var mark = MarkOf(digits);
        _commaDecimals |= mark == ',';
        _pointDecimals |= mark == '.';
        _commaThousands |= mark == '.' && digits.Contains(',', StringComparison.Ordinal);
        _pointThousands |= mark == ',' && digits.Contains('.', StringComparison.Ordinal);
    }

    /// <summary>What has been learnt so far, safe to use while this one learns on.</summary>
    public CellNumbers Snapshot() => (CellNumbers)MemberwiseClone();

    /// <summary>Returns what is wrong with the cell, or null. <paramref name="unit"/> is the sign or word beside the number.</summary>
    public string? Read(string cell, bool isShare, out decimal value, out string unit)
    {
        (value, unit) = (0, "");
        if (Match(cell) is not { Success: true } parts || parts.Groups["unit"].Captures.Count > 1)
            return $"must be a number, not {Wording.Quote(cell)}";
        (var digits, unit) = (parts.Groups["digits"].Value, parts.Groups["unit"].Value);
        var mark = decimalMark ?? (!Unclear().IsMatch(digits) ? MarkOf(digits) : isShare ? digits[^4] : Settle(digits[^4]));
        if (mark == default)
        {
            return $"{Wording.Quote(cell)} is ambiguous: '{digits[^4]}' could mark decimals or thousands; "
                + "write it without a thousands mark, or give --decimal point or --decimal comma";
        }

        var halves = digits.Split(mark);
        var plain = $"{string.Concat(halves[0].Where(char.IsAsciiDigit))}.{halves.ElementAtOrDefault(1)}{parts.Groups["exponent"].Value}";
        if (halves.Length > 2 || !Whole().IsMatch(halves[0]) || !decimal.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
            return $"must be a number{(decimalMark is null ? "" : $" with '{mark}' before its decimals")}, not {Wording.Quote(cell)}";
        value = parts.Groups["minus"].Success ? -value : value;
        return null;
    }

    /// <summary>East Asian keyboards type digits and marks in their full-width forms.</summary>
    private static Match Match(string cell) => Parts().Match(
        cell.AsSpan().ContainsAnyInRange('！', '～') ? string.Concat(cell.Select(TextEncodings.Narrow)) : cell);

    /// <summary>The last mark is the decimal one, unless it repeats.</summary>
    private static char MarkOf(string digits) => digits.AsSpan().LastIndexOfAny(',', '.') is not (>= 0 and var last) ? '.'
        : digits.IndexOf(digits[last], StringComparison.Ordinal) == last ? digits[last]
        : digits[last] == '.' ? ',' : '.';

    [GeneratedRegex(@"^\+?(?<minus>[-−])?\s*(?<unit>[A-Z]{0,2}\p{Sc}|[A-Z]{3}|kr\.?|Fr\.)?\s*(?<minus>[-−])?(?<digits>[.,]?[0-9](?:[0-9.,'’\s]*[0-9])?[.,]?)(?<exponent>[eE][-+]?[0-9]+)?\s*(?<unit>%|[A-Z]{0,2}\p{Sc}|[A-Z]{3}|kr\.?|zł|Kč|s|sec)?$")]
    private static partial Regex Parts();

    [GeneratedRegex("^[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Unclear();

    [GeneratedRegex(@"^(?:[0-9]*|[1-9][0-9]{0,2}(?:[.,'’\s][0-9]{2,3})*[.,'’\s][0-9]{3})$")]
    private static partial Regex Whole();

    private char Settle(char mark) => (mark, _commaDecimals, _pointDecimals) switch
    {
        (',', true, false) => ',',
        (',', false, true) when _commaThousands => '.',
        ('.', false, _) when _pointDecimals || separator != ';' => '.',
        ('.', true, false) when _pointThousands => ',',
        _ => default,
    };
}
