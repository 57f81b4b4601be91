namespace Spillover.Allocation.Exact.Slots.Bundles;

/// <summary>A bound that depends on multipliers, which a bundle can lower.</summary>
internal interface IPenalisedBound
{
    /// <summary>
    /// The relaxation's best slate at the last <see cref="Rebuild"/>. It may repeat ads and break rules.
    /// </summary>
    ReadOnlySpan<int> RelaxedSlate { get; }

    /// <summary>Its score, without penalties.</summary>
    double RelaxedScore { get; }

    /// <summary>
    /// Applies the multipliers and builds the relaxation. Returns the bound on all slates: infinite if the deadline
    /// struck.
    /// </summary>
    /// <param name="repairs">Whether to make a real slate of the relaxed one, and offer it.</param>
    double Rebuild(bool repairs);
}
