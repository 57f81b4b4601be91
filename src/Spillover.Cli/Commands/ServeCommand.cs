using System.CommandLine;
using System.Net.Sockets;
using Microsoft.Extensions.Hosting;
using Spillover.Cli.Input;
using Spillover.Server;

namespace Spillover.Cli.Commands;

internal static class ServeCommand
{
    public static Command Create(Terminal terminal)
    {
        var urls = new Option<string?>("--urls")
        {
            Description = $"Where to listen; several have ; between. Default: {ServerOptions.DefaultUrl}.",
            HelpName = "url",
        };
        var model = new ModelOption();
        var models = new Option<string?>("--models")
        {
            Description = "A folder of model files. A request names phone.json with ?model=phone.",
            HelpName = "dir",
        };
        var rates = new RatesOption();
        var stopDelay = Options.Number(
            "--stop-delay-ms",
            "How long it still takes requests after SIGTERM, while /ready says 503. Default: 0.",
            value => value is >= 0 and <= 3_600_000,
            "from 0 to an hour"
        );
        var explore = new ExploreOptions();
        var timeLimit = Options.Number(
            "--time-limit-ms",
            "The most time that any auction gets. Default: 100.",
            value => value is > 0 and <= 3_600_000,
            "above 0, up to an hour"
        );
        var priceTimeLimit = Options.Number(
            "--price-time-limit-ms",
            "The time for a record's prices at /v1/prices. Default: 1000.",
            value => value is > 0 and <= 3_600_000,
            "above 0, up to an hour"
        );
        var threads = Options.Whole(
            "--threads",
            "Easy auctions worked on at once. Default: one for each core.",
            1,
            256
        );
        var queue = Options.Whole(
            "--queue",
            "Auctions that may wait; more get 503. Default: 48 for each thread.",
            1,
            1_000_000
        );
        var maxBody = Options.Whole(
            "--max-body-bytes",
            "The largest auction; a larger one gets 413. Default: 64 MiB.",
            1,
            Limits.Bytes
        );
        var open = new Option<bool>("--allow-unauthenticated")
        {
            Description = $"Listen beyond loopback even though {ServerOptions.KeyVariable} is not set.",
        };
        var command = new Command(
            "serve",
            $"""
            Serve auctions over HTTP, and a page that explains them.
            If {ServerOptions.KeyVariable} is set, requests need that key.
            Model and rates files are loaded again when they change, and on SIGHUP.
              spillover serve --urls {ServerOptions.DefaultUrl}
            """
        )
        {
            urls,
            model,
            models,
            rates,
            explore.Share,
            explore.Drop,
            timeLimit,
            priceTimeLimit,
            threads,
            queue,
            maxBody,
            stopDelay,
            open,
        };
        command.SetAction(call =>
        {
            var defaults = new ServerOptions();
            var options = new ServerOptions
            {
                Urls = call.GetValue(urls)
                    ?.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                    ?? defaults.Urls,
                Model = model.Load(call, terminal),
                Explore = call.GetValue(explore.Share),
                ExploreDrop = call.GetValue(explore.Drop),
                Rates = rates.Load(call, terminal),
                Files = new ServedFiles
                {
                    Model = model.LastingPath(call),
                    Models = call.GetValue(models),
                    Rates = rates.LastingPath(call),
                    ReadModel = model.ReadAgain,
                    ReadRates = rates.ReadAgain,
                },
                StopDelay = call.GetTime(stopDelay) ?? defaults.StopDelay,
                ApiKey = Environment.GetEnvironmentVariable(ServerOptions.KeyVariable)?.Trim() is { Length: > 0 } key
                    ? key
                    : null,
                AllowUnauthenticated = call.GetValue(open),
                TimeLimit = call.GetTime(timeLimit) ?? defaults.TimeLimit,
                PriceTimeLimit = call.GetTime(priceTimeLimit) ?? defaults.PriceTimeLimit,
                Threads = (int?)call.GetValue(threads) ?? defaults.Threads,
                Queue = (int?)call.GetValue(queue),
                MaxBodyBytes = (int?)call.GetValue(maxBody) ?? defaults.MaxBodyBytes,
                Log = terminal.Say,
            };
            Serve(options.Objection() is { } objection ? throw new CommandException(objection) : options, terminal);
        });
        return command;
    }

    /// <summary>Returns once SIGTERM or Ctrl+C has come and the accepted requests are answered.</summary>
    private static void Serve(ServerOptions options, Terminal terminal)
    {
        using var app = Service.Build(options);
        try
        {
            app.Start();
        }
        catch (Exception error) when (error is IOException or SocketException or InvalidOperationException)
        {
            throw new CommandException(
                $"can't listen on {string.Join(';', options.Urls)}: {error.GetBaseException().Message}"
            );
        }

        terminal.Say($"listening on {string.Join(' ', app.Urls)}");
        app.WaitForShutdown();
    }
}
