using Spillover.OpenRtb.Messages;

namespace Spillover.OpenRtb.Reading;

/// <summary>Reads the fields of a bid request that are enforced, and sorts its imps into pods.</summary>
internal sealed class RequestReader(Warnings warnings)
{
    private readonly Unenforced _unenforced = new(warnings);
    private readonly List<PodShape> _pods = [];
    private readonly Dictionary<string, int> _podOfId = [];
    private AuctionType _type;

    public Request Read(Node request)
    {
        _type = TypeOf(request, AuctionType.SecondPrice, highest: AuctionType.SecondPrice);
        var imps = new Dictionary<string, Imp>();
        foreach (var (index, node) in request.Objects("imp", PodLimits.Imps).Index())
        {
            var imp = ReadImp(node, index);
            if (!imps.TryAdd(imp.Id, imp))
                node.Fault("id", $"{Wording.Quote(imp.Id)} is the id of an earlier imp too");
        }

        if (imps.Count == 0)
            request.Fault("imp", "needs at least one imp");
        _unenforced.InRequest(request);
        var rates = request.Extension("ext")?.Extension("prebid")?.Extension("currency")?.Object("rates");
        return new Request(IdOf(request), CurrencyOf(request.Texts("cur").FirstOrDefault()), imps, _pods)
        {
            Blocks = ReadBlockLists(request),
            Rates = rates is null ? null : new CurrencyRates(rates),
        };
    }

    private static string IdOf(Node node)
    {
        var id = node.Text("id");
        if (id is null)
            node.Fault("id", "is required");
        return id ?? "";
    }

    private static string CurrencyOf(string? written) => written?.Trim().ToUpperInvariant() ?? Request.DefaultCurrency;

    private static HashSet<string>? SetOf(IEnumerable<string> names, StringComparer comparer) =>
        names.ToHashSet(comparer) is { Count: > 0 } set ? set : null;

    private static HashSet<string>? Seats(Node node, string name) => SetOf(node.Texts(name), StringComparer.Ordinal);

    private static HashSet<string>? Domains(Node node, string name) =>
        SetOf(node.Texts(name).Select(Names.Domain), Names.Comparer);

    private static HashSet<string>? Codes(Node node, string name) =>
        SetOf(node.Texts(name).Select(code => code.Trim()), Names.Comparer);

    private static BlockLists ReadBlockLists(Node request) =>
        new()
        {
            AllowedSeats = Seats(request, "wseat"),
            BlockedSeats = Seats(request, "bseat"),
            BlockedDomains = Domains(request, "badv"),
            AllowedCategories = Codes(request, "acat"),
            BlockedCategories = Codes(request, "bcat"),
            BlockedApps = Codes(request, "bapp"),
            AllowedLanguages = Codes(request, "wlang"),
            Taxonomy = request.Whole("cattax") ?? Names.DefaultTaxonomy,
        };

    /// <param name="owner">An imp or a deal.</param>
    /// <param name="byLength">What has the floors by length: the imp's video or audio, or the deal itself.</param>
    private static Floors ReadFloors(Node owner, Node? byLength)
    {
        var ranges = byLength?.Objects("durfloors", PodLimits.FloorsByLength) ?? [];
        return new Floors(
            CurrencyOf(owner.Text("bidfloorcur")),
            byLength?.Amount("mincpmpersec"),
            ranges.ConvertAll(range =>
                (range.Count("mindur") ?? 0, range.Count("maxdur") ?? int.MaxValue, range.Amount("bidfloor") ?? 0)
            ),
            owner.Amount("bidfloor")
        );
    }

    private AuctionType TypeOf(Node node, AuctionType otherwise, AuctionType highest)
    {
        var type = (AuctionType?)node.Whole("at");
        if (type is null || (type >= AuctionType.FirstPrice && type <= highest))
            return type ?? otherwise;
        warnings.Add(
            WarningKind.NoEffect,
            node.Path,
            "at",
            $"is no auction type that is known here, so {(int)otherwise} is used"
        );
        return otherwise;
    }

    private Imp ReadImp(Node node, int index)
    {
        var media = node.Object("video") ?? node.Object("audio");
        var creative = media ?? node.Object("banner") ?? node.Object("native");
        var market = node.Object("pmp");
        var seconds = Limit(media, "poddur");
        var imp = new Imp(IdOf(node), index, PodOf(media?.Text("podid")))
        {
            Type = _type,
            Floors = ReadFloors(node, media),
            Lengths = media is null ? null : ReadLengths(media, seconds),
            MostAds = Limit(media, "maxseq"),
            Seconds = seconds,
            Places = PlacesOf(media),
            Protocols = media?.Wholes("protocols"),
            BlockedAttributes = creative?.Wholes("battr"),
            IsPrivate = market?.Whole("private_auction") == 1,
            Deals = ReadDeals(market),
        };
        _unenforced.InImp(node, media, imp);
        Join(_pods[imp.Pod], imp, media);
        return imp;
    }

