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
        var cause = CauseOf(error);
        var place = $"line {firstLine + error.LineNumber}, column {error.BytePositionInLine + 1}";
        return cause == Limits.TooDeep ? cause : $"not valid JSON at {place}: {cause}";
    }

    /// <summary>The parser has no codes for its errors, so this is the one place that reads its English.</summary>
    public static string CauseOf(Exception error)
    {
        var message = error.Message.Split(" LineNumber:")[0];
        return Says("maximum configured depth") ? Limits.TooDeep
            : Says("after a single JSON value") ? "More text follows the end of the object, where only one is expected."
            : Says("any JSON tokens") ? "It is empty."
            : Says("open JSON object or array") || Says("end of data")
                ? "It ends before all of its brackets and quotes are closed."
            : message.Length > 200 ? $"{Wording.Quote(message.AsSpan(1))} is not a value."
            : message;

        bool Says(string words) => message.Contains(words, StringComparison.Ordinal);
    }
}
