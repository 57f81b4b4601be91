namespace Spillover.OpenRtb.Messages;

/// <summary>The seconds that one ad of an imp may last.</summary>
internal sealed class Lengths
{
    private readonly int _least;
    private readonly int? _most;
    private readonly HashSet<int>? _required;

    public Lengths(int least, int? most, HashSet<int>? required, int? ofWholePod)
    {
        _least = least;
        _most = most;
        _required = required;
        int?[] candidates = required is null ? [most, ofWholePod] : [.. required.Select(seconds => (int?)seconds)];
        var allowed = candidates.OfType<int>().Where(Allow).ToList();
        Longest = allowed.Where(seconds => seconds <= (ofWholePod ?? seconds)).Max(seconds => (int?)seconds)
            ?? allowed.Min(seconds => (int?)seconds)
            ?? (required is null && ofWholePod is not null ? least : null);
    }

    /// <summary>What a bid without a length counts as: the longest that is allowed, and fits the pod if any does.</summary>
    public int? Longest { get; }

    public bool Allow(int seconds) =>
        seconds >= _least && seconds <= (_most ?? seconds) && (_required?.Contains(seconds) ?? true);
}