    /// <summary>Many serialisers write 0 for a limit that they don't have.</summary>
    private int? Limit(Node? media, string name)
    {
        var limit = media?.Count(name);
        if (limit == 0)
            warnings.Add(WarningKind.NoEffect, media!.Path, name, "is 0, which is read as not given");
        return limit == 0 ? null : limit;
    }

    private Lengths ReadLengths(Node media, int? ofWholePod)
    {
        var least = media.Count("minduration") ?? 0;
        var most = Limit(media, "maxduration");
        var required = media.Wholes("rqddurs");
        if (least > most)
            media.Fault("minduration", "is above maxduration");
        if (required?.Any(seconds => seconds < 0 || seconds > Limits.Amount) == true)
            media.Fault("rqddurs", "must have lengths from 0 to 10^9");
        if (required is not null && (least > 0 || most is not null))
            warnings.Add(
                WarningKind.Mismatch,
                media.Path,
                "rqddurs",
                "should not stand beside minduration or maxduration; all are enforced"
            );
        return new Lengths(least, most, required, ofWholePod);
    }

    private Places PlacesOf(Node? media)
    {
        var places = SlotInPod.PlacesOf(media?.Whole("slotinpod"));
        if (places is null)
            warnings.Add(WarningKind.NoEffect, media!.Path, "slotinpod", SlotInPod.Unknown);
        return places ?? Places.Any;
    }

    private Dictionary<string, Deal> ReadDeals(Node? market)
    {
        var deals = new Dictionary<string, Deal>();
        foreach (var node in market?.Objects("deals") ?? [])
        {
            var type = TypeOf(node, _type, highest: AuctionType.FixedPrice);
            var floors = ReadFloors(node, byLength: node);
            if (type == AuctionType.FixedPrice && floors is { Flat: null, DependOnLength: false })
                node.Fault("bidfloor", "is required where at is 3, since it is the price");
            if (type == AuctionType.FixedPrice && floors.Flat is not null)
                floors = floors with { PerSecond = null, ByLength = [] };
            if (!deals.TryAdd(IdOf(node), new Deal(type, floors, Seats(node, "wseat"), Domains(node, "wadomain"))))
                node.Fault("id", $"{Wording.Quote(IdOf(node))} is the id of an earlier deal too");
            _unenforced.InDeal(node);
        }

        return deals;
    }

    private int PodOf(string? id)
    {
        if (id is not null && !_podOfId.TryAdd(id, _pods.Count))
            return _podOfId[id];
        _pods.Add(new PodShape(id));
        return _pods.Count - 1;
    }

    private void Join(PodShape pod, Imp imp, Node? media)
    {
        if (imp.IsDynamic && pod.DynamicPart is { } other)
            media!.Fault(
                "podid",
                $"names a pod in which the imp {Wording.Quote(other.Id)} has poddur or maxseq too; a pod may have one "
                    + "dynamic part"
            );
        var isPinned = !imp.IsDynamic && imp.Places is Places.First or Places.Last;
        if (isPinned && pod.Imps.Exists(earlier => !earlier.IsDynamic && earlier.Places == imp.Places))
            warnings.Add(
                WarningKind.Mismatch,
                media!.Path,
                "slotinpod",
                "is that of an earlier imp of the pod, so only one of them can be filled"
            );
        pod.Imps.Add(imp);
        foreach (var setting in media?.Wholes("poddedupe") ?? [])
            pod.Dedupe = (pod.Dedupe ?? Dedupe.None) | DedupeOf(setting, media!);
    }

    private Dedupe DedupeOf(int setting, Node media)
    {
        Dedupe? known = setting switch
        {
            1 => Dedupe.Domain,
            2 => Dedupe.Category,
            3 => Dedupe.Creative,
            5 => Dedupe.None,
            _ => null,
        };
        if (known is null)
        {
            var which = setting == 4 ? "4 (the media file)" : "an unknown value";
            warnings.Add(WarningKind.NoEffect, media.Path, "poddedupe", $"has {which}, which is not enforced");
        }

        return known ?? Dedupe.None;
    }
}
