using System.CommandLine;
using Spillover.Cli.Input;
using Spillover.Cli.Output;
using Spillover.OpenRtb;
using Spillover.Synthetic;
using Spillover.Tables;

namespace Spillover.Cli.Commands;

internal static class PodCommand
{
    public static Command Create(Terminal terminal)
    {
        var files = new Argument<string[]>("file")
        {
            Description =
                "A request with its responses, an array of such, or JSON Lines; gzipped, zipped, or a folder. - is "
                    + "standard input.",
            Arity = ArgumentArity.OneOrMore,
        };
        var preferDeals = new Option<bool>("--prefer-deals")
        {
            Description = "The pod with most deal bids wins, and then the highest sum.",
        };
        var dedupe = Options.Parsed(
            "--dedupe",
            "What may not repeat in a pod without poddedupe, as in adomain,cat,crid. Default: none.",
            "list",
            DedupeNames.Parse,
            _ => DedupeNames.Expected
        );
        var rates = new RatesOption();
        var strictIds = new Option<bool>("--strict-ids")
        {
            Description = "A response whose id isn't the request's loses, and isn't just warned of.",
        };
        var timeLimit = Options.Number(
            "--time-limit-ms",
            "The time for all pods of one request. Default: 10000.",
            value => value > 0,
            "above 0"
        );
        var threads = Options.Whole("--threads", "Requests worked on at once. Default: one for each core.", 1, 1024);
        var command = new Command(
            "pod",
            """
            Fill and price OpenRTB 2.6 ad pods, and give every other bid its loss reason.
            Takes {"request": BidRequest, "responses": [BidResponse, ...]}, and calls no URL.
              spillover pod examples/pods/openrtb.json
            """
        )
        {
            files,
            preferDeals,
            dedupe,
            rates,
            strictIds,
            timeLimit,
            threads,
        };
        var format = new FormatOption(command, Format.Table, Format.Json);
        command.SetAction(call =>
        {
            var options = new PodOptions
            {
                PreferDeals = call.GetValue(preferDeals),
                Dedupe = call.GetValue(dedupe) ?? Dedupe.None,
                Rates = rates.Load(call, terminal),
                StrictIds = call.GetValue(strictIds),
            };
            options = options with { TimeLimit = call.GetTime(timeLimit) ?? options.TimeLimit };
            WarmUp.OnceIfShort(options.TimeLimit);
            return EachAuction.Print(
                Source(call.GetFiles(files), terminal),
                (int)(call.GetValue(threads) ?? Environment.ProcessorCount),
                terminal,
                format.TableOrJson<PodResult>(call, terminal, PodTables.Render, (json, result) => result.Write(json)),
                text => PodAuctioneer.Run(text, options),
                result => result.Warnings
            );
        });
        return command;
    }

    private static Source<ReadOnlyMemory<byte>> Source(string[] paths, Terminal terminal) => new(paths, onProgress =>
        {
            var options = new TableOptions
            {
                StandardInput = terminal.Input,
                OnNote = terminal.Note,
                OnProgress = onProgress,
            };
            var entries = JsonFiles.Read(paths, PodAuctioneer.MaxBytes, options);
            return entries.Select(entry => new Entry<ReadOnlyMemory<byte>>(entry.File, entry.Line, entry.Read));
        });
}
