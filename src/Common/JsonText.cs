using System.Buffers;

namespace Spillover.Common;

internal static class JsonText
{
    /// <summary>
    /// Puts quotes around NaN and Infinity, which Python and others write though JSON has none, so that they are faults
    /// of their fields and hide no others. Null if there is none.
    /// </summary>
    public static byte[]? QuoteNonFinite(ReadOnlySpan<byte> json)
    {
        if (json.IndexOf("NaN"u8) < 0 && json.IndexOf("Infinity"u8) < 0)
            return null;
        var quoted = new ArrayBufferWriter<byte>();
        var copied = 0;
        var inText = false;
        for (var i = 0; i < json.Length; i++)
        {
            if (inText && json[i] == '\\')
                i++;
            else if (json[i] == '"')
                inText = !inText;
            var length = inText ? 0 : WordLength(json[i..]);
            if (length == 0)
                continue;
            quoted.Write(json[copied..i]);
            quoted.Write([(byte)'"', .. json.Slice(i, length), (byte)'"']);
            copied = i + length;
            i = copied - 1;
        }

        return copied == 0 ? null : [.. quoted.WrittenSpan, .. json[copied..]];
    }

    private static int WordLength(ReadOnlySpan<byte> text) =>
        text.StartsWith("NaN"u8) ? 3
        : text.StartsWith("Infinity"u8) ? 8
        : text.StartsWith("-Infinity"u8) ? 9
        : 0;
}
