using System.Numerics;
using System.Text;

namespace Spillover.OpenRtb.Reading;

/// <summary>
/// The names of one field, such as domains, which many bids repeat. Each is decoded once while it keeps its place in a
/// small table. Names that share a place only push each other out, so no choice of names makes this slow.
/// </summary>
/// <param name="tidy">Gives a name as it is compared.</param>
internal sealed class NameCache(Func<string, string> tidy)
{
    private const int Places = 128;

    private readonly (string Written, string[] Tidied)[] _names = new (string, string[])[Places];

    /// <summary>The name at the cursor as a list of one, which must not be changed. Empty if there is no name.</summary>
    public string[] Read(ref Cursor json)
    {
        var bytes = json.PlainText;
        ref var known = ref _names[PlaceOf(bytes)];
        if (!bytes.IsEmpty && Ascii.Equals(bytes, known.Written))
            return known.Tidied;
        if (json.Name() is not { } written)
            return [];
        known = (written, tidy(written) is { Length: > 0 } tidied ? [tidied] : []);
        return known.Tidied;
    }

    private static uint PlaceOf(ReadOnlySpan<byte> bytes)
    {
        var hash = 0u;
        foreach (var each in bytes)
            hash = BitOperations.RotateLeft(hash, 5) ^ each;
        return hash * 0x9E3779B1 / (uint.MaxValue / Places + 1);
    }
}
