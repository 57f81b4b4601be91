namespace Spillover.Common;

/// <summary>The largest auction that is taken.</summary>
internal static class Limits
{
    public const int Ads = 100_000;
    public const int AdsWithMatrix = 2_000;
    public const int Slots = 100;
    public const int Groups = 2_000;
    public const int Bytes = 64 << 20;
    public const int Nesting = 32;
    public const int Tags = 32;
    public const int Steps = 200;
    public const int Slates = 100_000;
    public const double NeighbourFactor = 2;
    public const double Weight = 1000;
    public const decimal Amount = 1_000_000_000;

    public const string TooManyAds = "is past the limit of 100,000 ads";
    public const string TooManyResults = "is past the limit of 100,000 organic results";
    public const string TooManyTags = "is past the limit of 32 tags";
    public const string MatrixTooLarge = "is past the limit of 2,000 ads with a matrix; use groups and pairs";
    public const string TooManySlots = "is past the limit of 100 slots";
    public const string TooManySteps = "is past the limit of 200 steps";
    public const string TooManySlates = "is past the limit of 100,000 slates";
    public const string TooManyGroups = "is past the limit of 2,000 groups";
    public const string TooDeep = "is past the limit of 32 levels of nesting";
    public const string AmountTooLarge = "is past the limit of 10^9 (1,000,000,000)";

    public static string TooManyBytes(int limit = Bytes) =>
        $"the auction is past the limit of {(limit == Bytes ? "64 MiB" : Wording.Count(limit, "byte"))}";

    /// <summary>A time limit too long for a <see cref="TimeSpan"/> is as good as none.</summary>
    public static TimeSpan Time(double milliseconds) =>
        TimeSpan.FromTicks((long)Math.Ceiling(Math.Clamp(milliseconds, -1, 1e13) * TimeSpan.TicksPerMillisecond));
}
