using System.Net;
using Microsoft.AspNetCore.Http;

namespace Spillover.Server;

/// <summary>How the service runs. docs/service.md explains each setting.</summary>
public sealed record ServerOptions
{
    public const string DefaultUrl = "http://127.0.0.1:5080",
        KeyVariable = "SPILLOVER_API_KEY";

    public string[] Urls { get; init; } = [DefaultUrl];

    public ModelFile? Model { get; init; }

    public string? ApiKey { get; init; }

    public bool AllowUnauthenticated { get; init; }

    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromMilliseconds(100);

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Auctions that may wait for a thread; by default some 15 ms of typical ones.</summary>
    public int? Queue { get; init; }

    public int MaxBodyBytes { get; init; } = Limits.Bytes;

    /// <summary>Hears of failures. Nothing from a request's body is ever passed to it.</summary>
    public Action<string> Log { get; init; } = _ => { };

    /// <summary>Why the service must not start with these settings, or null.</summary>
    public string? Objection() =>
        Urls.Length == 0
            ? "there is no URL to listen on"
            : Urls.Select(Objection).FirstOrDefault(objection => objection is not null);

    private string? Objection(string url)
    {
        BindingAddress address;
        try
        {
            address = BindingAddress.Parse(url);
        }
        catch (FormatException)
        {
            return $"{Wording.Quote(url)} is not a URL such as {DefaultUrl}";
        }

        // Kestrel listens everywhere for any host name but localhost.
        var local =
            address.IsUnixPipe
            || address.Host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            || (IPAddress.TryParse(address.Host, out var ip) && IPAddress.IsLoopback(ip));
        return !address.Scheme.Equals("http", StringComparison.OrdinalIgnoreCase)
                ? $"{Wording.Quote(url)} is not http; end TLS at a load balancer in front"
            : address.PathBase.Length > 0 || address.Port > IPEndPoint.MaxPort
                ? $"{Wording.Quote(url)} must have a port up to {IPEndPoint.MaxPort} and no path"
            : local || ApiKey is not null || AllowUnauthenticated ? null
            : $"won't listen on {Wording.Quote(url)}, beyond loopback, without a key: set {KeyVariable}, or pass "
                + $"--allow-unauthenticated";
    }
}
