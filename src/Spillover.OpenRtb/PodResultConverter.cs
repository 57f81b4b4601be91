using System.Text.Json;
using System.Text.Json.Serialization;

namespace Spillover.OpenRtb;

/// <summary>Makes System.Text.Json write a result as the command does. There is nothing to register.</summary>
public sealed class PodResultConverter : JsonConverter<PodResult>
{
    /// <summary>Not supported.</summary>
    public override PodResult Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        throw new NotSupportedException($"{nameof(PodResult)} is only written. Read its JSON as a JsonElement.");

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, PodResult value, JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(value);
        value.Write(writer);
    }
}
