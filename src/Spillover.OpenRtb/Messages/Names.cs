using System.Buffers;

namespace Spillover.OpenRtb.Messages;

/// <summary>How domains, categories and languages are matched. Letter case never matters.</summary>
internal static class Names
{
    /// <summary>The taxonomy of categories such as IAB7, which is meant where none is named.</summary>
    public const int DefaultTaxonomy = 1;

    private static readonly SearchValues<char> AfterHost = SearchValues.Create("/:?#");

    public static StringComparer Comparer => StringComparer.OrdinalIgnoreCase;

    /// <summary>Bidders send https://Example.com/shop for example.com.</summary>
    public static string Domain(string written)
    {
        var host = written.AsSpan().Trim();
        if (host.ContainsAny(AfterHost))
        {
            var scheme = host.IndexOf("//");
            var hasScheme = scheme >= 0 && host.IndexOf('/') == scheme;
            host = hasScheme ? host[(scheme + "//".Length)..] : host;
            host = host.ContainsAny(AfterHost) ? host[..host.IndexOfAny(AfterHost)] : host;
        }

        host = host.Trim('.');
        return host.Length == written.Length ? written : host.ToString();
    }

    /// <summary>Whether a list has the domain, or one that it is a subdomain of.</summary>
    public static bool CoverDomain(this HashSet<string> list, string domain)
    {
        var lookup = list.GetAlternateLookup<ReadOnlySpan<char>>();
        var rest = domain.AsSpan();
        while (!lookup.Contains(rest))
        {
            if (!rest.Contains('.'))
                return false;
            rest = rest[(rest.IndexOf('.') + 1)..];
        }

        return true;
    }

    /// <summary>Whether a list has the code or what it refines, as IAB7 covers IAB7-3, and en covers en-GB.</summary>
    public static bool CoverCode(this HashSet<string> list, string code)
    {
        var lookup = list.GetAlternateLookup<ReadOnlySpan<char>>();
        var rest = code.AsSpan();
        while (!lookup.Contains(rest))
        {
            if (!rest.Contains('-'))
                return false;
            rest = rest[..rest.LastIndexOf('-')];
        }

        return true;
    }
}
