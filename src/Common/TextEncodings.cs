using System.Text;
using System.Text.Unicode;

namespace Spillover.Common;

/// <summary>Tells how text was saved.</summary>
internal static class TextEncodings
{
    /// <summary>What bytes that aren't UTF-8 are taken for, unless the user says otherwise.</summary>
    public static Encoding Windows1252 => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>The encoding of a name such as windows-1250, utf-16 or latin1; null if there is none.</summary>
    public static Encoding? Named(string name)
    {
        try
        {
            var utf8 = name.Equals("utf8", StringComparison.OrdinalIgnoreCase);
            return utf8
                ? Encoding.UTF8
                : CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>The ASCII character of which this is the full-width form, or else itself.</summary>
    public static char Narrow(char letter) => letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter;

    /// <summary>
    /// UTF-16 or UTF-32, by the byte-order mark or the zero bytes at the start; null for UTF-8 or a code page.
    /// </summary>
    public static Encoding? Wide(ReadOnlySpan<byte> start, out int markLength)
    {
        (var encoding, markLength) = start switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (null, 3),
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            [not 0, 0, not 0, 0, ..] => (Encoding.Unicode, 0),
            [0, not 0, 0, not 0, ..] => (Encoding.BigEndianUnicode, 0),
            _ => ((Encoding?)null, 0),
        };
        return encoding;
    }

    /// <summary>A whole text as UTF-8 without a byte-order mark.</summary>
    public static ReadOnlySpan<byte> ToUtf8(ReadOnlySpan<byte> text)
    {
        var encoding = Wide(text, out var markLength);
        text = text[markLength..];
        return encoding is null && Utf8.IsValid(text)
            ? text
            : Encoding.UTF8.GetBytes((encoding ?? Windows1252).GetString(text));
    }
}
