using System.Text.Json;
using Spillover.Input;

namespace Spillover.Json;

/// <summary>What to do about text that isn't JSON.</summary>
internal static class JsonSyntax
{
    /// <summary>Names the cause and its place, for a text that starts on <paramref name="firstLine"/> of its file.</summary>
    public static string Describe(JsonException error, long firstLine)
    {
        if (error.Message.Contains("maximum configured depth", StringComparison.Ordinal))
            return Limits.TooDeep;
        var cause = error.Message.Split(" LineNumber:")[0];
        if (cause.Contains("after a single JSON value", StringComparison.Ordinal))
            cause = "More text follows the end of the object, where only one is expected.";
        else if (cause.Contains("any JSON tokens", StringComparison.Ordinal))
            cause = "It is empty.";
        else if (cause.Contains("open JSON object or array", StringComparison.Ordinal) || cause.Contains("end of data", StringComparison.Ordinal))
            cause = "It ends before all of its brackets and quotes are closed.";
        cause = cause.Length <= 200 ? cause : $"{Wording.Quote(cause.AsSpan(1))} is not a value.";
        return $"not valid JSON at line {firstLine + error.LineNumber}, column {error.BytePositionInLine + 1}: {cause}";
    }

    /// <summary>
    /// Puts quotes around NaN and Infinity, which Python and others write though JSON has none, so that they are faults
    /// of their fields and hide no others. Null if there is none.
    /// </summary>
    public static byte[]? QuoteNonFinite(ReadOnlySpan<byte> json)
    {
        var quoted = new List<byte>();
        var (copied, inText) = (0, false);
        for (var i = 0; i < json.Length; i++)
        {
            if (inText && json[i] == '\\')
                i++;
            else if (json[i] == '"')
                inText = !inText;
            else if (!inText && WordLength(json[i..]) is > 0 and var length)
            {
                quoted.AddRange([.. json[copied..i], (byte)'"', .. json.Slice(i, length), (byte)'"']);
                copied = i + length;
                i = copied - 1;
            }
        }

        return copied == 0 ? null : [.. quoted, .. json[copied..]];
    }

    private static int WordLength(ReadOnlySpan<byte> text) =>
        text.StartsWith("NaN"u8) ? 3 : text.StartsWith("Infinity"u8) ? 8 : text.StartsWith("-Infinity"u8) ? 9 : 0;
}
