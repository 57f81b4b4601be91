using System.Collections.Immutable;
using System.CommandLine;
using System.Globalization;
using Spillover.Cli.Input;
using Spillover.Synthetic;
using Spillover.Tables;

namespace Spillover.Cli.Commands;

/// <summary>The files of a command that reads auctions, and the options that override what they say.</summary>
internal sealed class AuctionOptions
{
    private readonly Argument<string[]> _files = new("file")
    {
        Description =
            "JSON, or a table as CSV, Parquet, JSON Lines or .xlsx; gzipped, zipped, or a folder of parts. - is "
            + "standard input.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<int?> _allocator = Options.UnlistedKeyword(
        "--allocator",
        "How the slate is chosen: exact, the default, finds the best one, and rank does what ad servers do. An "
            + "auction with slates has listed, which takes the best of those.",
        Keywords.Allocators
    );
    private readonly Option<int?> _pricing = Options.Keyword(
        "--pricing",
        "How clicks are priced. If you bill by GSP today, give gsp: exact's default, vcg, earns less at the same bids.",
        Keywords.PricingRules
    );
    private readonly Option<double?> _timeLimit = Options.Number(
        "--time-limit-ms",
        "The time for each auction's slate and prices. Default: 10000.",
        value => value > 0,
        "above 0"
    );
    private readonly ModelOption _model = new();
    private readonly Option<ImmutableArray<double>?> _slots = Options.Parsed(
        "--slots",
        "A count of slots of prominence 1, or each slot's prominence, as in 1,0.8,0.6.",
        "slots",
        ParseSlots,
        _ => "expected a count from 1 to 100, or numbers from 0 to 1 with commas between"
    );

    private readonly RuleOptions _rules = new();
    private readonly Option<decimal?> _reserve = Options.Amount(
        "--reserve",
        "The reserve of ads that have none of their own."
    );
    private readonly Option<long?> _window = Options.Whole(
        "--window",
        "How many links above an ad count.",
        1,
        int.MaxValue
    );
    private readonly Option<int?> _emptySlot = Options.Keyword(
        "--empty-slot",
        "What an empty slot does.",
        Keywords.EmptySlots
    );
    private readonly Option<long?> _seed = Options.Whole("--seed", "Varies ties and colourings.", long.MinValue);
    private readonly Option<double?> _delta = Options.Number(
        "--delta",
        "Rounded colour coding stops below this attention. Default: 0.1.",
        value => value is > 0 and < 1,
        "between 0 and 1"
    );
    private readonly Option<double?> _epsilon = Options.Number(
        "--epsilon",
        "The share that it may lose to rounding. Default: 0.1.",
        value => value is > 0 and < 1,
        "between 0 and 1"
    );
    private readonly Option<double?> _repeats = Options.Number(
        "--repeats",
        "Random colour coding tries this many times e^K colourings. Default: 5.",
        value => value > 0,
        "above 0"
    );
    private readonly Option<bool> _derandomize = new("--derandomize")
    {
        Description = "Colour coding uses a perfect hash family, which makes its guarantee certain.",
    };
    private readonly Option<long?> _threads = Options.Whole(
        "--threads",
        "Auctions worked on at once. Default: one for each core.",
        1,
        1024
    );
    private readonly Option<bool> _noTotals = new("--no-totals")
    {
        Description = "A table has no rows of totals, so an ad named Total is an ad.",
    };
    private readonly TableFlags _tables;
    private readonly ExploreOptions _explore;

    /// <param name="command">Gets the options.</param>
    /// <param name="mechanism">Whether the command runs the auctions.</param>
    /// <param name="allocator">Whether it does so with one allocator and pricing rule.</param>
    /// <param name="explore">Its options for exploring, if it has any.</param>
    public AuctionOptions(Command command, bool mechanism = true, bool allocator = true, ExploreOptions? explore = null)
    {
        _explore = explore ?? new ExploreOptions();
        command.Add(_files);
        Option[] ofMechanism = mechanism
            ?
            [
                .. allocator ? (Option[])[_pricing, _allocator] : [],
                _timeLimit,
                _seed,
                _delta,
                _epsilon,
                _repeats,
                _derandomize,
            ]
            : [];
        Option[] all =
        [
            _model,
            _slots,
            _reserve,
            _window,
            _emptySlot,
            .. _rules.All,
            .. ofMechanism,
            .. explore is null ? [] : (Option[])[explore.Share, explore.Drop],
            _threads,
            _noTotals,
        ];
        foreach (var option in all)
            command.Add(option);
        _tables = new TableFlags(command);
    }

    /// <summary>The command's option for when prices are found, if it has one.</summary>
    public Option<int?>? Prices { get; init; }

    /// <summary>All files that the command reads.</summary>
    public IEnumerable<string?> Paths(ParseResult call) => call.GetRequiredValue(_files).Append(call.GetValue(_model));

    public int Threads(ParseResult call) => (int)(call.GetValue(_threads) ?? Environment.ProcessorCount);

    public TableOptions Tables(ParseResult call, Terminal terminal) => _tables.Read(call, terminal);

    public Source<Auction> Source(ParseResult call, Terminal terminal, bool oneCurrency = false)
    {
        var files = call.GetFiles(_files);
        var model = _model.Load(call, terminal);
        var overrides = ReadOverrides(call);
        var options = Tables(call, terminal) with { NoTotals = call.GetValue(_noTotals), OneCurrency = oneCurrency };
        return new Source<Auction>(files, onProgress =>
        {
            var entries = TableFlags.Checked(() =>
                AuctionFiles.Read(files, options with { OnProgress = onProgress }, auction =>
                    overrides.Complete(auction, model)
                )
            );
            return entries.Select(entry => new Entry<Auction>(entry.File, entry.Line, () => WarmedUpFor(entry.Read())));
        });
    }

    private static Auction WarmedUpFor(Auction auction)
    {
        WarmUp.OnceIfShort(auction.TimeLimit);
        return auction;
    }

    private static ImmutableArray<double>? ParseSlots(string text)
    {
        if (int.TryParse(text, CultureInfo.InvariantCulture, out var count))
            return count is >= 1 and <= Limits.Slots ? [.. Enumerable.Repeat(1.0, count)] : null;
        double[] slots =
        [
            .. text.Trim('[', ']')
                .Split(',')
                .Select(part =>
                    double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : -1
                ),
        ];
        return slots.Length <= Limits.Slots && slots.All(value => value is >= 0 and <= 1) ? [.. slots] : null;
    }

    private Overrides ReadOverrides(ParseResult call) =>
        new()
        {
            Slots = call.GetValue(_slots),
            Allocator = call.GetValue(_allocator) is { } place ? Allocator.All[place] : null,
            Pricing = (PricingRule?)call.GetValue(_pricing),
            Prices = Prices is null ? null : (PriceTiming?)call.GetValue(Prices),
            TimeLimit = call.GetTime(_timeLimit),
            Reserve = call.GetValue(_reserve),
            Seed = call.GetValue(_seed),
            Window = (int?)call.GetValue(_window),
            EmptySlot = (EmptySlot?)call.GetValue(_emptySlot),
            Explore = call.GetValue(_explore.Share),
            ExploreDrop = call.GetValue(_explore.Drop),
            Delta = call.GetValue(_delta),
            Epsilon = call.GetValue(_epsilon),
            Repeats = call.GetValue(_repeats),
            Derandomize = call.GetValue(_derandomize) ? true : null,
            Rules = _rules.Read(call),
        };
}
