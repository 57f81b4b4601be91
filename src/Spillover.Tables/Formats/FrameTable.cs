using System.Text;
using System.Text.Json;
using Spillover.Tables.Files;

namespace Spillover.Tables.Formats;

/// <summary>
/// A data frame that another language hands over, as one JSON array of rows, each an array of cells. The first row is
/// the header. Nothing is guessed about it, as it would be about CSV.
/// </summary>
internal sealed class FrameTable : Table
{
    private readonly ReadOnlyMemory<byte> _text;
    private readonly List<(string Text, bool IsNumber)> _cells = [];
    private JsonReaderState _state;
    private int _consumed;
    private long _row = -1;

    public FrameTable(InputFile file)
    {
        var text = file.ReadAll();
        _text = JsonText.QuoteNonFinite(text.Span) ?? text;
        var json = Resume();
        json.Read();
        Pause(json);
        Next();
        Header = [.. _cells.Select(cell => cell.Text)];
    }

    /// <summary>The number of the row, from 1.</summary>
    public override long Line => _row;

    public override double? Done => (double)_consumed / _text.Length;

    public override bool Next()
    {
        var json = Resume();
        if (!json.Read() || json.TokenType != JsonTokenType.StartArray)
            return false;
        _row++;
        _cells.Clear();
        while (json.Read() && json.TokenType != JsonTokenType.EndArray)
            _cells.Add((TextOf(ref json), IsNumber: json.TokenType != JsonTokenType.String));
        Pause(json);
        return true;
    }

    public override ReadOnlySpan<char> Cell(int cell) => cell < 0 ? [] : _cells[cell].Text.AsSpan().Trim();

    public override bool IsNumber(int cell) => cell >= 0 && _cells[cell].IsNumber;

    public override void Dispose() { }

    private string TextOf(ref Utf8JsonReader json)
    {
        if (json.TokenType == JsonTokenType.Null)
            return "";
        if (json.TokenType == JsonTokenType.String)
            return StringOf(json);
        var start = (int)json.TokenStartIndex;
        json.Skip();
        var raw = _text.Span[_consumed..][start..(int)json.BytesConsumed];

        // One missing value turns a frame's whole numbers into 103.0.
        return Encoding.UTF8.GetString(raw.EndsWith(".0"u8) ? raw[..^2] : raw);
    }

    private string StringOf(Utf8JsonReader json)
    {
        try
        {
            return json.GetString()!;
        }
        catch (InvalidOperationException)
        {
            throw new TableException(_row, "a cell has half of a character");
        }
    }

    private Utf8JsonReader Resume() => new(_text.Span[_consumed..], isFinalBlock: true, _state);

    private void Pause(Utf8JsonReader json)
    {
        _state = json.CurrentState;
        _consumed += (int)json.BytesConsumed;
    }
}
