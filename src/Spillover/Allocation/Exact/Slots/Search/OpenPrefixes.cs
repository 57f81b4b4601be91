using System.Diagnostics;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Slots.Search;

/// <summary>
/// An entered prefix, with its branches from <paramref name="Next"/> up to <paramref name="End"/> still to try.
/// </summary>
internal record struct OpenPrefix(double Bound, int Next, int End, int Entry, int Depth);

/// <summary>
/// A binary heap of open prefixes, by the bound of their next branch. The runtime's priority queue leaves the order of
/// ties open, and that order decides among tied slates, which must be the same on every version of .NET.
/// </summary>
internal sealed class OpenPrefixes(Scratch scratch)
{
    private OpenPrefix[] _heap = scratch.Dirty<OpenPrefix>(256);
    private int _count;

    /// <summary>0 if there is none.</summary>
    public double HighestBound => _count > 0 ? _heap[0].Bound : 0;

    public void Clear() => _count = 0;

    public void Push(OpenPrefix open)
    {
        if (_count == _heap.Length)
            scratch.Grow(ref _heap, 2 * _count);
        var heap = _heap;
        var at = _count;
        _count++;
        while (at > 0 && heap[(at - 1) / 2].Bound < open.Bound)
        {
            heap[at] = heap[(at - 1) / 2];
            at = (at - 1) / 2;
        }

        heap[at] = open;
    }

    public OpenPrefix Pop()
    {
        var heap = _heap;
        var top = heap[0];
        _count--;
        var last = heap[_count];
        var at = 0;
        for (var child = 1; child < _count; child = 2 * at + 1)
        {
            child += heap[child + 1].Bound > heap[child].Bound ? 1 : 0;
            if (heap[child].Bound <= last.Bound)
                break;
            heap[at] = heap[child];
            at = child;
        }

        heap[at] = last;
        Debug.Assert(top.Bound >= HighestBound, "the top of the heap bounds all that is open");
        return top;
    }
}
