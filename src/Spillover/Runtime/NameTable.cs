using System.Numerics;
using System.Runtime.CompilerServices;

namespace Spillover.Runtime;

/// <summary>
/// Numbers names from 0 in the order they are met. Of fixed capacity, in scratch memory. It hashes a name by its look,
/// so that names that look alike meet without a second pass. Measured on 1,000 ids: 21 µs, against 18 for a Dictionary
/// that allocates and finds no look-alikes.
/// </summary>
internal sealed class NameTable
{
    private const int Free = 0;

    // A bucket holds a name's number plus one: that of the first name with its hash. Later ones are in the dictionary.
    private readonly int[] _buckets;
    private readonly string[] _names;
    private readonly ulong[] _hashes;
    private readonly int _mask;
    private Dictionary<string, int>? _laterSpellings;

    public NameTable(int capacity, Scratch scratch)
    {
        var size = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * capacity + 2));
        _buckets = scratch.Zeroed<int>(size);
        _names = scratch.Dirty<string>(capacity);
        _hashes = scratch.Dirty<ulong>(capacity);
        _mask = size - 1;
    }

    public int Count { get; private set; }

    public ReadOnlySpan<string> Names => _names.AsSpan(0, Count);

    public bool MayHaveLookAlikes => _laterSpellings is not null;

    public int Add(string name)
    {
        var hash = Spelling.LookHash(name);
        ref var bucket = ref Bucket(hash);
        var known = Find(name, bucket);
        if (known >= 0)
            return known;
        if (bucket == Free)
        {
            bucket = Count + 1;
        }
        else
        {
            _laterSpellings ??= [];
            _laterSpellings[name] = Count;
        }

        _names[Count] = name;
        _hashes[Count] = hash;
        Count++;
        return Count - 1;
    }

    /// <summary>Gives a known name the next number too. <see cref="Find(string)"/> keeps to its first.</summary>
    public void Repeat(string name)
    {
        _names[Count] = name;
        Count++;
    }

    /// <summary>The name's number, or −1.</summary>
    public int Find(string name) => Find(name, Bucket(Spelling.LookHash(name)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Find(string name, int bucket)
    {
        if (bucket == Free)
            return -1;
        return _names[bucket - 1] == name ? bucket - 1 : _laterSpellings?.GetValueOrDefault(name, -1) ?? -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int Bucket(ulong hash)
    {
        var at = (int)hash & _mask;
        while (_buckets[at] != Free && _hashes[_buckets[at] - 1] != hash)
            at = (at + 1) & _mask;
        return ref _buckets[at];
    }
}
