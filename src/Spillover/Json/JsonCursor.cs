using System.Buffers;
using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Spillover.Input;

namespace Spillover.Json;

/// <summary>The fields of one kind of object.</summary>
internal sealed class Fields(params string[] names)
{
    public string[] Names { get; } = names;

    public byte[][] Utf8 { get; } = [.. names.Select(Encoding.UTF8.GetBytes)];

    /// <summary>Whether any other field is passed over, and is no fault.</summary>
    public bool AllowsOthers { get; init; }
}

internal delegate T ValueReader<T>(ref JsonCursor json);

/// <summary>
/// Reads JSON values as people write them, in one pass. A value of the wrong kind is noted with its path and skipped,
/// so that reading goes on. Null reads as a field that was left out.
/// </summary>
internal ref struct JsonCursor(ReadOnlySpan<byte> json, Faults faults)
{
    // The path is kept in parts, List[Index].Field[Item], and put together only for a fault.
    public string List = "";
    public int Index = -1;
    public string? Field;
    public int Item = -1;

    private const string HalfACharacter = "has a \\u escape that is half of a character";

    private static readonly JsonReaderOptions Options = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = Limits.Nesting,
    };

    private Utf8JsonReader _reader = new(json, Options);

    public readonly JsonTokenType Token => _reader.TokenType;

    public readonly Faults Faults => faults;

    public readonly string Path =>
        List
        + (Index < 0 ? "" : $"[{Index}]")
        + (
            Field is null ? ""
            : List.Length == 0 ? Field
            : $".{Field}"
        )
        + (Item < 0 ? "" : $"[{Item}]");

    public bool Read() => _reader.Read();

    public void Skip() => _reader.Skip();

    /// <summary>Moves to the next item of a list; false at its end.</summary>
    public bool NextItem() => _reader.Read() && _reader.TokenType != JsonTokenType.EndArray;

    /// <summary>
    /// Moves to the value of the next known field, whose name <see cref="Field"/> then holds. False at the object's
    /// end.
    /// </summary>
    public bool NextField(Fields fields, ref long seen)
    {
        while (true)
        {
            Field = null;
            if (!_reader.Read() || _reader.TokenType == JsonTokenType.EndObject)
                return false;
            var written = _reader.ValueSpan;
            var names = fields.Utf8;
            var field = 0;
            while (
                field < names.Length && !(names[field].Length == written.Length && written.SequenceEqual(names[field]))
            )
                field++;
            if (field == names.Length)
                field = FindInAnyCase(fields);
            else
                Field = fields.Names[field];
            _reader.Read();
            if (field >= 0 && (seen & (1L << field)) == 0)
            {
                seen |= 1L << field;
                if (_reader.TokenType != JsonTokenType.Null)
                    return true;
                seen |= 1L << (field + 32);
                continue;
            }

            if (field >= 0)
                Fault("is given twice");
            _reader.Skip();
        }
    }

    /// <summary>For a field that is listed but has no reader, so that it is never taken for another.</summary>
    public readonly System.Diagnostics.UnreachableException Unread() => new($"{Field} has no reader");

    /// <summary>
    /// Notes a fault unless the field was given a value. <paramref name="seen"/> is as <see cref="NextField"/> left it.
    /// </summary>
    public void Require(Fields fields, int field, long seen)
    {
        if (((seen >> field) & 0x1_0000_0001) == 1)
            return;
        Field = fields.Names[field];
        Fault("is required");
        Field = null;
    }

    public readonly void Fault(string message) => faults.AddText(Path, message);

    /// <summary>Whether the value is of the kind; if not, it is noted and skipped.</summary>
    public bool Expect(JsonTokenType token, string kind)
    {
        if (_reader.TokenType == token)
            return true;
        Mismatch(kind);
        return false;
    }

    /// <summary>Text, or a number as it was written.</summary>
    public string? Text()
    {
        if (_reader.TokenType == JsonTokenType.Number)
            return Encoding.UTF8.GetString(_reader.ValueSpan);
        return Expect(JsonTokenType.String, "text") ? Unescaped() : null;
    }

    /// <summary>The keyword's place among the choices, or −1.</summary>
    public int Keyword(string[] choices)
    {
        if (Text() is not { } word)
            return -1;
        var place = Wording.Find(choices, word);
        if (place < 0)
            Fault($"{Wording.Quote(word)} is unknown; {Wording.Advice(choices, word)}");
        return place;
    }

    public bool? Flag() =>
        _reader.TokenType switch
        {
            JsonTokenType.True or JsonTokenType.False => _reader.TokenType == JsonTokenType.True,
            _ => Keyword(["false", "true"]) switch
            {
                0 => false,
                1 => true,
                _ => null,
            },
        };

    /// <summary>A finite number; 0 after a fault.</summary>
    public double Double()
    {
        if (Numbers.TryDouble(Digits(), out var value))
            return value;
        Mismatch("a finite number");
        return 0;
    }

    /// <summary>An exact number; 0 after a fault.</summary>
    public decimal Decimal()
    {
        if (Numbers.TryDecimal(Digits(), out var value))
            return value;
        if (Numbers.TryDouble(Digits(), out var huge))
            Fault(huge < 0 ? "must be 0 or more" : Limits.AmountTooLarge);
        else
            Mismatch("a finite number");
        return 0;
    }

    public long? Whole()
    {
        if (
            Numbers.TryDecimal(Digits(), out var value)
            && decimal.IsInteger(value)
            && value is >= long.MinValue and <= long.MaxValue
        )
            return (long)value;
        Mismatch("a whole number of at most 64 bits");
        return null;
    }

    /// <summary>A whole number, for which any value past 32 bits means the same.</summary>
    public int? Count() => Whole() is { } value ? (int)Math.Clamp(value, int.MinValue, int.MaxValue) : null;

    /// <summary>
    /// The numbers of a list, of which any past <paramref name="most"/> are skipped. The one at
    /// <paramref name="ignored"/> may be anything.
    /// </summary>
    public ImmutableArray<double> Doubles(int most, int ignored = -1)
    {
        var values = ArrayPool<double>.Shared.Rent(most);
        var count = 0;
        for (Item = 0; NextItem(); Item++)
        {
            if (count < most)
                values[count++] = Item == ignored ? 0 : Double();
            if (Item == ignored || Item >= most)
                _reader.Skip();
        }

        Item = -1;
        var list = ImmutableArray.Create(values, 0, count);
        ArrayPool<double>.Shared.Return(values);
        return list;
    }

    /// <summary>
    /// The items of a list, of which any past <paramref name="most"/> are skipped.
    /// </summary>
    public ImmutableArray<T> Several<T>(string kind, int most, ValueReader<T> read)
    {
        if (!Expect(JsonTokenType.StartArray, kind))
            return default;
        var items = ImmutableArray.CreateBuilder<T>();
        for (Item = 0; NextItem(); Item++)
        {
            if (Item < most)
                items.Add(read(ref this));
            else
                _reader.Skip();
        }

        Item = -1;
        return items.DrainToImmutable();
    }

    public JsonElement? Any()
    {
        var element = JsonElement.ParseValue(ref _reader);
        try
        {
            using var trial =
                JsonMarshal.GetRawUtf8Value(element).IndexOf("\\u"u8) < 0 ? null : new Utf8JsonWriter(Stream.Null);
            if (trial is not null)
                element.WriteTo(trial);
            return element;
        }
        catch (InvalidOperationException)
        {
            Fault(HalfACharacter);
            return null;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<byte> Digits() =>
        _reader.TokenType switch
        {
            JsonTokenType.Number => _reader.ValueSpan,
            JsonTokenType.String => Encoding.UTF8.GetBytes(Unescaped().Trim()),
            _ => default,
        };

    private string Unescaped()
    {
        if (!_reader.ValueIsEscaped)
            return Encoding.UTF8.GetString(_reader.ValueSpan);
        try
        {
            return _reader.GetString()!;
        }
        catch (InvalidOperationException)
        {
            Fault(HalfACharacter);
            return Encoding.UTF8.GetString(_reader.ValueSpan);
        }
    }

    private int FindInAnyCase(Fields fields)
    {
        var name = Unescaped();
        var field = Wording.Find(fields.Names, name);
        Field = field >= 0 ? fields.Names[field] : Wording.Quote(name)[1..^1];
        if (field < 0 && !fields.AllowsOthers)
            Fault($"is not a field; {Wording.Advice(fields.Names, name)}");
        return field;
    }

    private void Mismatch(string kind)
    {
        var found = _reader.TokenType switch
        {
            JsonTokenType.StartObject => "an object",
            JsonTokenType.StartArray => "a list",
            _ => Wording.Quote(Encoding.UTF8.GetString(_reader.ValueSpan)),
        };
        Fault($"must be {kind}, not {found}");
        _reader.Skip();
    }
}
