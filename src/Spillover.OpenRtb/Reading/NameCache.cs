using System.Numerics;
using System.Text;

namespace Spillover.OpenRtb.Reading;

/// <summary>
/// The names of one field, such as domains, which many bids repeat. Each is read once while it keeps its place in a
/// small table. Names that share a place only push each other out, so no choice of names makes this slow.
/// </summary>
/// <param name="meaning">Gives what a name stands for.</param>
internal sealed class NameCache<T>(Func<string, T> meaning)
    where T : class
{
    private const int Places = 256;

    private readonly (string Written, T Meaning)[] _names = new (string, T)[Places];

    /// <summary>What the name at the cursor stands for, or null if there is no name.</summary>
    public T? Read(ref Cursor json)
    {
        var bytes = json.PlainText;
        ref var known = ref _names[PlaceOf(bytes)];
        if (!bytes.IsEmpty && Ascii.Equals(bytes, known.Written))
            return known.Meaning;
        if (json.Name() is not { } written)
            return null;
        known = (written, meaning(written));
        return known.Meaning;
    }

    private static uint PlaceOf(ReadOnlySpan<byte> bytes)
    {
        var hash = 0u;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
            hash = BitOperations.Crc32C(hash, BitConverter.ToUInt64(bytes));
        foreach (var each in bytes)
            hash = BitOperations.Crc32C(hash, each);
        return hash % Places;
    }
}
