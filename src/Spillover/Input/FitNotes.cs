using System.Runtime.InteropServices;
using System.Text.Json;

namespace Spillover.Input;

/// <summary>
/// What <c>fit</c> says of its model in the file's <c>meta</c>, where releases that don't know it pass over it. No bill
/// depends on it.
/// </summary>
internal sealed class FitNotes
{
    public const string Experiment = "experiment";
    public const string Association = "association";

    /// <summary>A file has so many refits, or none.</summary>
    public const int RefitCount = 5;

    private const double MostPower = 10;

    private readonly Lazy<ModelFile[]> _refits;

    private FitNotes(string evidence, JsonElement meta)
    {
        Evidence = evidence;
        var isNumber = meta.TryGetProperty("rivalsPresence", out var power) && power.ValueKind == JsonValueKind.Number;
        RivalsPresence = isNumber && power.TryGetDouble(out var value) && Math.Abs(value) <= MostPower ? value : 0;
        _refits = new Lazy<ModelFile[]>(() => ReadRefits(meta));
    }

    public string Evidence { get; }

    /// <summary>
    /// Apart from the links, the log's rates grew with this power of the number of their group's ads on the page.
    /// </summary>
    public double RivalsPresence { get; }

    /// <summary>Models whose jackknife variance is that of the model's error.</summary>
    public ModelFile[] Refits => _refits.Value;

    /// <summary>Null for any other meta.</summary>
    public static FitNotes? Of(JsonElement? meta) =>
        meta is { ValueKind: JsonValueKind.Object } notes
        && notes.TryGetProperty("fittedBy", out _)
        && notes.TryGetProperty("evidence", out var evidence)
        && evidence.ToString() is (Experiment or Association) and var word
            ? new FitNotes(word, notes)
            : null;

    private static ModelFile[] ReadRefits(JsonElement meta)
    {
        var isList = meta.TryGetProperty("refits", out var refits) && refits.ValueKind == JsonValueKind.Array;
        if (!isList || refits.GetArrayLength() != RefitCount)
            return [];

        try
        {
            return [.. refits.EnumerateArray().Select(refit => ModelFile.Parse(JsonMarshal.GetRawUtf8Value(refit)))];
        }
        catch (InvalidAuctionException)
        {
            // The comparison then says that the model carries no error.
            return [];
        }
    }
}
