using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Spillover.OpenRtb.Reading;

/// <summary>
/// A JSON string or number, still as its bytes, since most markup is a loser's and is never needed. The default is
/// none.
/// </summary>
internal readonly partial struct RawText(ReadOnlyMemory<byte> token)
{
    /// <summary>
    /// Each text is decoded by itself, so that one bidder's code page harms no other's. Half of a character, as where
    /// markup was cut inside an emoji, becomes the replacement character.
    /// </summary>
    public string? Decode()
    {
        var bytes = token.Span;
        if (bytes.IsEmpty)
            return null;
        if (!Utf8.IsValid(bytes))
            bytes = Encoding.UTF8.GetBytes(TextEncodings.Windows1252.GetString(bytes));
        if (!bytes.Contains((byte)'\\'))
            return Encoding.UTF8.GetString(bytes[0] == '"' ? bytes[1..^1] : bytes);
        if (bytes.IndexOf("\\ud"u8) >= 0 || bytes.IndexOf("\\uD"u8) >= 0)
            bytes = Encoding.UTF8.GetBytes(Escapes().Replace(Encoding.UTF8.GetString(bytes), WholeOrReplaced));
        var json = new Utf8JsonReader(bytes);
        json.Read();
        return json.GetString();
    }

    private static string WholeOrReplaced(Match escape) => escape.Groups["half"].Success ? "\\ufffd" : escape.Value;

    [GeneratedRegex(@"\\ud[89ab]..\\ud[c-f]..|(?<half>\\ud[89a-f]..)|\\.", RegexOptions.IgnoreCase)]
    private static partial Regex Escapes();
}
