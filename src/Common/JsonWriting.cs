using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Spillover.Common;

/// <summary>How all JSON is written.</summary>
internal static class JsonWriting
{
    private const int LargestSpare = 1 << 18;

    // Letters of any script stay readable; control characters, which could drive a terminal, are escaped.
    private static readonly JsonWriterOptions Options = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    // A buffer that grows from nothing clears several times the memory that a line needs, so each thread keeps one.
    [ThreadStatic]
    private static ArrayBufferWriter<byte>? t_spare;

    /// <summary>One value and a line feed, as UTF-8.</summary>
    public static ReadOnlyMemory<byte> Line<T>(T value, Action<Utf8JsonWriter, T> write)
    {
        var buffer = t_spare ?? new ArrayBufferWriter<byte>();
        t_spare = null;
        using (var json = new Utf8JsonWriter(buffer, Options))
            write(json, value);
        buffer.Write("\n"u8);
        if (buffer.Capacity > LargestSpare)
            return buffer.WrittenMemory;
        var line = GC.AllocateUninitializedArray<byte>(buffer.WrittenCount);
        buffer.WrittenSpan.CopyTo(line);
        buffer.ResetWrittenCount();
        t_spare = buffer;
        return line;
    }

    public static string Text<T>(T value, Action<Utf8JsonWriter, T> write) =>
        Encoding.UTF8.GetString(Line(value, write).Span[..^1]);

    /// <summary>As in maxPerGroup.</summary>
    public static string NameOf<TKind>(TKind kind)
        where TKind : struct, Enum => JsonNamingPolicy.CamelCase.ConvertName(kind.ToString());

    /// <summary>A computed number to 15 digits, so that 0.1 × 0.8 × 0.9 is 0.072; null if there is none.</summary>
    public static void WriteRounded(this Utf8JsonWriter json, string name, double? value)
    {
        json.WritePropertyName(name);
        Span<byte> digits = stackalloc byte[32];
        if (
            value is { } number
            && double.IsFinite(number)
            && number.TryFormat(digits, out var length, "g15", CultureInfo.InvariantCulture)
        )
            json.WriteRawValue(digits[..length], skipInputValidation: true);
        else
            json.WriteNullValue();
    }

    public static void WriteIfAny(this Utf8JsonWriter json, string name, string? value)
    {
        if (value is not null)
            json.WriteString(name, value);
    }

    public static void WriteIfAny(this Utf8JsonWriter json, string name, decimal? value)
    {
        if (value is { } number)
            json.WriteNumber(name, number);
    }

    public static void WriteIfAny(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number)
            json.WriteNumber(name, number);
    }

    public static void WriteIfAny(this Utf8JsonWriter json, string name, int? value) =>
        json.WriteIfAny(name, (decimal?)value);

    public static void WriteIfAny(this Utf8JsonWriter json, string name, JsonElement? value)
    {
        if (value is not { ValueKind: not JsonValueKind.Undefined } element)
            return;
        json.WritePropertyName(name);
        element.WriteTo(json);
    }

    /// <summary>Writes a list under a name, or as an item where the name is null.</summary>
    public static void WriteList<T>(
        this Utf8JsonWriter json,
        string? name,
        IEnumerable<T> items,
        Action<Utf8JsonWriter, T> write
    )
    {
        if (name is not null)
            json.WritePropertyName(name);
        json.WriteStartArray();
        foreach (var item in items)
            write(json, item);
        json.WriteEndArray();
    }

    public static void WriteNumbers(this Utf8JsonWriter json, string? name, IEnumerable<double> numbers) =>
        json.WriteList(name, numbers, static (json, number) => json.WriteNumberValue(number));

    public static void WriteWarning(Utf8JsonWriter json, AuctionWarning warning)
    {
        json.WriteStartObject();
        json.WriteString("kind", NameOf(warning.Kind));
        json.WriteString("path", warning.Path);
        json.WriteString("message", warning.Message);
        json.WriteEndObject();
    }

    public static void WriteErrors(this Utf8JsonWriter json, InvalidAuctionException cause) =>
        json.WriteList("errors", cause.Errors, static (json, error) =>
        {
            json.WriteStartObject();
            json.WriteString("path", error.Path);
            json.WriteString("message", error.Message);
            json.WriteEndObject();
        });
}
