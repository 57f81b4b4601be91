using Spillover.OpenRtb.Admitting;
using Spillover.OpenRtb.Messages;

namespace Spillover.OpenRtb.Filling;

/// <summary>Orders a pod: by imp and then by falling bid, but for the ads that must be first or last.</summary>
internal static class PlayOrder
{
    private const Places Either = Places.First | Places.Last;

    public static IEnumerable<int> Of(List<int> winners, List<Contender> contenders)
    {
        var order = winners
            .OrderBy(winner => contenders[winner].Imp.Index)
            .ThenByDescending(winner => contenders[winner].Amount)
            .ThenBy(winner => winner)
            .ToList();
        var first = Only(Places.First);
        var last = Only(Places.Last);

        // An ad that may take either end opens the pod, unless that place is taken or the ad stands last anyway.
        foreach (var winner in order.Where(winner => contenders[winner].Places == Either))
        {
            var closes = first is not null || (last is null && winner == order[^1]);
            if (closes)
                last = winner;
            else
                first = winner;
        }

        return order.OrderBy(winner => winner == last).ThenBy(winner => winner != first);

        int? Only(Places place) =>
            order.Where(winner => contenders[winner].Places == place).Cast<int?>().FirstOrDefault();
    }
}
