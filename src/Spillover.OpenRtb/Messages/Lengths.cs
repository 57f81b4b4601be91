namespace Spillover.OpenRtb.Messages;

/// <summary>The seconds that one ad of an imp may last.</summary>
internal sealed class Lengths
{
    private readonly int _least;
    private readonly int? _most;
    private readonly HashSet<int>? _required;
    private readonly int? _ofWholePod;
    private (int? Seconds, bool IsFound) _longest;

    public Lengths(int least, int? most, HashSet<int>? required, int? ofWholePod)
    {
        _least = least;
        _most = most;
        _required = required;
        _ofWholePod = ofWholePod;
    }

    /// <summary>
    /// What a bid without a length counts as: the longest that is allowed, and fits the pod if any does.
    /// </summary>
    public int? Longest
    {
        get
        {
            if (!_longest.IsFound)
                _longest = (FindLongest(), true);
            return _longest.Seconds;
        }
    }

    public bool Allow(int seconds) =>
        seconds >= _least && seconds <= (_most ?? seconds) && (_required?.Contains(seconds) ?? true);

    private int? FindLongest()
    {
        int?[] candidates = _required is null ? [_most, _ofWholePod] : [.. _required.Select(seconds => (int?)seconds)];
        var allowed = candidates.OfType<int>().Where(Allow).ToList();
        return allowed.Where(seconds => seconds <= (_ofWholePod ?? seconds)).Max(seconds => (int?)seconds)
            ?? allowed.Min(seconds => (int?)seconds)
            ?? (_required is null && _ofWholePod is not null ? _least : null);
    }
}
