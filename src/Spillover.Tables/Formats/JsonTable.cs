using System.Text.Json;
using System.Text.Unicode;
using Spillover.Tables.Files;

namespace Spillover.Tables.Formats;

/// <summary>
/// JSON Lines, or an array, with an object for each row. A nested field is a column named as in item.id. Writers leave
/// out the fields that are null, so any row may bring a new column, and the file is read once just to find them all.
/// </summary>
internal sealed class JsonTable : Table
{
    private const int MostColumns = 10_000;
    private const int FirstObjectWithinBytes = 1 << 16;

    private static readonly JsonDocumentOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    private readonly Dictionary<string, int> _cellOfName = [];
    private readonly List<(string? Text, bool IsNumber)> _cells = [];
    private readonly Stream _stream;
    private readonly Action _onCodePage;
    private readonly AuctionJsonReader _rows;
    private string? _fault;

    public JsonTable(InputFile file, Reading reading)
    {
        _onCodePage = () => reading.Note(file.Name, InputFile.CodePageNote);
        _stream = file.Seekable();
        _rows = new AuctionJsonReader(new NamedStream(file.Name, _stream));
        (long Line, string? Fault) first = default;
        while (Next())
            first = first.Line == 0 ? (Line, _fault) : first;
        if (_cells.Count == 0 && first.Fault is not null)
            throw new TableException(first.Line, first.Fault);
        Header = [.. _cellOfName.Keys];
        _stream.Position = 0;
        _rows = new AuctionJsonReader(new NamedStream(file.Name, _stream));
    }

    public override long Line => _rows.Line;

    public override string? Fault => _fault;

    public override double? Done => (double)_stream.Position / Math.Max(1, _stream.Length);

    /// <summary>Whether the text opens with an object, or with an array of them. Reads nothing.</summary>
    public static bool StartsWithObject(InputFile file) => FirstFields(file, stopAt: null) is not null;

    /// <summary>
    /// The fields of the first object, up to one; null if the text doesn't open with an object. Reads nothing.
    /// </summary>
    public static List<string>? FirstFields(InputFile file, string? stopAt)
    {
        // A pipe's writer may be waiting for an answer, so no more is asked for than is needed.
        for (var wanted = 1; ;)
        {
            var start = file.Text.Peek(wanted);
            var isAll = start.Length < wanted || start.Length >= FirstObjectWithinBytes;
            if (TryFirstFields(start, stopAt, out var fields) || isAll)
                return fields;
            wanted = start.Length + 1;
        }
    }

    public override bool Next()
    {
        if (!_rows.Next())
            return false;
        for (var cell = 0; cell < _cells.Count; cell++)
            _cells[cell] = default;
        _fault = _rows.Fault;
        if (_fault is null)
            Parse(_rows.Text);
        return true;
    }

    public override ReadOnlySpan<char> Cell(int cell) => cell < 0 ? [] : _cells[cell].Text.AsSpan().Trim();

    public override bool IsNumber(int cell) => cell >= 0 && _cells[cell].IsNumber;

    public override void Dispose() { }

    /// <summary>False if more text is needed to tell.</summary>
    private static bool TryFirstFields(ReadOnlySpan<byte> start, string? stopAt, out List<string>? fields)
    {
        fields = null;
        var json = new Utf8JsonReader(
            start,
            isFinalBlock: false,
            new JsonReaderState(new() { CommentHandling = JsonCommentHandling.Skip })
        );
        try
        {
            if (!json.Read() || (json.TokenType == JsonTokenType.StartArray && !json.Read()))
                return false;
            if (json.TokenType != JsonTokenType.StartObject)
                return true;
            fields = [];
            while (json.Read())
            {
                if (json.TokenType != JsonTokenType.PropertyName)
                    return true;
                fields.Add(json.GetString()!);
                if (fields[^1].Equals(stopAt, StringComparison.OrdinalIgnoreCase))
                    return true;
                if (!json.TrySkip())
                    return false;
            }

            return false;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return true;
        }
    }

    private void Parse(ReadOnlySpan<byte> text)
    {
        if (!Utf8.IsValid(text))
            _onCodePage();
        text = TextEncodings.ToUtf8(text);
        try
        {
            var row = JsonElement.Parse(JsonText.QuoteNonFinite(text) ?? text, Lenient);
            if (row.ValueKind == JsonValueKind.Object)
                AddFields(row, "");
            else
                _fault = "is not a JSON object";
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            _fault = $"is not valid JSON: {JsonSyntax.CauseOf(error)}";
        }
    }

    private void AddFields(JsonElement row, string prefix)
    {
        foreach (var field in row.EnumerateObject())
        {
            var name = prefix + field.Name;
            var value = field.Value;
            switch (value.ValueKind)
            {
                case JsonValueKind.Object when !field.NameEquals("meta"):
                    AddFields(value, $"{name}.");
                    break;
                case JsonValueKind.Array when value.GetArrayLength() > 0 && value.EnumerateArray().All(IsObject):
                    AddLists(value, $"{name}.");
                    break;
                case JsonValueKind.Null:
                    Set(name, "", isNumber: false);
                    break;
                case JsonValueKind.String:
                    Set(name, value.GetString()!, isNumber: false);
                    break;
                default:
                    Set(name, value.GetRawText(), isNumber: true);
                    break;
            }
        }
    }

    private static bool IsObject(JsonElement value) => value.ValueKind == JsonValueKind.Object;

    /// <summary>A list of objects becomes a list for each of their fields.</summary>
    private void AddLists(JsonElement objects, string prefix)
    {
        var names = objects.EnumerateArray().SelectMany(item => item.EnumerateObject()).Select(field => field.Name);
        foreach (var name in names.Distinct())
        {
            var items = objects
                .EnumerateArray()
                .Select(item => item.TryGetProperty(name, out var value) ? value.GetRawText() : "null");
            Set(prefix + name, $"[{string.Join(',', items)}]", isNumber: true);
        }
    }

    private void Set(string name, string text, bool isNumber)
    {
        if (_cellOfName.TryAdd(name, _cells.Count))
            _cells.Add(default);
        if (_cells.Count > MostColumns)
            throw new TableException(
                Line,
                $"the rows are past the limit of {Wording.Count(MostColumns, "different field")}"
            );
        var cell = _cellOfName[name];
        if (_cells[cell].Text is not null)
            _fault = $"has the field {Wording.Quote(name)} twice";
        _cells[cell] = (text, isNumber);
    }
}
