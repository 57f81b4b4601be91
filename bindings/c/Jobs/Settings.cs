using System.Text;
using System.Text.Json;
using Spillover.Input;
using Spillover.Json;
using Spillover.Learning;
using Spillover.Tables;

namespace Spillover.Native.Jobs;

/// <summary>A Python function's keywords. Each means what the command's option of that name does.</summary>
internal sealed class Settings
{
    private const string OfTables = "columns sheet encoding decimal";
    private const string OfLogs = $"{OfTables} skip_bad_rows first_slot grid_columns";
    private const string OfPages = $"{OfTables} no_totals threads slots reserve rules window empty_slot";
    private const string OfAuctions = $"{OfPages} time_limit_ms seed delta epsilon repeats derandomize";
    private const string OfOneMechanism = $"{OfAuctions} allocator pricing";

    private static readonly Dictionary<string, Fields> ByVerb = new Dictionary<string, string>
    {
        ["run"] = $"{OfOneMechanism} prices record explore explore_drop",
        ["price"] = $"{OfPages} time_limit_ms ad record",
        ["propose"] = $"{OfPages} time_limit_ms seed count",
        ["verify"] = $"{OfPages} time_limit_ms sample sample_seed",
        ["explain"] = $"{OfOneMechanism} ads thresholds",
        ["audit"] = $"{OfOneMechanism} audit_time_limit_ms",
        ["compare"] = $"{OfAuctions} mechanisms advertisers bidders bids_are_values explore explore_drop",
        ["fit"] = $"{OfLogs} type window",
        ["predict"] = $"{OfLogs} by",
    }.ToDictionary(verb => verb.Key, verb => new Fields(verb.Value.Split(' ')));

    public Overrides Overrides { get; private set; } = new();

    public TableOptions Tables { get; private set; } = new();

    public int Threads { get; private set; } = Environment.ProcessorCount;

    public string[] Ads { get; private set; } = [];

    public string? Ad { get; private set; }

    public int Count { get; private set; } = Proposer.DefaultCount;

    public bool Records { get; private set; }

    public double Sample { get; private set; } = 1;

    public long SampleSeed { get; private set; }

    public bool Thresholds { get; private set; }

    public TimeSpan? AuditTimeLimit { get; private set; }

    public string[] Mechanisms { get; private set; } = [];

    /// <summary>A path, or a list of rows.</summary>
    public JsonElement? Advertisers { get; private set; }

    public bool BiddersAreFixed { get; private set; }

    public bool BidsAreValues { get; private set; }

    public FitOptions Fit =>
        new()
        {
            Type = Type,
            Window = Overrides.Window,
            Columns = Tables.GridColumns,
        };

    private ClickModelType? Type { get; set; }

    /// <exception cref="WrongCallException">With all their faults.</exception>
    public static Settings Read(ReadOnlySpan<byte> text, string verb)
    {
        var settings = new Settings();
        var faults = new Faults();
        var json = new JsonCursor(text, faults);
        var seen = 0L;
        json.Read();
        while (json.NextField(ByVerb[verb], ref seen))
        {
            if (!settings.TryOverride(ref json) && !settings.TryTableOption(ref json))
                settings.ReadOwnOption(ref json);
        }

        if (settings is { BiddersAreFixed: true, BidsAreValues: true })
            faults.AddText("bids_are_values", "is for bidders that adapt, so it can't go with fixed ones");
        return faults.Any ? throw new WrongCallException([.. faults.ToException().Errors]) : settings;
    }

    private static int? Within(ref JsonCursor json, int least, int most)
    {
        var value = json.Count();
        if (value >= least && value <= most)
            return value;
        json.Fault(most == int.MaxValue ? $"must be {least} or more" : $"must be from {least} to {most}");
        return null;
    }

    private static TimeSpan Time(ref JsonCursor json)
    {
        var time = Limits.Time(json.Double());
        if (time <= TimeSpan.Zero)
            json.Fault("must be above 0");
        return time;
    }

    private static string[] Names(ref JsonCursor json) =>
        [.. json.Several("a list", int.MaxValue, static (ref json) => json.Text() ?? "").AsSpan()];

    private static Encoding? CodePage(ref JsonCursor json)
    {
        var encoding = TextEncodings.Named(json.Text() ?? "");
        if (encoding is null)
            json.Fault("must be a name such as windows-1250 or shift_jis");
        return encoding;
    }

