using System.Text.Json;

namespace Spillover.Common;

/// <summary>What to do about text that isn't JSON.</summary>
internal static class JsonSyntax
{
    /// <summary>
    /// Names the cause and its place, for a text that starts on <paramref name="firstLine"/> of its file.
    /// </summary>
    public static string Describe(JsonException error, long firstLine)
    {
        if (error.Message.Contains("maximum configured depth", StringComparison.Ordinal))
            return Limits.TooDeep;
        var cause = error.Message.Split(" LineNumber:")[0];
        if (cause.Contains("after a single JSON value", StringComparison.Ordinal))
            cause = "More text follows the end of the object, where only one is expected.";
        else if (cause.Contains("any JSON tokens", StringComparison.Ordinal))
            cause = "It is empty.";
        else if (
            cause.Contains("open JSON object or array", StringComparison.Ordinal)
            || cause.Contains("end of data", StringComparison.Ordinal)
        )
            cause = "It ends before all of its brackets and quotes are closed.";
        cause = cause.Length <= 200 ? cause : $"{Wording.Quote(cause.AsSpan(1))} is not a value.";
        return $"not valid JSON at line {firstLine + error.LineNumber}, column {error.BytePositionInLine + 1}: {cause}";
    }
}
