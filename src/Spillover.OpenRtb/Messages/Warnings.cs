using System.Collections.Immutable;

namespace Spillover.OpenRtb.Messages;

/// <summary>
/// Gathers a request's warnings. Of those about one field with one message, the first counts the others.
/// </summary>
internal sealed class Warnings
{
    private readonly OrderedDictionary<(string Field, string Message), (AuctionWarning First, int Others)> _found = [];

    public void Add(WarningKind kind, string owner, string field, string message)
    {
        if (!CountsAgain(field, message))
            _found[(field, message)] = (new AuctionWarning(kind, $"{owner}.{field}", message), 0);
    }

    public void Add(WarningKind kind, Bid bid, string field, string message)
    {
        if (!CountsAgain(field, message))
            Add(kind, bid.Path, field, message);
    }

    public ImmutableArray<AuctionWarning> All() =>
        [
            .. _found.Values.Select(found =>
                found.Others == 0
                    ? found.First
                    : found.First with
                    {
                        Message = $"{found.First.Message} (and {Wording.Number(found.Others)} more like it)",
                    }
            ),
        ];

    private bool CountsAgain(string field, string message)
    {
        if (!_found.TryGetValue((field, message), out var found))
            return false;
        _found[(field, message)] = (found.First, found.Others + 1);
        return true;
    }
}
