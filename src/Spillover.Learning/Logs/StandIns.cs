namespace Spillover.Learning.Logs;

/// <summary>
/// A log with predictions may have a new ad on every row, and a fit needs only their groups. So past some number of
/// ads, new ones that bring a quality share a few made-up names for each group. An id always gets the same one, so a
/// repeated row is still seen as such, and two ads in one slot nearly always are.
/// </summary>
internal sealed class StandIns(Names ads)
{
    public const int MostNamedAds = 200_000;

    private const int ForEachGroup = 256;
    private const char Mark = '\0';

    private readonly Dictionary<(int Group, uint Choice), int> _numbers = [];

    public static bool IsOne(string name) => name.StartsWith(Mark);

    /// <summary>The number of an ad that brings a quality.</summary>
    public int Number(ReadOnlySpan<char> id, int group)
    {
        if (ads.All.Count < MostNamedAds || ads.Has(id))
            return ads.Number(id);
        var key = (Group: group, Choice: (uint)(Hash.Of(id.ToString(), 0) % ForEachGroup));
        if (!_numbers.TryGetValue(key, out var number))
            _numbers[key] = number = ads.Number($"{Mark}{_numbers.Count}");
        return number;
    }
}
