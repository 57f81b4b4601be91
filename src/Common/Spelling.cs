using System.Buffers;
using System.Collections.Frozen;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Spillover.Common;

/// <summary>
/// Names match exactly. This tells which different ones a person would take for the same, or for none.
/// </summary>
internal static class Spelling
{
    public const string RoundedId =
        "its id looks rounded, as a spreadsheet does to long numbers; export the column as text";

    private const ulong InEachOfFour = 0x0001_0001_0001_0001;

    // Differs from run to run, so that no input can be made to collide. No result depends on it.
    private static readonly ulong Seed = (ulong)Random.Shared.NextInt64();

    private static readonly SearchValues<char> Mantissa = SearchValues.Create("0123456789.,");

    // What databases, data frames and ad platforms write for a missing value.
    private static readonly FrozenSet<string>.AlternateLookup<ReadOnlySpan<char>> Placeholders = FrozenSet
        .Create(
            "NULL",
            "Null",
            "null",
            "(null)",
            "(NULL)",
            "<null>",
            "\\N",
            "NaN",
            "nan",
            "None",
            "NONE",
            "none",
            "(none)",
            "NA",
            "<NA>",
            "N/A",
            "n/a",
            "#N/A",
            "#NV",
            "NaT",
            "nil",
            "<nil>",
            "undefined",
            "(not set)",
            "(Not set)",
            "(Not Set)",
            "(not provided)",
            "(unknown)",
            "(blank)",
            "(empty)"
        )
        .GetAlternateLookup<ReadOnlySpan<char>>();

    // The runtime normalises text only where ICU is installed, and an outcome must be the same everywhere.
    private static readonly (char Accent, string Joined, string Bare)[] AccentedCapitals =
    [
        ('\u0300', "ÀÈÌÒÙ", "AEIOU"),
        ('\u0301', "ÁÉÍÓÚÝĆĹŃŔŚŹ", "AEIOUYCLNRSZ"),
        ('\u0302', "ÂÊÎÔÛĈĜĤĴŜŴŶ", "AEIOUCGHJSWY"),
        ('\u0303', "ÃÑÕĨŨ", "ANOIU"),
        ('\u0304', "ĀĒĪŌŪ", "AEIOU"),
        ('\u0306', "ĂĔĞĬŎŬЙ", "AEGIOUИ"),
        ('\u0307', "ĊĖĠİŻ", "CEGIZ"),
        ('\u0308', "ÄËÏÖÜŸЁЇ", "AEIOUYЕІ"),
        ('\u030A', "ÅŮ", "AU"),
        ('\u030B', "ŐŰ", "OU"),
        ('\u030C', "ČĎĚĽŇŘŠŤŽ", "CDELNRSTZ"),
        ('\u0326', "ȘȚ", "ST"),
        ('\u0327', "ÇĢĶĻŅŖŞŢ", "CGKLNRST"),
        ('\u0328', "ĄĘĮŲ", "AEIU"),
    ];

    private static readonly FrozenDictionary<char, string> Decomposed = AccentedCapitals
        .SelectMany(row => row.Joined.Zip(row.Bare, (joined, bare) => (joined, parts: $"{bare}{row.Accent}")))
        .ToFrozenDictionary(letter => letter.joined, letter => letter.parts);

    /// <summary>Whether a name is a word for a missing value, such as NULL.</summary>
    public static bool IsPlaceholder(ReadOnlySpan<char> name) => Placeholders.Contains(name);

    /// <summary>Whether a name is empty or only dashes, as reports write an empty cell.</summary>
    public static bool IsDashes(ReadOnlySpan<char> name) =>
        name.IsEmpty || (!char.IsAsciiLetterOrDigit(name[0]) && name.Trim(" -–—−").IsEmpty);

    /// <summary>
    /// Whether an id is written as 1.2021E+17, or has only zeros past the 15 digits that a spreadsheet keeps.
    /// </summary>
    public static bool LooksRounded(ReadOnlySpan<char> id)
    {
        if (id.Length > 17 && IsDigits(id))
            return !id[15..].ContainsAnyExcept('0');
        var exponent = id.IndexOf("E+", StringComparison.OrdinalIgnoreCase);
        return exponent > 0 && IsDigits(id[(exponent + 2)..]) && !id[..exponent].ContainsAnyExcept(Mantissa);
    }

    /// <summary>103 for 103.0, which is how a data frame writes ids in a column that has a gap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<char> WithoutZeroFraction(ReadOnlySpan<char> name) =>
        name is [.., '.' or '0', '0'] ? WholePart(name) : name;

