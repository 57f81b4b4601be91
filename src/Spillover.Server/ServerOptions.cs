using System.Net;
using Microsoft.AspNetCore.Http;
using Spillover.OpenRtb;

namespace Spillover.Server;

/// <summary>How the service or its routes run. Immutable.</summary>
public sealed record ServerOptions
{
    /// <summary>Where the whole service listens by default.</summary>
    public const string DefaultUrl = "http://127.0.0.1:5080";

    /// <summary>The variable from which the command takes <see cref="ApiKey"/>.</summary>
    public const string KeyVariable = "SPILLOVER_API_KEY";

    /// <summary>Where the whole service listens. Routes that an app maps listen where it does.</summary>
    public string[] Urls { get; init; } = [DefaultUrl];

    /// <summary>Fills in what auctions leave out.</summary>
    public ModelFile? Model { get; init; }

    /// <summary>Takes the place of each auction's <see cref="Auction.Explore"/>. Ad pods are not explored.</summary>
    public double? Explore { get; init; }

    /// <summary>Takes the place of each auction's <see cref="Auction.ExploreDrop"/>.</summary>
    public double? ExploreDrop { get; init; }

    /// <summary>Rates of exchange for ad pods. A request's own come first.</summary>
    public CurrencyRates? Rates { get; init; }

    /// <summary>Models and rates that are loaded again whenever their files change.</summary>
    public ServedFiles? Files { get; init; }

    /// <summary>
    /// How long the whole service goes on taking requests once it is told to stop, while <c>/ready</c> says 503.
    /// </summary>
    public TimeSpan StopDelay { get; init; }

    /// <summary>The key that requests must send, if any.</summary>
    public string? ApiKey { get; init; }

    /// <summary>Whether the whole service may listen beyond loopback without a key.</summary>
    public bool AllowUnauthenticated { get; init; }

    /// <summary>The most that any auction gets. By default 100 ms.</summary>
    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromMilliseconds(100);

    /// <summary>The time for a record's prices, which no visitor waits for. By default 1 second.</summary>
    public TimeSpan PriceTimeLimit { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>Auctions that run at once. By default, one for each core.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Auctions that may wait for a thread; by default some 15 ms of typical ones.</summary>
    public int? Queue { get; init; }

    /// <summary>The largest auction. By default 64 MiB.</summary>
    public int MaxBodyBytes { get; init; } = Limits.Bytes;

    /// <summary>Hears of failures. Nothing from a request's body is ever passed to it.</summary>
    public Action<string> Log { get; init; } = _ => { };

    /// <summary>Why the service must not start with these settings, or null.</summary>
    public string? Objection() =>
        Urls.Length == 0
            ? "there is no URL to listen on"
            : Urls.Select(Objection).FirstOrDefault(objection => objection is not null);

    internal void CheckRanges()
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(TimeLimit, TimeSpan.Zero);
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(PriceTimeLimit, TimeSpan.Zero);
        ArgumentOutOfRangeException.ThrowIfLessThan(StopDelay, TimeSpan.Zero);
        ArgumentOutOfRangeException.ThrowIfLessThan(Threads, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(Queue ?? 1, 1, nameof(Queue));
        ArgumentOutOfRangeException.ThrowIfLessThan(MaxBodyBytes, 1);
        if (Explore is not (null or (>= 0 and <= 1)) || ExploreDrop is not (null or (>= 0 and <= 1)))
            throw new ArgumentOutOfRangeException(null, "Explore and ExploreDrop must be from 0 to 1.");
        if (ApiKey is not null)
            ArgumentException.ThrowIfNullOrWhiteSpace(ApiKey);
    }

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
