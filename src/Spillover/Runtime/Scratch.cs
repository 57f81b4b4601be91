using System.Buffers;
using System.Runtime.CompilerServices;

namespace Spillover.Runtime;

/// <summary>
/// The working memory of one auction: pooled arrays that all go back together. Only memory is reused, never its
/// content. An array may be longer than asked for.
/// </summary>
internal sealed class Scratch : IDisposable
{
    [ThreadStatic]
    private static Scratch? t_spare;

    private readonly List<(Array Array, Action<Array> GiveBack)> _rented = [];

    public static Scratch Take()
    {
        var scratch = t_spare ?? new Scratch();
        t_spare = null;
        return scratch;
    }

    /// <summary>An array whose first <paramref name="length"/> items are zero.</summary>
    public T[] Zeroed<T>(int length)
    {
        var array = Dirty<T>(length);
        Array.Clear(array, 0, length);
        return array;
    }

    public T[] Filled<T>(int length, T value)
    {
        var array = Dirty<T>(length);
        array.AsSpan(0, length).Fill(value);
        return array;
    }

    /// <summary>An array that must be written before it is read.</summary>
    public T[] Dirty<T>(int length)
    {
        var array = ArrayPool<T>.Shared.Rent(length);
        _rented.Add((array, Pool<T>.GiveBack));
        return array;
    }

    /// <summary>Makes room for <paramref name="length"/> items, keeping those that are there.</summary>
    public void Grow<T>(ref T[] array, int length)
    {
        if (array.Length >= length)
            return;
        var larger = Dirty<T>(length);
        array.CopyTo(larger, 0);
        array = larger;
    }

    public void Dispose()
    {
        foreach (var (array, giveBack) in _rented)
            giveBack(array);
        _rented.Clear();
        t_spare = this;
    }

    private static class Pool<T>
    {
        public static readonly Action<Array> GiveBack = array =>
            ArrayPool<T>.Shared.Return((T[])array, RuntimeHelpers.IsReferenceOrContainsReferences<T>());
    }
}
