using System.Runtime.InteropServices;
using System.Text.Json;
using Spillover.Tables;

namespace Spillover.Native.Jobs;

/// <summary>One job: what it is given, and the report that it fills.</summary>
internal sealed class Call(JsonElement json, Stream data, ModelFile? model, CancellationToken cancellation)
{
    public string Job => Text("job");

    /// <summary>The function that the user called, which on a cluster takes several jobs.</summary>
    public string Verb => Text("verb");

    /// <summary>
    /// Whether the data is one auction. Otherwise it is a list, a frame, or nothing beside the paths.
    /// </summary>
    public bool IsOneAuction => Text("form") == "auction";

    public bool IsFrame => Text("form") == "frame";

    public string[] Paths => Text("form") == "paths" ? [.. List("paths").Select(path => path.GetString()!)] : ["-"];

    public Settings Settings { get; } =
        Settings.Read(JsonMarshal.GetRawUtf8Value(json.GetProperty("options")), json.GetProperty("verb").GetString()!);

    public ModelFile? Model => model;

    public CancellationToken Cancellation => cancellation;

    public Report Report { get; } = new();

    public TableOptions Tables =>
        Settings.Tables with
        {
            StandardInput = data,
            InputName = IsFrame ? "the table" : "the list",
            InputIsFrame = IsFrame,
            OneCurrency = Verb == "compare",
            Currencies = Report.Currencies,
            OnNote = Report.Note,
            OnProgress = _ => cancellation.ThrowIfCancellationRequested(),
        };

    public string Text(string name) => json.GetProperty(name).GetString()!;

    public IEnumerable<JsonElement> List(string name) => json.GetProperty(name).EnumerateArray();

    public Auction OneAuction()
    {
        var text = new byte[data.Length];
        data.ReadExactly(text);
        return AuctionJson.Parse(text, firstLine: 1, Complete);
    }

    public IEnumerable<AuctionEntry> Entries() => AuctionFiles.Read(Paths, Tables, Complete);

    /// <summary>
    /// Works on the auctions in parallel, and hands on each result or refusal in the order of the input.
    /// </summary>
    /// <remarks>With a draw, the auctions that it leaves out are only read.</remarks>
    public void ForEachAuction<T>(
        Func<Auction, Done<T>> work,
        Action<T> onResult,
        Action<Refusal> onRefusal,
        Draw? draw = null
    )
    {
        var entries = Entries().Select(Drawn);
        var namesFiles = Text("form") == "paths";
        Report.Job.Run(
            entries,
            Settings.Threads,
            namesFiles,
            each => each is null ? null : work(each),
            onResult,
            Refuse
        );

        Entry<Auction?> Drawn(AuctionEntry entry)
        {
            var isDrawn = draw?.Next() ?? true;
            return new(entry.File, entry.Line, () => entry.Read() is var auction && isDrawn ? auction : null);
        }

        void Refuse(Refusal refusal)
        {
            Report.Keep(refusal);
            onRefusal(refusal);
        }
    }

    private Auction Complete(Auction auction) => Settings.Overrides.Complete(auction, model);
}
