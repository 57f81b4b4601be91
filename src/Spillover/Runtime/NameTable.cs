using System.Numerics;

namespace Spillover.Runtime;

/// <summary>Numbers names from 0 in the order they are met. Of fixed capacity, in scratch memory.</summary>
internal sealed class NameTable
{
    private readonly int[] _buckets;
    private readonly string[] _names;
    private readonly int _mask;

    public NameTable(int capacity, Scratch scratch)
    {
        var size = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * capacity + 2));
        _buckets = scratch.Zeroed<int>(size);
        _names = scratch.Dirty<string>(capacity);
        _mask = size - 1;
    }

    public int Count { get; private set; }

    public int Add(string name)
    {
        ref var bucket = ref Bucket(name);
        if (bucket == 0)
        {
            _names[Count] = name;
            bucket = ++Count;
        }

        return bucket - 1;
    }

    /// <summary>The name's number, or −1.</summary>
    public int Find(string name) => Bucket(name) - 1;

    private ref int Bucket(string name)
    {
        var at = name.GetHashCode(StringComparison.Ordinal) & _mask;
        while (_buckets[at] != 0 && _names[_buckets[at] - 1] != name)
            at = (at + 1) & _mask;
        return ref _buckets[at];
    }
}
