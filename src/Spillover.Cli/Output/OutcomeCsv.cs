using System.Text;

namespace Spillover.Cli.Output;

/// <summary>
/// Writes a row for each slot, and for a refused auction one for each fault. The first outcome decides whether there
/// are columns for organic results and the score, so the refusals before it wait.
/// </summary>
/// <param name="terminal">Gets the rows.</param>
/// <param name="marksExplored">Whether there is a last column that says which pages were explored.</param>
internal sealed class OutcomeCsv(Terminal terminal, bool marksExplored) : IDisposable
{
    private const int MostWaiting = 1000;

    private static readonly string[] Header =
    [
        "auction",
        "slot",
        "ad",
        "clickRate",
        "price",
        "welfare",
        "revenue",
        "optimal",
        "truthful",
        "timedOut",
        "error",
    ];
    private static readonly string[] PageHeader = ["organic", "score"];

    private readonly List<Refusal> _waiting = [];
    private bool? _hasPageColumns;
    private bool _noted;
    private bool _notedExplored;

    public void Write(Outcome outcome)
    {
        Start(outcome.HasScore);
        if (outcome.HasScore && _hasPageColumns == false && !_noted)
        {
            terminal.Note(
                "the first auction had no score, so the CSV has no columns for scores and organic results; use "
                    + "--format json"
            );
            _noted = true;
        }

        if (outcome.Explored && !marksExplored && !_notedExplored)
        {
            terminal.Note("some pages were explored, which the CSV shows only with --explore");
            _notedExplored = true;
        }

        WriteRows(outcome.Slots.Select(slot => Row(outcome, slot)));
    }

    public void Write(Refusal refusal)
    {
        if (_hasPageColumns is null && _waiting.Count < MostWaiting)
        {
            _waiting.Add(refusal);
            return;
        }

        Start(hasPageColumns: false);
        WriteRows(
            refusal.Cause.Errors.Select(
                string?[] (error) =>
                    [
                        refusal.Cause.AuctionId,
                        .. new string[Header.Length - 2],
                        $"{Printer.Place(refusal)}: {error}",
                        .. new string[PageHeader.Length + 1],
                    ]
            )
        );
    }

    public void Dispose() => Start(hasPageColumns: false);

    private static string Flag(bool value) => value ? "true" : "false";

    private static string?[] Row(Outcome outcome, Placement slot) =>
        [
            outcome.Id,
            $"{slot.Slot}",
            slot.Ad,
            (slot.Ad ?? slot.Organic) is null ? "" : CsvOutput.Number(slot.ClickRate),
            slot.Ad is null || slot.PricePending ? "" : Screen.Money(slot.Price),
            CsvOutput.Number(outcome.Welfare),
            outcome.PricesPending ? "" : CsvOutput.Number(outcome.Revenue),
            Flag(outcome.Optimal),
            Flag(outcome.Truthful),
            Flag(outcome.TimedOut),
            "",
            slot.Organic,
            CsvOutput.Number(outcome.Score),
            Flag(outcome.Explored),
        ];

    private void Start(bool hasPageColumns)
    {
        if (_hasPageColumns is not null)
            return;
        _hasPageColumns = hasPageColumns;
        WriteRows([
            [.. Header, .. PageHeader, "explored"],
        ]);
        _waiting.ForEach(Write);
    }

    private void WriteRows(IEnumerable<string?[]> rows)
    {
        using var text = new StringWriter { NewLine = "\n" };
        using (var csv = new CsvOutput(text, terminal))
        {
            foreach (var row in rows)
            {
                var cells = _hasPageColumns == true ? row[..^1] : row[..Header.Length];
                csv.Write(marksExplored ? [.. cells, row[^1]] : cells);
            }
        }

        terminal.Output.Write(Encoding.UTF8.GetBytes(text.ToString()));
    }
}
