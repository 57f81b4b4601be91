namespace Spillover.Runtime;

/// <summary>Numbers sequences of integers from 0 in the order they are met. It grows, in scratch memory.</summary>
internal sealed class TupleNumbers(Scratch scratch)
{
    public const int None = -1;

    private const int FirstBuckets = 64;

    // A bucket holds a number plus one, or 0 if it is free.
    private int[] _buckets = scratch.Zeroed<int>(FirstBuckets);
    private int[] _starts = scratch.Zeroed<int>(FirstBuckets);
    private int[] _items = scratch.Dirty<int>(8 * FirstBuckets);
    private int _size = FirstBuckets;

    public int Count { get; private set; }

    public ReadOnlySpan<int> this[int number] => _items.AsSpan(_starts[number].._starts[number + 1]);

    public void Clear()
    {
        Count = 0;
        Array.Clear(_buckets, 0, _size);
    }

    /// <summary>The number of a sequence, or <see cref="None"/>.</summary>
    public int Find(ReadOnlySpan<int> tuple) => Bucket(tuple) - 1;

    /// <summary>The number of a sequence, which is the last <see cref="Count"/> if it is new.</summary>
    public int Add(ReadOnlySpan<int> tuple)
    {
        ref var bucket = ref Bucket(tuple);
        if (bucket > 0)
            return bucket - 1;
        var start = _starts[Count];
        Count++;
        bucket = Count;
        scratch.Grow(ref _starts, Count + 1);
        scratch.Grow(ref _items, start + tuple.Length);
        _starts[Count] = start + tuple.Length;
        tuple.CopyTo(_items.AsSpan(start));
        if (2 * Count > _size)
            Widen();
        return Count - 1;
    }

    private ref int Bucket(ReadOnlySpan<int> tuple)
    {
        var hash = 0UL;
        foreach (var item in tuple)
            hash = (hash + (uint)item) * 0x9E3779B97F4A7C15;
        var at = (int)(hash >> 33) & (_size - 1);
        while (_buckets[at] > 0 && !this[_buckets[at] - 1].SequenceEqual(tuple))
            at = (at + 1) & (_size - 1);
        return ref _buckets[at];
    }

    private void Widen()
    {
        _size *= 4;
        _buckets = scratch.Zeroed<int>(_size);
        for (var number = 0; number < Count; number++)
            Bucket(this[number]) = number + 1;
    }
}
