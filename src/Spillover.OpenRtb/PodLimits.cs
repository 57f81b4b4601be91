namespace Spillover.OpenRtb;

/// <summary>The largest request that is taken, beside <see cref="PodAuctioneer.MaxBytes"/>.</summary>
internal static class PodLimits
{
    public const int Bids = 10_000;
    public const int Imps = 1_000;
    public const int FloorsByLength = 100;

    /// <summary>In bytes, for ids, domains and the like. A result repeats some of them for each bid.</summary>
    public const int Name = 1_024;

    public const string NameTooLong = "is past the limit of 1,024 bytes";
}
