using System.Text.Json;
using System.Text.Json.Serialization;
using Spillover.Analysis;
using Spillover.Json;

namespace Spillover;

/// <summary>
/// Makes System.Text.Json use the formats of <see cref="AuctionJson"/>, whatever its naming policy is. The types name
/// it in an attribute, so there is nothing to register.
/// </summary>
/// <remarks>
/// Faults come as a <see cref="JsonException"/> whose inner exception is an <see cref="InvalidAuctionException"/>.
/// Reports, such as an <see cref="Explanation"/>, are written but not read.
/// </remarks>
public sealed class AuctionJsonConverter : JsonConverterFactory
{
    private static readonly Dictionary<Type, JsonConverter> Converters = new([
        Of<Auction>(AuctionWriter.Write, text => AuctionReader.Read(text)),
        Of<Ad>(AuctionWriter.Write, PartReader.Ad),
        Of<OrganicResult>(AuctionWriter.Write, PartReader.Result),
        Of<ClickModel>(AuctionWriter.Write, PartReader.Model),
        Of<ListedSlate>(SlateJson.Write, PartReader.Slate),
        Of<Proposal>(SlateJson.Write),
        Of<Rules>(AuctionWriter.Write, PartReader.Rules),
        Of<Allocator>((json, allocator) => json.WriteStringValue(allocator.Name), PartReader.Allocator),
        Of<ModelFile>(ModelFileJson.Write, ModelFile.Parse),
        Of<Outcome>(OutcomeWriter.Write, OutcomeReader.Outcome),
        Of<Placement>(OutcomeWriter.WritePlacement, OutcomeReader.Placement),
        Of<Refusal>(OutcomeWriter.Write),
        Of<Explanation>(ExplanationWriter.Write),
        Of<AuditReport>(AuditWriter.Write),
        Of<Comparison>(ComparisonWriter.Write),
        Of<MechanismResult>(ComparisonWriter.Write),
        Keyword<PricingRule>(JsonNamingPolicy.KebabCaseLower),
        Keyword<PriceTiming>(JsonNamingPolicy.KebabCaseLower),
        Keyword<ClickModelType>(JsonNamingPolicy.KebabCaseLower),
        Keyword<EmptySlot>(JsonNamingPolicy.KebabCaseLower),
        Keyword<WarningKind>(JsonNamingPolicy.CamelCase),
    ]);

    /// <inheritdoc/>
    public override bool CanConvert(Type typeToConvert) => Converters.ContainsKey(typeToConvert);

    /// <inheritdoc/>
    public override JsonConverter? CreateConverter(Type typeToConvert, JsonSerializerOptions options)
    {
        var converter = Converters.GetValueOrDefault(typeToConvert);
        return converter is JsonConverterFactory factory ? factory.CreateConverter(typeToConvert, options) : converter;
    }

    private static KeyValuePair<Type, JsonConverter> Of<T>(
        Action<Utf8JsonWriter, T> write,
        Func<ReadOnlySpan<byte>, T>? read = null
    ) => new(typeof(T), new FormatConverter<T>(write, read));

    private static KeyValuePair<Type, JsonConverter> Keyword<T>(JsonNamingPolicy naming)
        where T : struct, Enum => new(typeof(T), new JsonStringEnumConverter<T>(naming));
}
