using System.CommandLine;
using Spillover.Cli.Commands;
using Spillover.Cli.Output;
using Spillover.Learning;
using Spillover.Tables;

namespace Spillover.Cli.Input;

/// <summary>The files of a command that reads a click log, and how to read them.</summary>
internal sealed class LogOptions
{
    private readonly Argument<string[]> _files = new("log")
    {
        Description =
            "A row for each shown ad: page, slot, ad, click, and optionally query, group and impressions. "
            + "CSV, Parquet, JSON Lines or .xlsx; gzipped, zipped, or a folder of parts. - is standard input.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<bool> _skipBadRows = new("--skip-bad-rows")
    {
        Description = "Leave bad rows out and count them, and don't stop.",
    };
    private readonly Option<long?> _firstSlot = Options.Whole(
        "--first-slot",
        "The number of the top slot. Default: 0 if the log's pages have one, else 1.",
        0,
        1
    );
    private readonly Option<long?> _columns = Options.Whole(
        "--columns",
        "The slots in a row of a grid. fit then tries the neighbours model too. With --column row=NAME and "
            + "--column column=NAME, the log needs no slot.",
        1,
        Limits.Slots
    );
    private readonly TableFlags _tables;

    public LogOptions(Command command)
    {
        command.Add(_files);
        command.Add(_skipBadRows);
        command.Add(_firstSlot);
        command.Add(_columns);
        _tables = new TableFlags(command);
    }

    /// <summary>Says what is wrong with a log, a line for each kind of fault, and gives the exit code.</summary>
    public static int Refuse(InvalidLogException refusal, Terminal terminal)
    {
        foreach (var kind in refusal.Kinds)
            terminal.Say(kind.ToString());
        if (refusal.CanSkip)
            terminal.Say(
                $"the log has {Wording.Count(refusal.Count, "bad row")}; --skip-bad-rows goes on without them"
            );
        return ExitCode.Refused;
    }

    public string[] Paths(ParseResult call) => call.GetFiles(_files);

    public int? Columns(ParseResult call) => (int?)call.GetValue(_columns);

    /// <summary>Calls a reader of logs, and shows its progress.</summary>
    public T Read<T>(
        ParseResult call,
        Terminal terminal,
        Func<string[], TableOptions, T> read,
        bool printsAsItGoes = false
    )
    {
        double? done = null;
        var options = _tables.Read(call, terminal) with
        {
            SkipBadRows = call.GetValue(_skipBadRows),
            FirstSlot = (int?)call.GetValue(_firstSlot),
            GridColumns = Columns(call),
            OnProgress = share => done = share,
        };
        using var bar = new ProgressBar(terminal, printsAsItGoes && terminal.OutputIsScreen, () =>
            ("reading the log", done)
        );
        return TableFlags.Checked(() => read(Paths(call), options));
    }
}
