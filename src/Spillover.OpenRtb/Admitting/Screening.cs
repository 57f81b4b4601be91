using Spillover.OpenRtb.Messages;

namespace Spillover.OpenRtb.Admitting;

/// <summary>Holds what a bid says of itself to the lists of the request, its imp and its deal.</summary>
internal sealed class Screening(BlockLists lists, Warnings warnings)
{
    // The language of an ad without words.
    private const string NoLanguage = "xx";

    public Verdict? Objection(Bid bid, Imp imp, Deal? deal) =>
        OfSeat(bid.SeatBid.Seat ?? "", deal)
        ?? OfDomains(bid, deal)
        ?? OfCategories(bid)
        ?? OfApp(bid)
        ?? OfLanguage(bid)
        ?? OfCreative(bid, imp);

    private static Verdict Refuse(LossCode code, string name, string cause) =>
        new(code, $"{Wording.Quote(name)} {cause}");

    private Verdict? OfSeat(string seat, Deal? deal)
    {
        if (lists.AllowedSeats?.Contains(seat) == false)
            return Refuse(LossCode.SeatBlocked, seat, "is not in wseat");
        if (lists.BlockedSeats?.Contains(seat) == true)
            return Refuse(LossCode.SeatBlocked, seat, "is in bseat");
        return deal?.Seats?.Contains(seat) == false
            ? Refuse(LossCode.SeatBlocked, seat, "is not in the deal's wseat")
            : null;
    }

    private Verdict? OfDomains(Bid bid, Deal? deal)
    {
        if (deal?.Domains is not null && bid.Domains.Length == 0)
            return new(LossCode.NotAllowedInDeal, "it has no adomain, and the deal has a wadomain");
        foreach (var domain in bid.Domains)
        {
            if (deal?.Domains?.CoverDomain(domain.Text) == false)
                return Refuse(LossCode.NotAllowedInDeal, domain.Text, "is not in the deal's wadomain");
        }

        if (lists.BlockedDomains is not { } blocked)
            return null;
        if (bid.Domains.Length == 0)
            WarnOfMissing(bid, "adomain", "is missing, so badv is not enforced on it");
        foreach (var domain in bid.Domains)
        {
            if (!domain.IsCleared && blocked.CoverDomain(domain.Text))
                return Refuse(LossCode.AdvertiserExcluded, domain.Text, "is blocked by badv");
            domain.IsCleared = true;
        }

        return null;
    }

    private Verdict? OfCategories(Bid bid)
    {
        if (lists is { AllowedCategories: null, BlockedCategories: null })
            return null;
        if (bid.Categories.Length == 0)
            WarnOfMissing(bid, "cat", "is missing, so bcat and acat are not enforced on it");
        else if ((bid.Taxonomy ?? Names.DefaultTaxonomy) != lists.Taxonomy)
            warnings.Add(
                WarningKind.Mismatch,
                bid,
                "cattax",
                "is not the request's, and categories are compared as they are written"
            );
        foreach (var category in bid.Categories)
        {
            if (category.IsCleared)
                continue;
            if (lists.BlockedCategories?.CoverCode(category.Text) == true)
                return Refuse(LossCode.CategoryExcluded, category.Text, "is blocked by bcat");
            if (lists.AllowedCategories?.CoverCode(category.Text) == false)
                return Refuse(LossCode.CategoryExcluded, category.Text, "is not in acat");
            category.IsCleared = true;
        }

        return null;
    }

    private Verdict? OfApp(Bid bid) =>
        bid.Bundle is { } bundle && lists.BlockedApps?.Contains(bundle) == true
            ? Refuse(LossCode.AppExcluded, bundle, "is blocked by bapp")
            : null;

    private Verdict? OfLanguage(Bid bid)
    {
        if (lists.AllowedLanguages is not { } allowed)
            return null;
        if (bid.Language is null)
            WarnOfMissing(bid, "language", "is missing, so wlang is not enforced on it");
        var isAllowed =
            bid.Language is null || Names.Comparer.Equals(bid.Language, NoLanguage) || allowed.CoverCode(bid.Language);
        return isAllowed ? null : Refuse(LossCode.LanguageExcluded, bid.Language!, "is not in wlang");
    }

    private static Verdict? OfCreative(Bid bid, Imp imp)
    {
        foreach (var attribute in bid.Attributes)
        {
            if (imp.BlockedAttributes?.Contains(attribute) == true)
                return new(LossCode.AttributeExcluded, $"the attribute {attribute} is blocked by battr");
        }

        return bid.Protocol is { } protocol and not 0 && imp.Protocols?.Contains(protocol) == false
            ? new(LossCode.WrongFormat, $"the protocol {protocol} is not in protocols")
            : null;
    }

    private void WarnOfMissing(Bid bid, string field, string message) =>
        warnings.Add(WarningKind.MissingValue, bid, field, message);
}
