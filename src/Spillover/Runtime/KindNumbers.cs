namespace Spillover.Runtime;

/// <summary>
/// Numbers sequences of traits, so that two things have one number if they have the same traits in the same order.
/// </summary>
/// <param name="capacity">The most calls of <see cref="With"/>.</param>
/// <param name="scratch">Its memory.</param>
internal sealed class KindNumbers(int capacity, Scratch scratch)
{
    /// <summary>The kind that has no trait.</summary>
    public const int Plain = -1;

    private readonly PairMap<int> _numbers = new(capacity, scratch);
    private int _count;

    /// <summary>The kind that has a kind's traits, and then one more.</summary>
    public int With(int kind, int trait)
    {
        var number = _numbers.GetOrAdd(kind, trait, _count, out var isNew);
        if (isNew)
            _count++;
        return number;
    }
}
