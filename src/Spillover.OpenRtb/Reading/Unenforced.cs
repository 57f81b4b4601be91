using Spillover.OpenRtb.Messages;

namespace Spillover.OpenRtb.Reading;

/// <summary>
/// Warns of the fields of a request that could change who wins or what they pay, and that we don't act on.
/// </summary>
internal sealed class Unenforced(Warnings warnings)
{
    private const string NoLegacyPods = "only podid makes a pod";

    // The first podseq of each pod.
    private readonly Dictionary<int, int> _sequenceOfPod = [];

    public void InRequest(Node request)
    {
        IfSet(request, "allimps", "no bidder is made to take all imps or none");
        IfGiven(request, "wlangb", "only wlang is");
        var ext = request.Extension("ext");
        var prebid = ext?.Extension("prebid");
        IfGiven(ext, "adpod", NoLegacyPods);
        IfGiven(prebid, "bidadjustmentfactors", "bids count as they are");
        IfGiven(prebid, "bidadjustments", "bids count as they are");
        IfGiven(prebid, "floors", "only the floors of imps and deals are");
    }

    public void InImp(Node node, Node? media, Imp imp)
    {
        IfGiven(node, "qty", "prices are not multiplied");
        if (media is null)
            return;
        foreach (var other in (string[])["banner", "native", .. node.Has("video") ? ["audio"] : Array.Empty<string>()])
            IfGiven(node, other, "every bid for the imp is held to its video, or else its audio");
        IfSet(media, "maxextended", "no ad may pass maxduration");
        IfSet(media, "sequence", NoLegacyPods);
        IfGiven(media.Extension("ext"), "adpod", NoLegacyPods);
        if (
            media.Whole("podseq") is { } sequence
            && !_sequenceOfPod.TryAdd(imp.Pod, sequence)
            && _sequenceOfPod[imp.Pod] != sequence
        )
            warnings.Add(
                WarningKind.Mismatch,
                media.Path,
                "podseq",
                "differs within one podid, which is still run as one pod"
            );
    }

    public void InDeal(Node deal) => IfSet(deal, "guar", "a guaranteed deal competes like any other");

    private void IfSet(Node node, string name, string instead)
    {
        if (node.Whole(name) is not (null or 0))
            IfGiven(node, name, instead);
    }

    private void IfGiven(Node? node, string name, string instead)
    {
        if (node?.Has(name) == true)
            warnings.Add(WarningKind.NoEffect, node.Path, name, $"is not enforced: {instead}");
    }
}
