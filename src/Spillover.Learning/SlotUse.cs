namespace Spillover.Learning;

/// <summary>What a slot ever holds in a log.</summary>
[Flags]
internal enum SlotUse
{
    None = 0,
    Ads = 1,
    Results = 2,
    Both = Ads | Results,
}
