namespace Spillover.OpenRtb.Messages;

/// <summary>The three forms of floor, as an imp or a deal gives them.</summary>
/// <param name="Currency">Of all three.</param>
/// <param name="PerSecond"><c>mincpmpersec</c>.</param>
/// <param name="ByLength"><c>durfloors</c>, with their ends included.</param>
/// <param name="Flat"><c>bidfloor</c>.</param>
internal sealed record Floors(
    string Currency,
    decimal? PerSecond,
    List<(int Least, int Most, decimal Floor)> ByLength,
    decimal? Flat
)
{
    public bool DependOnLength => PerSecond is not null || ByLength.Count > 0;

    /// <summary>The first that exists, which need not be the highest.</summary>
    public decimal? For(int? seconds)
    {
        if (PerSecond is not null)
            return PerSecond * seconds;
        foreach (var (least, most, floor) in ByLength)
        {
            if (seconds >= least && seconds <= most)
                return floor;
        }

        return Flat;
    }
}
