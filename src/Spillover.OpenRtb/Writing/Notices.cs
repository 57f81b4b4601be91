using System.Collections.Immutable;
using Spillover.OpenRtb.Filling;
using Spillover.OpenRtb.Messages;
using Spillover.OpenRtb.Reading;

namespace Spillover.OpenRtb.Writing;

/// <summary>Turns filled pods into the result, which tells each bid what became of it.</summary>
internal sealed class Notices(Envelope envelope, List<PodAuction> pods)
{
    private readonly Macros _macros = new(envelope.Request.Id, envelope.Warnings);

    public PodResult Result()
    {
        ImmutableArray<Pod> filled = [.. pods.Select(PodOf)];
        var losses = Losses();
        pods.ForEach(WarnOfLimits);
        return new PodResult
        {
            Id = envelope.Request.Id,
            Currency = envelope.Request.Currency,
            Pods = filled,
            Losses = losses,
            Warnings = envelope.Warnings.All(),
        };
    }

    private void WarnOfLimits(PodAuction pod)
    {
        var imp = $"request.imp[{pod.Shape.Imps[0].Index}]";
        if (pod.IsCutShort)
            envelope.Warnings.Add(
                WarningKind.Mismatch,
                imp,
                "id",
                $"is of a pod that could have more than {Limits.Slots} ads, and is held to that limit"
            );
        if (pod.LeftQuestionOpen)
            envelope.Warnings.Add(
                WarningKind.MissingValue,
                imp,
                "id",
                "is of a pod that ran out of time, so AUCTION_MIN_TO_WIN may be empty and code 103 missing"
            );
    }

    private Pod PodOf(PodAuction pod) =>
        new()
        {
            PodId = pod.Shape.Id,
            Imps = [.. pod.Shape.Imps.Select(imp => imp.Id)],
            Ads = [.. pod.WinnersInOrder.Select(winner => AdOf(pod, winner))],
            Optimal = pod.IsOptimal,
            Truthful = pod.IsTruthful,
            TimedOut = pod.TimedOut,
        };

    private PodAd AdOf(PodAuction pod, int winner)
    {
        var contender = pod.Contenders[winner];
        var bid = contender.Bid;
        var price = pod.PriceOf(winner);
        var inOwnCurrency = Math.Clamp(
            contender.InOwnCurrency(price),
            contender.FloorInOwnCurrency ?? 0,
            bid.Price!.Value
        );
        var ending = new Ending(bid, LossCode.None, inOwnCurrency, pod);
        return new PodAd
        {
            Bid = bid.Name,
            DealId = bid.DealId,
            Duration = contender.Seconds,
            BidPrice = contender.Amount,
            Price = price,
            WinNotice = _macros.Fill(bid.WinNotice, "nurl", ending),
            BillingNotice = _macros.Fill(bid.BillingNotice, "burl", ending),
            Markup = _macros.Fill(bid.Markup, "adm", ending),
        };
    }

    private ImmutableArray<Loss> Losses()
    {
        var losses = ImmutableArray.CreateBuilder<Loss>(envelope.Bids.Count);
        foreach (var bid in envelope.Bids)
        {
            if (bid.Entry is not var (pod, place))
                losses.Add(LossOf(bid, bid.Rejection!, pod: null));
            else if (!pods[pod].Won(place))
                losses.Add(LossOf(bid, pods[pod].WhyLost(place), pods[pod]));
        }

        return losses.DrainToImmutable();
    }

    private Loss LossOf(Bid bid, Verdict verdict, PodAuction? pod) =>
        new()
        {
            Bid = bid.Name,
            Code = verdict.Code,
            Reason = verdict.Reason,
            LossNotice = _macros.Fill(bid.LossNotice, "lurl", new Ending(bid, verdict.Code, Price: null, pod)),
        };
}