    private static Dictionary<string, string> Columns(ref JsonCursor json)
    {
        if (!json.Expect(JsonTokenType.StartObject, "a dict from our names to the table's"))
            return [];
        var columns = json.Any()
            ?.EnumerateObject()
            .ToDictionary(column => column.Name, column => column.Value.ToString());
        return columns ?? [];
    }

    private bool TryOverride(ref JsonCursor json)
    {
        var changed = json.Field switch
        {
            "slots" => Overrides with { Slots = ModelReader.Slots(ref json) },
            "reserve" => Overrides with { Reserve = json.Decimal() },
            "rules" => Overrides with { Rules = AuctionReader.ReadRules(ref json) },
            "window" => Overrides with { Window = Within(ref json, 1, int.MaxValue) },
            "empty_slot" => Overrides with { EmptySlot = (EmptySlot)json.Keyword(Keywords.EmptySlots) },
            "allocator" => Overrides with { Allocator = AuctionReader.ReadAllocator(ref json) },
            "pricing" => Overrides with { Pricing = (PricingRule)json.Keyword(Keywords.PricingRules) },
            "prices" => Overrides with { Prices = (PriceTiming)json.Keyword(Keywords.PriceTimings) },
            "time_limit_ms" => Overrides with { TimeLimit = Time(ref json) },
            "seed" => Overrides with { Seed = json.Whole() },
            "explore" => Overrides with { Explore = json.Double() },
            "explore_drop" => Overrides with { ExploreDrop = json.Double() },
            "delta" => Overrides with { Delta = json.Double() },
            "epsilon" => Overrides with { Epsilon = json.Double() },
            "repeats" => Overrides with { Repeats = json.Double() },
            "derandomize" => Overrides with { Derandomize = json.Flag() },
            _ => null,
        };
        Overrides = changed ?? Overrides;
        return changed is not null;
    }

    private bool TryTableOption(ref JsonCursor json)
    {
        var changed = json.Field switch
        {
            "columns" => Tables with { Columns = Columns(ref json) },
            "sheet" => Tables with { Sheet = json.Text() },
            "encoding" => Tables with { Encoding = CodePage(ref json) },
            "decimal" => Tables with { DecimalMark = json.Keyword(["point", "comma"]) == 0 ? '.' : ',' },
            "no_totals" => Tables with { NoTotals = json.Flag() ?? false },
            "skip_bad_rows" => Tables with { SkipBadRows = json.Flag() ?? false },
            "by" => Tables with { By = Names(ref json) },
            "grid_columns" => Tables with { GridColumns = Within(ref json, 1, Limits.Slots) },
            "first_slot" => Tables with { FirstSlot = Within(ref json, 0, 1) },
            _ => null,
        };
        Tables = changed ?? Tables;
        return changed is not null;
    }

    private void ReadOwnOption(ref JsonCursor json)
    {
        switch (json.Field)
        {
            case "threads":
                Threads = Within(ref json, 1, 1024) ?? Threads;
                break;
            case "ads":
                Ads = Names(ref json);
                break;
            case "ad":
                Ad = json.Text();
                break;
            case "count":
                Count = Within(ref json, 1, Limits.Slates) ?? Count;
                break;
            case "record":
                Records = json.Flag() ?? false;
                break;
            case "sample":
                Sample = json.Double();
                if (Sample is <= 0 or > 1)
                    json.Fault("must be above 0, up to 1");
                break;
            case "sample_seed":
                SampleSeed = json.Whole() ?? 0;
                break;
            case "thresholds":
                Thresholds = json.Flag() ?? false;
                break;
            case "audit_time_limit_ms":
                AuditTimeLimit = Time(ref json);
                break;
            case "mechanisms":
                Mechanisms = Names(ref json);
                break;
            case "advertisers":
                Advertisers = json.Any();
                if (Advertisers?.ValueKind is not (JsonValueKind.String or JsonValueKind.Array))
                    json.Fault("must be a path, a DataFrame or a list of rows");
                break;
            case "bidders":
                BiddersAreFixed = json.Keyword(["fixed", "adapted"]) == 0;
                break;
            case "bids_are_values":
                BidsAreValues = json.Flag() ?? false;
                break;
            case "type":
                Type = (ClickModelType)json.Keyword(Keywords.ModelTypes);
                break;
            default:
                throw json.Unread();
        }
    }
}
