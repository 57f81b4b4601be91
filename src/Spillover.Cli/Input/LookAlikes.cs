namespace Spillover.Cli.Input;

/// <summary>Names match exactly, so Cars and cars are two groups. That is seldom meant, and it changes the bill, so it gets a note.</summary>
internal static class LookAlikes
{
    public static void Note(Auction auction, Terminal terminal)
    {
        Note(auction, ad => ad.Group, "groups", terminal);
        Note(auction, ad => ad.Advertiser, "advertisers", terminal);
    }

    private static void Note(Auction auction, Func<Ad, string?> nameOf, string kind, Terminal terminal)
    {
        Dictionary<int, string>? seen = null;
        foreach (var ad in auction.Ads.AsSpan())
        {
            if (ad is null || nameOf(ad) is not { } name)
                continue;
            var look = Look(name);
            if (!(seen ??= []).TryAdd(look, name) && seen[look] != name)
                terminal.Note($"{Wording.Quote(seen[look])} and {Wording.Quote(name)} look alike, but count as two {kind}");
        }
    }

    /// <summary>A hash that ignores case, width, space and a full stop at either end, and how an accented letter is encoded.</summary>
    private static int Look(string name)
    {
        var text = name.AsSpan().Trim(" \t\u00A0.");
        var hash = 0;
        for (var i = 0; i < text.Length; i++)
        {
            if (IsAccent(text[i]))
                continue;
            var letter = text[i] == '\u00A0' ? ' ' : TextEncodings.Narrow(text[i]);
            var accented = letter is >= 'À' and <= 'ɏ' || (i + 1 < text.Length && IsAccent(text[i + 1]));
            hash = hash * 16_777_619 + (accented ? 1 : char.ToUpperInvariant(letter));
        }

        return hash;
    }

    private static bool IsAccent(char letter) => letter is >= '\u0300' and <= '\u036F';
}
