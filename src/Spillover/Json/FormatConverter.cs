using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Spillover.Json;

/// <summary>Puts one of our writers, and its reader if it has one, behind System.Text.Json.</summary>
internal sealed class FormatConverter<T>(Action<Utf8JsonWriter, T> write, Func<ReadOnlySpan<byte>, T>? read)
    : JsonConverter<T>
{
    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (read is null)
            throw new NotSupportedException($"{typeof(T).Name} is only written. Read its JSON as a JsonElement.");
        using var value = JsonDocument.ParseValue(ref reader);
        try
        {
            return read(JsonMarshal.GetRawUtf8Value(value.RootElement));
        }
        catch (InvalidAuctionException refusal)
        {
            // This is the exception that ASP.NET Core answers with 400.
            throw new JsonException(refusal.Message, refusal);
        }
    }

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) => write(writer, value);
}
