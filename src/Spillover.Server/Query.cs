using Microsoft.AspNetCore.Http;

namespace Spillover.Server;

/// <summary>Reads the parameters of a URL, and gathers their faults.</summary>
internal sealed class Query(HttpRequest request)
{
    private readonly List<string> _asked = [];
    private readonly List<AuctionError> _faults = [];

    /// <summary>
    /// Ask once all are read. Of the other parameters, it refuses those that are slips for one of them.
    /// </summary>
    public InvalidAuctionException? Refusal
    {
        get
        {
            var slips =
                from name in Others
                where !_faults.Exists(fault => fault.Path == name)
                let meant = _asked.Find(known => Wording.IsSlipFor(known, name))
                where meant is not null
                select new AuctionError(name, $"is not a parameter; did you mean '{meant}'?");
            List<AuctionError> faults = [.. _faults, .. slips];
            return faults.Count == 0 ? null : new(null, [.. faults]);
        }
    }

    private IEnumerable<string> Others => request.Query.Keys.Except(_asked, StringComparer.OrdinalIgnoreCase);

    public void Fault(string name, string message) => _faults.Add(new AuctionError(name, message));

    /// <summary>Every value of one that may be repeated.</summary>
    public string[] All(string name)
    {
        _asked.Add(name);
        return [.. request.Query[name].OfType<string>()];
    }

    /// <summary>Its place among some keywords. Null if it is not given, or has a fault.</summary>
    public int? Keyword(string name, string[] choices)
    {
        var word = Joined(name);
        var place = Keywords.IfFound(Wording.Find(choices, word));
        if (word.Length > 0 && place is null)
            Fault(name, $"must be one of {string.Join(", ", choices)}");
        return place;
    }

    public bool Flag(string name) => Parsed(name, ParseFlag, "must be true or false") ?? false;

    /// <summary>Null if it is not given. It may be given once.</summary>
    public string? Text(string name)
    {
        _asked.Add(name);
        if (request.Query[name].Count > 1)
            Fault(name, "is given twice");
        return request.Query[name].FirstOrDefault();
    }

    /// <summary>Null if it is not given, or has a fault. One that is repeated has commas between its values.</summary>
    public T? Parsed<T>(string name, Func<string, T?> parse, string fault)
        where T : struct
    {
        var text = Joined(name);
        var value = text.Length == 0 ? null : parse(text);
        if (text.Length > 0 && value is null)
            Fault(name, fault);
        return value;
    }

    /// <summary>For a route on which a misspelt parameter would change who wins, or a bill.</summary>
    public void RefuseOthers()
    {
        foreach (var name in Others)
            Fault(name, $"is not a parameter; {Wording.Advice([.. _asked], name)}");
    }

    private string Joined(string name)
    {
        _asked.Add(name);
        return request.Query[name].ToString();
    }

    private static bool? ParseFlag(string text) =>
        text.ToUpperInvariant() switch
        {
            "TRUE" => true,
            "FALSE" => false,
            _ => null,
        };
}
