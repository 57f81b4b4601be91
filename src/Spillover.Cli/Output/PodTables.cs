using Spectre.Console.Rendering;
using Spillover.OpenRtb;

namespace Spillover.Cli.Output;

internal static class PodTables
{
    public static IEnumerable<IRenderable> Render(PodResult result)
    {
        foreach (var pod in result.Pods)
        {
            yield return Screen.Heading(
                $"{result.Id}: {(pod.PodId is null ? $"imp {pod.Imps[0]}" : $"pod {pod.PodId}")}"
            );
            if (!pod.Ads.IsEmpty)
                yield return Screen.Table(
                    ["Seat", "Bid", "Imp", ">Seconds", $">Bids, {result.Currency}", ">Pays"],
                    pod.Ads.Select(Row)
                );
            yield return Screen.Line(Summary(pod));
            if (pod.TimedOut)
                yield return Screen.Warning(OutcomeTable.TimedOut);
        }

        if (!result.Losses.IsEmpty)
        {
            yield return Screen.Heading($"{result.Id}: losses");
            yield return Screen.Table(["Seat", "Bid", "Imp", ">Code", "Reason"], result.Losses.Select(Row));
        }

        foreach (var warning in result.Warnings)
            yield return Screen.Warning($"Warning: {warning}");
    }

    private static string Summary(Pod pod) =>
        $"{Wording.Count(pod.Ads.Length, "ad")}, revenue {Screen.Money(pod.Ads.Sum(ad => ad.Price))}. "
        + $"{(pod.Optimal ? "Proved" : "Not proved")} optimal; prices are {(pod.Truthful ? "" : "not ")}truthful.";

    private static string[] Row(PodAd ad) =>
        [.. Cells(ad.Bid), $"{ad.Duration}", Screen.Money(ad.BidPrice), Screen.Money(ad.Price)];

    private static string[] Row(Loss loss) => [.. Cells(loss.Bid), $"{(int)loss.Code}", loss.Reason];

    private static string[] Cells(BidName bid) =>
        [bid.Seat ?? "", bid.Id ?? $"(response {bid.Response}, bid {bid.Index})", bid.ImpId ?? ""];
}
