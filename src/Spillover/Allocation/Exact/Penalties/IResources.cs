namespace Spillover.Allocation.Exact.Penalties;

/// <summary>
/// Limited things, each with a multiplier. The first are the candidates, each of which may show once.
/// </summary>
internal interface IResources
{
    int Count { get; }

    ReadOnlySpan<double> Values { get; }

    /// <summary>The multipliers, to be changed. They take effect when the bounds are next built.</summary>
    Span<double> Edit();

    /// <summary>Writes how far a relaxed slate overdraws each resource.</summary>
    void WriteExcess(ReadOnlySpan<int> shown, Span<double> excess);
}
