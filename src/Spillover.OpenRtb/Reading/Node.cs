using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace Spillover.OpenRtb.Reading;

/// <summary>
/// An object of the seller's own JSON, whose fields are asked for by name, in any letter case. A value that makes no
/// sense is noted as a fault with its path, and then reads as one that is left out.
/// </summary>
internal sealed class Node
{
    private const int MostFaults = 1000;

    private static readonly JsonDocumentOptions Options = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = Limits.Nesting,
    };

    // A field that is given twice is here as the default element.
    private readonly Dictionary<string, JsonElement> _fields;
    private readonly OrderedDictionary<string, string> _faults;

    private Node(JsonElement json, string path, OrderedDictionary<string, string> faults)
    {
        Path = path;
        _faults = faults;
        _fields = new(json.GetPropertyCount(), StringComparer.OrdinalIgnoreCase);
        foreach (var field in json.EnumerateObject())
        {
            if (field.Value.ValueKind != JsonValueKind.Null && !_fields.TryAdd(field.Name, field.Value))
                _fields[field.Name] = default;
        }
    }

    public string Path { get; }

    public IReadOnlyCollection<string> Names => _fields.Keys;

    /// <summary>Reads a whole text, and throws if that finds faults, or there are some already.</summary>
    public static T Read<T>(
        ReadOnlySpan<byte> text,
        string path,
        Func<Node, T> read,
        List<AuctionError>? earlier = null
    )
    {
        var faults = new OrderedDictionary<string, string>();
        string? id = null;
        T? result = default;
        try
        {
            var json = JsonElement.Parse(TextEncodings.ToUtf8(text), Options);
            if (json.ValueKind != JsonValueKind.Object)
                throw new InvalidAuctionException(null, path, "must be an object");
            var root = new Node(json, path, faults);
            id = root.Text("id");
            result = read(root);
        }
        catch (JsonException error)
        {
            faults[path] = JsonSyntax.Describe(error, firstLine: 1);
        }
        catch (InvalidOperationException)
        {
            faults[path] = "has a \\u escape that is half of a character";
        }

        AuctionError[] errors = [.. earlier ?? [], .. faults.Select(fault => new AuctionError(fault.Key, fault.Value))];
        return errors.Length == 0 ? result! : throw new InvalidAuctionException(id, [.. errors]);
    }

    public bool Has(string name) => _fields.ContainsKey(name);

    public void Require(string name)
    {
        if (!Has(name))
            Fault(name, "is required");
    }

    /// <summary>Only a field's first fault counts. An empty name stands for this object.</summary>
    public void Fault(string name, string message)
    {
        if (_faults.Count < MostFaults)
            _faults.TryAdd(PathOf(name), message);
    }

    public Node? Object(string name) => Get(name) is { } json ? AsObject(json, name) : null;

    /// <summary>For what is not the standard's, and so may be anything: null unless it is an object.</summary>
    public Node? Extension(string name) =>
        _fields.GetValueOrDefault(name).ValueKind == JsonValueKind.Object ? Object(name) : null;

    /// <summary>Empty if there are more than the limit.</summary>
    public List<Node> Objects(string name, int limit = int.MaxValue)
    {
        var items = Items(name);
        if (items.Length <= limit)
            return [.. items.Select((item, at) => AsObject(item, $"{name}[{at}]")).OfType<Node>()];
        Fault(name, $"is past the limit of {Wording.Count(limit, "item")}");
        return [];
    }

    /// <summary>An empty text is none.</summary>
    public string? Text(string name) => Get(name) is { } json ? AsText(json, name) : null;

    public IEnumerable<string> Texts(string name) => Items(name).Select(item => AsText(item, name)).OfType<string>();

    /// <summary>From 0 to the engine's limit.</summary>
    public decimal? Amount(string name)
    {
        var amount = Get(name) is { } json ? AsNumber(json, name) : null;
        if (amount is null or (>= 0 and <= Limits.Amount))
            return amount;
        Fault(name, amount < 0 ? "must be 0 or more" : Limits.AmountTooLarge);
        return null;
    }

    public int? Whole(string name) => Get(name) is { } json ? AsWhole(json, name) : null;

    /// <summary>A whole number from 0 to the engine's limit.</summary>
    public int? Count(string name) => Amount(name) is null ? null : Whole(name);

    /// <summary>Null if there are none.</summary>
    public HashSet<int>? Wholes(string name)
    {
        HashSet<int>? numbers = null;
        foreach (var item in Items(name))
        {
            if (AsWhole(item, name) is not { } number)
                continue;
            numbers ??= [];
            numbers.Add(number);
        }

        return numbers;
    }

    private string PathOf(string name) => Path.Length == 0 || name.Length == 0 ? Path + name : $"{Path}.{name}";

    private JsonElement? Get(string name)
    {
        if (!_fields.TryGetValue(name, out var json))
            return null;
        if (json.ValueKind != JsonValueKind.Undefined)
            return json;
        Fault(name, "is given twice");
        return null;
    }

    /// <summary>One value stands for a list of itself.</summary>
    private JsonElement[] Items(string name) =>
        Get(name) switch
        {
            null => [],
            { ValueKind: JsonValueKind.Array } list => [.. list.EnumerateArray()],
            { } one => [one],
        };

    private Node? AsObject(JsonElement json, string name)
    {
        if (json.ValueKind == JsonValueKind.Object)
            return new Node(json, PathOf(name), _faults);
        Fault(name, "must be an object");
        return null;
    }

    private string? AsText(JsonElement json, string name)
    {
        if (json.ValueKind is not (JsonValueKind.String or JsonValueKind.Number or JsonValueKind.Null))
            Fault(name, "must be text");
        else if (JsonMarshal.GetRawUtf8Value(json).Trim((byte)'"').Length > PodLimits.Name)
            Fault(name, PodLimits.NameTooLong);
        else if (json.ToString() is { Length: > 0 } text)
            return text;
        return null;
    }

    private decimal? AsNumber(JsonElement json, string name)
    {
        var digits = JsonMarshal.GetRawUtf8Value(json).Trim((byte)'"');
        if (decimal.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
            return number;
        Fault(name, $"must be a finite number, not {Wording.Quote(json.ToString())}");
        return null;
    }

    private int? AsWhole(JsonElement json, string name)
    {
        if (json.ValueKind == JsonValueKind.Number && json.TryGetInt32(out var whole))
            return whole;
        if (json.ValueKind is JsonValueKind.True or JsonValueKind.False)
            return json.GetBoolean() ? 1 : 0;
        var number = AsNumber(json, name);
        if (number is >= int.MinValue and <= int.MaxValue && decimal.IsInteger(number.Value))
            return (int)number;
        Fault(name, "must be a whole number");
        return null;
    }
}
