using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Spillover.Tables.Formats;

/// <summary>Lists in one cell, as JSON, Python, NumPy and PostgreSQL write them: [1, 2], ['a' 'b'] or {a,b}.</summary>
internal static partial class ListCells
{
    public static bool IsList(ReadOnlySpan<char> cell) => cell is ['[', .., ']'] or ['{', .., '}'];

    public static string Quote(string item) =>
        $"\"{JsonEncodedText.Encode(item, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    public static List<string> Items(ReadOnlySpan<char> list)
    {
        var inside = list[1..^1];
        var items = new List<string>();
        var pattern = inside.Contains(',') ? ItemBetweenCommas() : ItemBetweenSpaces();
        foreach (var match in pattern.EnumerateMatches(inside))
            items.Add(Unquote(inside.Slice(match.Index, match.Length).TrimEnd()));
        return items;
    }

    private static string Unquote(ReadOnlySpan<char> item)
    {
        if (item is not (['"', .., '"'] or ['\'', .., '\'']))
            return item.ToString();
        var text = item[1..^1].Trim().ToString();
        try
        {
            // Its escapes include those of JSON and of Python.
            return Regex.Unescape(text);
        }
        catch (ArgumentException)
        {
            return text;
        }
    }

    [GeneratedRegex("""(?>"(?>[^"\\]+|\\.)*"|'(?>[^'\\]+|\\.)*'|[^,\s][^,]*)""")]
    private static partial Regex ItemBetweenCommas();

    [GeneratedRegex("""(?>"(?>[^"\\]+|\\.)*"|'(?>[^'\\]+|\\.)*'|\S+)""")]
    private static partial Regex ItemBetweenSpaces();
}
