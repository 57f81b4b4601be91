namespace Spillover.Verification;

/// <summary>What a search looks for: the best slate over a floor, or if any will do, the first.</summary>
internal sealed class Goal(double floor, bool anyWillDo = false)
{
    /// <summary>Scores that differ by less than this share are equal but for rounding.</summary>
    public const double Rounding = 1e-13;

    public double ToBeat { get; private set; } = floor;

    /// <summary>The best slate so far, if any has passed the floor.</summary>
    public int[]? Found { get; private set; }

    public void Reach(int[] slate, double score)
    {
        Found = [.. slate];
        ToBeat = anyWillDo ? double.PositiveInfinity : score * (1 + Rounding);
    }
}