    /// <summary>
    /// The same for names that differ only in letter case, width, spacing, invisible characters, a full stop at either
    /// end, how an accent is encoded, or the zeros around a whole number.
    /// </summary>
    public static string Look(string name)
    {
        var look = new StringBuilder(name.Length);
        foreach (var written in name)
        {
            var letter = Plain(written);
            var invisible = letter is '\u00AD' or (>= '\u200B' and <= '\u200F') or '\u2060' or '\uFEFF';
            if (invisible || (letter == ' ' && look is [.., ' ']))
                continue;
            if (Decomposed.TryGetValue(letter, out var parts))
                look.Append(parts);
            else
                look.Append(letter);
        }

        var trimmed = WithoutZeroFraction(look.ToString().AsSpan().Trim(" ."));
        return (IsDigits(trimmed) ? trimmed.TrimStart('0') : trimmed).ToString();
    }

    /// <summary>The sets of two or more names that have one <see cref="Look"/>, all in ordinal order.</summary>
    public static IEnumerable<string[]> LookAlikes(IEnumerable<string> distinctNames) =>
        distinctNames
            .GroupBy(Look)
            .Where(set => set.Count() > 1)
            .Select(set => set.Order(StringComparer.Ordinal).ToArray())
            .OrderBy(set => set[0], StringComparer.Ordinal);

    /// <summary>
    /// The same for names that have one <see cref="Look"/>. For most names it doesn't have to make that.
    /// </summary>
    public static ulong LookHash(string name)
    {
        var hash = CaselessHash(name, out var isVisibleAscii);
        var hasPlainLetters = isVisibleAscii || HasOnlyAsciiAndSingleSpaces(name);
        var hasPlainEnds =
            name is not ([' ' or '.' or '0', ..] or [.., ' ' or '.'])
            && WithoutZeroFraction(name).Length == name.Length;
        return hasPlainLetters && hasPlainEnds ? hash : CaselessHash(Look(name), out _);
    }

    /// <summary>
    /// Takes four characters at a time, and checks their range in the same pass. A pass of its own for that check
    /// slowed the rank allocator by a quarter.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong CaselessHash(ReadOnlySpan<char> text, out bool isVisibleAscii)
    {
        var lastLetters = 'a' * InEachOfFour;
        foreach (var letter in text[(text.Length & ~3)..])
            lastLetters = (lastLetters << 16) | letter;
        var hash = Mix(Seed + (ulong)text.Length, lastLetters);
        var outside = OutsideVisibleAscii(lastLetters);
        foreach (var fourLetters in MemoryMarshal.Cast<char, ulong>(text))
        {
            hash = Mix(hash, fourLetters);
            outside |= OutsideVisibleAscii(fourLetters);
        }

        isVisibleAscii = outside == 0;
        return hash ^ (hash >> 32);
    }

    /// <summary>Not 0 if any of four characters is past 127, or so small that subtracting '!' takes it there.</summary>
    private static ulong OutsideVisibleAscii(ulong letters) =>
        (letters | (letters - '!' * InEachOfFour)) & (0xFF80 * InEachOfFour);

    private static ulong Mix(ulong hash, ulong letters)
    {
        const ulong LowerCase = ('a' - 'A') * InEachOfFour;
        var product = (hash ^ (letters | LowerCase)) * 0x9E37_79B9_7F4A_7C15;
        return (product ^ (product >> 32)) * 0xBF58_476D_1CE4_E5B9;
    }

    private static bool HasOnlyAsciiAndSingleSpaces(ReadOnlySpan<char> name) =>
        !name.ContainsAnyExceptInRange(' ', '~') && !name.Contains("  ", StringComparison.Ordinal);

    private static ReadOnlySpan<char> WholePart(ReadOnlySpan<char> name) =>
        name.TrimEnd('0') is [.. var whole, '.'] && IsDigits(whole.TrimStart('-')) ? whole : name;

    private static bool IsDigits(ReadOnlySpan<char> text) => !text.IsEmpty && !text.ContainsAnyExceptInRange('0', '9');

    private static char Plain(char letter) =>
        letter switch
        {
            '‘' or '’' => '\'',
            '“' or '”' => '"',
            '‐' or '‑' or '–' or '—' or '−' => '-',
            _ when char.IsWhiteSpace(letter) => ' ',
            _ => char.ToUpperInvariant(TextEncodings.Narrow(letter)),
        };
}
