using Microsoft.AspNetCore.Http;

namespace Spillover.Server;

/// <summary>Reads the parameters of a URL, and gathers their faults.</summary>
internal sealed class Query(HttpRequest request)
{
    private readonly List<string> _asked = [];
    private readonly List<AuctionError> _faults = [];

    public InvalidAuctionException? Refusal => _faults.Count == 0 ? null : new(null, [.. _faults]);

    public bool Flag(string name) => Parsed(name, ParseFlag, "must be true or false") ?? false;

    /// <summary>Null if it is not given. It may be given once.</summary>
    public string? Text(string name)
    {
        _asked.Add(name);
        if (request.Query[name].Count > 1)
            _faults.Add(new AuctionError(name, "is given twice"));
        return request.Query[name].FirstOrDefault();
    }

    /// <summary>Null if it is not given, or has a fault. One that is repeated has commas between its values.</summary>
    public T? Parsed<T>(string name, Func<string, T?> parse, string fault)
        where T : struct
    {
        _asked.Add(name);
        var text = request.Query[name].ToString();
        var value = text.Length == 0 ? null : parse(text);
        if (text.Length > 0 && value is null)
            _faults.Add(new AuctionError(name, fault));
        return value;
    }

    /// <summary>For a route on which a misspelt parameter would change who wins, or a bill.</summary>
    public void RefuseOthers()
    {
        foreach (var name in request.Query.Keys.Except(_asked, StringComparer.OrdinalIgnoreCase))
            _faults.Add(new AuctionError(name, $"is not a parameter; {Wording.Advice([.. _asked], name)}"));
    }

    private static bool? ParseFlag(string text) =>
        text.ToUpperInvariant() switch
        {
            "TRUE" => true,
            "FALSE" => false,
            _ => null,
        };
}
