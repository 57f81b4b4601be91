namespace Spillover.Pricing;

/// <summary>What a tool inside the engine may ask of a run.</summary>
/// <param name="OnPriceSetter">Sees the slate that sets each owner's prices.</param>
/// <param name="OnlyOwnerOf">Only this ad's owner is priced, and all others pay their reserves.</param>
/// <param name="Shown">A slate that is priced in place of the solver's, if it is as good.</param>
/// <param name="SlateOnly">No price is found.</param>
internal readonly record struct RunHooks(
    Action<PriceSetter>? OnPriceSetter = null,
    int? OnlyOwnerOf = null,
    int[]? Shown = null,
    bool SlateOnly = false
);
