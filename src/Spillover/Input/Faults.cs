using System.Globalization;

namespace Spillover.Input;

/// <summary>Collects the faults of one auction, one for each path, so that all are reported at once.</summary>
internal sealed class Faults
{
    private const int MostListed = 1000;

    // A text can hold tens of millions of faults, and no one waits for their count.
    private const int MostCounted = 10_000;

    private List<AuctionError>? _errors;
    private HashSet<string>? _paths;
    private int _unlisted;
    private int _found;

    /// <summary>Names the auction in the exception.</summary>
    public string? AuctionId { get; set; }

    public bool Any => _errors is not null;

    /// <summary>Adds a fault, unless it only follows from one at the same path or around it.</summary>
    /// <exception cref="InvalidAuctionException">There are too many to go on.</exception>
    public void Add(string path, FormattableString message) =>
        AddText(path, message.ToString(CultureInfo.InvariantCulture));

    /// <inheritdoc cref="Add"/>
    public void AddText(string path, string message, Allocator? conditionOf = null)
    {
        _errors ??= [];
        _paths ??= [];
        if (_errors.Count == MostListed)
            _unlisted++;
        else if (!Inside(path) && _paths.Add(path))
            _errors.Add(new AuctionError(path, message) { ConditionOf = conditionOf });
        _found++;
        if (_found < MostCounted)
            return;
        _errors.Add(new AuctionError("", $"and more faults: checking stopped after {Wording.Number(MostCounted)}"));
        throw new InvalidAuctionException(AuctionId, [.. _errors]);
    }

    /// <summary>Adds the fault that ended reading, whatever else was found there.</summary>
    public void AddLast(string path, string message)
    {
        _errors ??= [];
        _errors.Add(new AuctionError(path, message));
    }

    public void ThrowIfAny()
    {
        if (_errors is not null)
            throw ToException();
    }

    public InvalidAuctionException ToException() =>
        _unlisted == 0
            ? new(AuctionId, [.. _errors!])
            : new(AuctionId, [.. _errors!, new AuctionError("", $"and {_unlisted} more faults")]);

    // Only items of lists hide what is in them: a fault of a list's own, such as its length, leaves its items' faults
    // standing.
    private bool Inside(string path)
    {
        var end = path.IndexOf(']', StringComparison.Ordinal);
        return end >= 0 && _paths!.Contains(path[..(end + 1)]);
    }
}
