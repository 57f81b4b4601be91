using System.Globalization;

namespace Spillover.Tables.Columns;

/// <summary>Tells whether the currencies that were written beside some amounts can be one and the same.</summary>
internal sealed class Currencies
{
    // ISO 4217, with the recently withdrawn codes and some informal ones.
    private static readonly HashSet<string> Codes =
    [
        .. (
            "AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP BYN BZD CAD "
            + "CDF CHF "
            + "CLP CNY COP CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP GEL GHS GIP GMD GNF GTQ GYD "
            + "HKD HNL HRK "
            + "HTG HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL "
            + "LYD MAD MDL "
            + "MGA MKD MMK MNT MOP MRU MUR MVR MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN "
            + "PYG QAR RON "
            + "RSD RUB RWF SAR SBD SCR SDG SEK SGD SHP SLE SOS SRD SSP STN SVC SYP SZL THB TJS TMT TND TOP TRY TTD "
            + "TWD TZS UAH "
            + "UGX USD UYU UZS VES VND VUV WST XAF XCD XCG XOF XPF YER ZAR ZMW ZWG CNH BTC ETH"
        ).Split(' '),
    ];

    // What each sign can stand for, its usual meaning first.
    private static readonly Dictionary<string, string[]> Signs = new (string Signs, string Codes)[]
    {
        (
            "$ DOLLAR DOLLARS",
            "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP UYU DOP BRL BBD BMD BND BSD BZD FJD GYD JMD KYD NAD TTD XCD"
        ),
        ("US$", "USD"),
        ("CA$ C$ CAN$", "CAD"),
        ("A$ AU$", "AUD"),
        ("NZ$", "NZD"),
        ("HK$", "HKD"),
        ("S$ SG$", "SGD"),
        ("NT$", "TWD"),
        ("MX$", "MXN"),
        ("R$", "BRL"),
        ("€ EURO EUROS", "EUR"),
        ("£ ￡", "GBP EGP GIP FKP SHP SYP LBP"),
        ("¥ ￥", "JPY CNY CNH"),
        ("JP¥ 円 YEN", "JPY"),
        ("CN¥ 元 RMB", "CNY CNH"),
        ("₩ ￦ 원", "KRW KPW"),
        ("₹", "INR"),
        ("RS", "INR PKR LKR NPR MUR"),
        ("₽ РУБ", "RUB"),
        ("₺ TL", "TRY"),
        ("₴", "UAH"),
        ("₪", "ILS"),
        ("₫", "VND"),
        ("₱", "PHP"),
        ("฿", "THB"),
        ("₦", "NGN"),
        ("₸", "KZT"),
        ("KR", "SEK NOK DKK ISK"),
        ("FR", "CHF XAF XOF XPF"),
        ("ZŁ", "PLN"),
        ("KČ", "CZK"),
        ("FT", "HUF"),
        ("LEI", "RON MDL"),
        ("RP", "IDR"),
        ("RM", "MYR"),
    }
        .SelectMany(row => row.Signs.Split(' ').Select(sign => KeyValuePair.Create(sign, row.Codes.Split(' '))))
        .ToDictionary();

    private readonly List<string> _written = [];

    // Whether a column or a header names the currency, which settles what a bare $ stands for.
    private bool _isStated;

    public static string CantAddUp(string clash) =>
        $"the auctions are in {clash}, which can't be added up; convert them to one";

    public static bool IsSign(char letter) => char.GetUnicodeCategory(letter) == UnicodeCategory.CurrencySymbol;

    public static bool IsKnown(string word) =>
        Codes.Contains(Key(word)) || Signs.ContainsKey(Key(word)) || (word.Length <= 4 && IsSign(word[^1]));

    public static bool IsAlsoAWord(string word) =>
        Key(word) is "ALL" or "TOP" or "CUP" or "MAD" or "PEN" or "FR" or "KR" or "TL";

    /// <summary>
    /// Of two ways to write one currency, the one that leaves less open; null if they are two currencies.
    /// </summary>
    public static string? Narrower(string? one, string other)
    {
        if (one is null)
            return other;
        if (!Meanings(one).Intersect(Meanings(other)).Any())
            return null;
        return Meanings(one).Length <= Meanings(other).Length ? one : other;
    }

    /// <summary>Notes the currency of a whole column or row. Returns the clash with an earlier one, if any.</summary>
    public string? State(string? currency)
    {
        _isStated |= currency is not null;
        return Add(currency);
    }

    /// <summary>The same for one amount. Beside CA$, a bare $ is the US one unless the table says otherwise.</summary>
    public string? Add(string? currency)
    {
        if (currency is null || _written.Contains(currency))
            return null;
        var clash = _written.Find(earlier =>
            Narrower(earlier, currency) is null || (!_isStated && Meanings(earlier)[0] != Meanings(currency)[0])
        );
        if (clash is not null)
            return $"two currencies, {Wording.Quote(clash)} and {Wording.Quote(currency)}";
        _written.Add(currency);
        return null;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(_isStated);
        writer.Write(_written.Count);
        _written.ForEach(writer.Write);
    }

    /// <summary>Notes what another wrote. Returns the first clash, if any.</summary>
    public string? Merge(BinaryReader reader)
    {
        _isStated |= reader.ReadBoolean();
        string? clash = null;
        for (var left = reader.ReadInt32(); left > 0; left--)
        {
            var currency = reader.ReadString();
            clash ??= Add(currency);
        }

        return clash;
    }

    private static string Key(string word) => word.TrimEnd('.').ToUpperInvariant();

    private static string[] Meanings(string written) => Signs.GetValueOrDefault(Key(written)) ?? [Key(written)];
}
