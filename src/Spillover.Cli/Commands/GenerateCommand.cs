using System.CommandLine;
using Spillover.Cli.Input;
using Spillover.Cli.Output;
using Spillover.Synthetic;

namespace Spillover.Cli.Commands;

internal static class GenerateCommand
{
    private static readonly Dictionary<string, string> Descriptions = new()
    {
        ["search"] = "1,000 ads on 10 slots: cascade, full window.",
        ["retail"] = "200 ads on 8 slots: 12 groups, window 2.",
        ["slot-ad"] = "100 ads on 10 slots: slot-ad, window 1.",
        ["dense"] = "100 ads on 10 slots: a matrix, full window.",
        ["feed"] = "100 ads on 10 slots: 6 groups, window 3, neutral gaps.",
        ["flat"] = "50 ads on 10 slots: a matrix, window 1, near-equal bids.",
        ["long"] = "500 ads on 24 slots: 12 groups, window 1.",
        ["shop"] = "100 ads among 48 organic results: 12 groups, up to 8 ads.",
        ["pod"] = "A video break of 4 to 10 slots: durations, tags and fixed slots.",
        ["tiles"] = "200 ads on 12 tiles in rows of four: a rival on any side takes clicks.",
        ["shop-tiles"] = "100 ads among 48 results in rows of four: 8 ad slots, and ads that are results too.",
    };

    public static Command Create(Terminal terminal)
    {
        var command = new Command(
            "generate",
            """
            Write synthetic or hard auctions as JSON Lines, or a made-up click log.
              spillover generate retail --count 1000 | spillover run -
            """
        );
        foreach (var name in Workloads.Names)
            command.Add(Workload(name, terminal));
        const string Mixed = "20 to 500 ads on 3 to 20 slots, with any click model and rules.";
        const string Blend = "Whole pages of 12 to 60 organic results, with any click model and placing of ads.";
        command.Add(OfAnySize("mixed", Mixed, MixedWorkload.Make, terminal));
        command.Add(OfAnySize("blend", Blend, BlendWorkload.Make, terminal));
        command.Add(SimulateCommands.Clicks(terminal));
        command.Add(SimulateCommands.Bids(terminal));
        command.Add(VisitCommands.Visits(terminal));
        command.Add(VisitCommands.Clicks(terminal));
        command.Add(LongestPath(terminal));
        command.Add(Atsp(terminal));
        command.Add(
            Transform(
                "no-reset",
                "Turn ad-ad auctions with reset into ones without, of the same best welfare.",
                Reductions.WithoutReset,
                terminal
            )
        );
        command.Add(
            Transform(
                "gamma-min",
                "Raise the factors of 0 in binary ad-ad auctions to 1/(K - 1).",
                Reductions.WithoutZeros,
                terminal
            )
        );
        return command;
    }

    public static Option<long?> Count() => Options.Whole("--count", "How many auctions. Default: 1.", 0, int.MaxValue);

    public static Option<long?> Seed() => Options.Whole("--seed", "Default: 1.", long.MinValue);

    /// <summary>Makes a command write so many auctions, each made from the call, the seed and its index.</summary>
    public static void SetSeries(
        Command command,
        Option<long?> count,
        Option<long?> seed,
        Terminal terminal,
        Func<ParseResult, long, int, Auction> make
    ) =>
        command.SetAction(call =>
        {
            var indexes = Enumerable.Range(0, (int)(call.GetValue(count) ?? 1));
            return Write(terminal, indexes.Select(index => make(call, call.GetValue(seed) ?? 1, index)));
        });

    private static Command Workload(string name, Terminal terminal)
    {
        var count = Count();
        var seed = Seed();
        var ads = Options.Whole(
            "--ads",
            "Another number of ads.",
            0,
            name is "dense" or "flat" ? Limits.AdsWithMatrix : Limits.Ads
        );
        var slots = Options.Whole("--slots", "Another number of slots.", 1, Limits.Slots);
        var command = new Command(name, Descriptions[name]) { count, seed, ads, slots };
        SetSeries(command, count, seed, terminal, (call, seed, index) =>
            Workloads.Make(name, seed, index, (int?)call.GetValue(ads), (int?)call.GetValue(slots))
        );
        return command;
    }

    private static Command OfAnySize(string name, string description, Func<long, int, Auction> make, Terminal terminal)
    {
        var count = Count();
        var seed = Seed();
        var command = new Command(name, description) { count, seed };
        SetSeries(command, count, seed, terminal, (_, seed, index) => make(seed, index));
        return command;
    }

    private static Argument<string> GraphArgument() =>
        new("graph")
        {
            Description = "A directed edge a line, as two names; a lone name is a vertex. - is standard input.",
        };

    private static Command LongestPath(Terminal terminal)
    {
        var graph = GraphArgument();
        var command = new Command("longest-path", "The auction whose best slate is a longest path of a graph.")
        {
            graph,
        };
        command.SetAction(call =>
            Write(terminal, [Reductions.LongestPath(GraphFile.Read(call.GetRequiredValue(graph), terminal))])
        );
        return command;
    }

    private static Command Atsp(Terminal terminal)
    {
        var file = GraphArgument();
        var slots = Options.Whole(
            "--slots",
            "Only this number of slots. Default: an auction for each from N to 2N - 1.",
            1,
            Limits.Slots
        );
        var command = new Command("atsp", "The auctions for the tour in which a graph's edges cost 1 and all others 2.")
        {
            file,
            slots,
        };
        command.SetAction(call =>
        {
            var graph = GraphFile.Read(call.GetRequiredValue(file), terminal);
            var vertices = graph.Vertices.Count;
            var only = (int?)call.GetValue(slots);
            if (only is null && 2 * vertices - 1 > Limits.Slots)
                terminal.Note($"an auction has at most {Limits.Slots} slots, so those with more are left out");
            var counts = only is null
                ? Enumerable.Range(vertices, vertices).Where(count => count <= Limits.Slots)
                : [only.Value];
            return Write(terminal, counts.Select(count => Reductions.Atsp(graph, count)));
        });
        return command;
    }

    private static Command Transform(
        string name,
        string description,
        Func<Auction, Auction> transform,
        Terminal terminal
    )
    {
        var command = new Command(name, description);
        var options = new AuctionOptions(command, mechanism: false);
        command.SetAction(call =>
            EachAuction.Run(
                options.Source(call, terminal),
                options.Threads(call),
                terminal,
                auction => WithWarnings(transform(auction)),
                auction => Write(terminal, [auction]),
                refusal => Printer.Say(terminal, refusal),
                printsAsItGoes: true
            )
        );
        return command;

        static Done<Auction> WithWarnings(Auction auction) => new(auction, auction.Warnings);
    }

    private static int Write(Terminal terminal, IEnumerable<Auction> auctions)
    {
        foreach (var auction in auctions)
            terminal.Output.Write(JsonWriting.Line(auction, AuctionJson.Write).Span);
        return ExitCode.Success;
    }
}
