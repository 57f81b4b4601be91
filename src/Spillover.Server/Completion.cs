using System.Globalization;

namespace Spillover.Server;

/// <summary>What the server and a request's parameters make of its auctions.</summary>
internal sealed class Completion
{
    private readonly ServerOptions _options;
    private readonly Func<ModelFile?> _model;
    private readonly Allocator? _allocator;
    private readonly PricingRule? _pricing;
    private readonly TimeSpan? _timeLimit;

    /// <summary>Reads the parameters that choose the model and override the auction.</summary>
    public Completion(Query query, ServerOptions options, Catalogue catalogue)
    {
        _options = options;
        _model = ModelOf(query, catalogue);
        _allocator = query.Keyword("allocator", Keywords.Allocators) is { } place ? Allocator.All[place] : null;
        _pricing = (PricingRule?)query.Keyword("pricing", Keywords.PricingRules);
        _timeLimit = query.Parsed("timeLimitMs", TimeOf, "must be a number above 0");
    }

    /// <summary>
    /// Gives the model that is in use when it is called. Without a folder of models, the parameter is passed over. One
    /// that is taken away serves the requests that have begun.
    /// </summary>
    public static Func<ModelFile?> ModelOf(Query query, Catalogue catalogue)
    {
        if (!catalogue.HasFolder || query.Text("model") is not { Length: > 0 } name)
            return () => catalogue.Model;
        var first = catalogue.Named(name);
        if (first is null)
        {
            string[] names = [.. catalogue.InUse().Select(model => model.Name).Where(known => known.Length > 0)];
            var advice = names.Length == 0 ? "the server's folder has none" : Wording.Advice(names, name);
            query.Fault("model", $"{Wording.Quote(name)} is unknown; {advice}");
        }

        return () => catalogue.Named(name) ?? first;
    }

    public Auction Parse(ReadOnlyMemory<byte> text, long line) => AuctionJson.Parse(text.Span, line, Complete);

    private static TimeSpan? TimeOf(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var time)
        && time is > 0 and < double.PositiveInfinity
            ? Limits.Time(time)
            : null;

    private Auction Complete(Auction auction)
    {
        auction = _model()?.Apply(auction) ?? auction;
        var asked = _timeLimit ?? auction.TimeLimit;
        return auction with
        {
            Allocator = _allocator ?? auction.Allocator,
            Pricing = _pricing ?? auction.Pricing,
            TimeLimit = asked <= _options.TimeLimit ? asked : _options.TimeLimit,
            Explore = _options.Explore ?? auction.Explore,
            ExploreDrop = _options.ExploreDrop ?? auction.ExploreDrop,
        };
    }
}
