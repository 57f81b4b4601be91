using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Spillover.OpenRtb.Reading;

/// <summary>
/// Reads JSON from bidders in one pass. Unknown fields and nulls are passed over. A value that makes no sense is
/// skipped too, and leaves a fault for the reader of its object to take.
/// </summary>
internal ref struct Cursor(ReadOnlyMemory<byte> text, bool skipsComments = false)
{
    // Skipping takes no recursion, so no bidder's ext is too deep.
    private Utf8JsonReader _reader = new(
        text.Span,
        new JsonReaderOptions
        {
            AllowTrailingCommas = true,
            CommentHandling = skipsComments ? JsonCommentHandling.Skip : JsonCommentHandling.Disallow,
            MaxDepth = int.MaxValue,
        }
    );
    private string? _fault;

    /// <summary>The name of the field whose value is next.</summary>
    public string Field { get; private set; } = "";

    public readonly JsonTokenType Token => _reader.TokenType;

    /// <summary>The bytes of a text without escapes. Empty for any other value.</summary>
    public readonly ReadOnlySpan<byte> PlainText =>
        Token == JsonTokenType.String && !_reader.ValueIsEscaped ? _reader.ValueSpan : [];

    public bool Read() => _reader.Read();

    public bool NextItem() => _reader.Read() && Token != JsonTokenType.EndArray;

    /// <summary>Moves to the value of the next known field, in any letter case. False at the object's end.</summary>
    public bool NextField(string[] names, ref int seen)
    {
        while (_reader.Read() && Token != JsonTokenType.EndObject)
        {
            var field = Find(names, _reader.ValueIsEscaped ? Encoding.UTF8.GetBytes(NameAsText()) : _reader.ValueSpan);
            _reader.Read();
            if (field < 0 || Token == JsonTokenType.Null)
            {
                _reader.Skip();
                continue;
            }

            Field = names[field];
            var isNew = (seen & (1 << field)) == 0;
            seen |= 1 << field;
            if (!isNew)
                _fault ??= $"{Field} is given twice";
            return true;
        }

        return false;
    }

    /// <summary>The first fault since the last was taken.</summary>
    public string? TakeFault()
    {
        var fault = _fault;
        _fault = null;
        return fault;
    }

    /// <summary>Whether the value is of the kind; if not, it is a fault.</summary>
    public bool Expect(JsonTokenType token, string kind)
    {
        if (Token != token)
            Refuse($"must be {kind}");
        return Token == token;
    }

    /// <summary>Passes over the value, and gives its bytes.</summary>
    public ReadOnlyMemory<byte> Skip()
    {
        var start = (int)_reader.TokenStartIndex;
        _reader.Skip();
        return text[start..(int)_reader.BytesConsumed];
    }

    public RawText Text() =>
        Token == JsonTokenType.Number || Expect(JsonTokenType.String, "text") ? new RawText(Skip()) : default;

    /// <summary>A text of limited length. An empty one is none.</summary>
    public RawText RawName()
    {
        if (_reader.ValueSpan.Length > PodLimits.Name)
            Refuse(PodLimits.NameTooLong);
        else if (Token != JsonTokenType.String || !_reader.ValueSpan.IsEmpty)
            return Text();
        return default;
    }

    /// <inheritdoc cref="RawName"/>
    public string? Name() =>
        PlainText is { Length: > 0 and <= PodLimits.Name } bytes && Ascii.IsValid(bytes)
            ? Encoding.ASCII.GetString(bytes)
            : RawName().Decode();

    /// <summary>It may be in quotes.</summary>
    public decimal? Number()
    {
        if (Token == JsonTokenType.Number && _reader.TryGetDecimal(out var value))
            return value;
        if (
            Token == JsonTokenType.String
            && decimal.TryParse(_reader.ValueSpan, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
        )
            return value;
        Refuse("must be a finite number");
        return null;
    }

    /// <summary>As a flag, it may also be true or false.</summary>
    public int? Whole()
    {
        if (Token == JsonTokenType.Number && _reader.TryGetInt32(out var whole))
            return whole;
        if (Token is JsonTokenType.True or JsonTokenType.False)
            return Token == JsonTokenType.True ? 1 : 0;
        var value = Number();
        if (value is >= int.MinValue and <= int.MaxValue && decimal.IsInteger(value.Value))
            return (int)value;
        _fault ??= $"{Field} must be a whole number";
        return null;
    }

    /// <summary>One number stands for a list of itself, and nulls are left out.</summary>
    public int[] Wholes()
    {
        if (Token != JsonTokenType.StartArray)
            return Whole() is { } only ? [only] : [];
        var numbers = new List<int>();
        while (NextItem())
        {
            if (Token != JsonTokenType.Null && Whole() is { } number)
                numbers.Add(number);
        }

        return [.. numbers];
    }

    private static int Find(string[] names, ReadOnlySpan<byte> written)
    {
        for (var field = 0; field < names.Length; field++)
        {
            var name = names[field];
            if (
                name.Length == written.Length
                && name[0] == (written[0] | 0x20)
                && Ascii.EqualsIgnoreCase(written, name)
            )
                return field;
        }

        return -1;
    }

    private readonly string NameAsText() =>
        new RawText(text.Slice((int)_reader.TokenStartIndex, _reader.ValueSpan.Length + "\"\"".Length)).Decode()!;

    private void Refuse(string message)
    {
        _fault ??= $"{Field} {message}";
        _reader.Skip();
    }
}
