using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Spillover.Server;

/// <summary>
/// Makes /openapi.json. The auction's schema is stated once, as JSON Schema, and is put here into the dialect of
/// OpenAPI 3.0, which client generators read best. That has one type for each field, and a flag for null.
/// </summary>
internal static class OpenApiDocument
{
    public static byte[] Make(byte[] routes, byte[] auctionSchema)
    {
        var document = JsonNode.Parse(routes)!;
        var components = document["components"]!["schemas"]!.AsObject();
        var auction = JsonNode.Parse(auctionSchema)!.AsObject();
        foreach (var (name, definition) in auction["definitions"]!.AsObject())
            components.Add(name, Convert(definition!.AsObject()));
        auction.Remove("definitions");
        auction.Remove("$schema");
        auction.Remove("title");
        auction.Remove("description");
        auction["properties"]!.AsObject().Remove("$schema");
        components.Add("Auction", Convert(auction));
        return Encoding.UTF8.GetBytes(document.ToJsonString(new JsonSerializerOptions { WriteIndented = true }));
    }

    private static JsonObject Convert(JsonObject schema)
    {
        if (schema["$ref"] is { } reference)
            return new JsonObject { ["$ref"] = $"#/components/schemas/{((string)reference!).Split('/')[^1]}" };

        // A generated client sends a name as text. A field that is a number or a list gets no type, so that it takes
        // both.
        string[] types = schema["type"] is JsonArray list
            ? [.. list.Select(type => (string)type!)]
            : [(string?)schema["type"] ?? "any"];
        var converted = new JsonObject { ["description"] = schema["description"]?.DeepClone() };
        if (types is ["any"] or [_, "array", ..])
            return WithoutNulls(converted);
        converted["type"] = types[0];
        converted["format"] = types[0] switch
        {
            "number" => "double",
            "integer" => "int32",
            _ => null,
        };
        converted["nullable"] = types.Contains("null") ? true : null;
        foreach (var (keyword, value) in schema)
        {
            switch (keyword)
            {
                case "properties":
                    converted[keyword] = new JsonObject(value!.AsObject().Select(ConvertField));
                    break;
                case "items":
                    converted[keyword] = Convert(value!.AsObject());
                    break;

                // Validators disagree on how 3.0 says "exclusive", so such a bound is given as an inclusive one.
                case "exclusiveMinimum"
                or "exclusiveMaximum":
                    converted[keyword["exclusive".Length..].ToLowerInvariant()] = value!.DeepClone();
                    break;
                case "$comment":
                    converted["format"] = value!.DeepClone();
                    break;

                // A generated client would send the default, and so override the server's model file. It would also
                // make a class of each alternative, where they only say which fields go together.
                case not ("type" or "default" or "oneOf"):
                    converted[keyword] = value?.DeepClone();
                    break;
            }
        }

        return WithoutNulls(converted);
    }

    private static KeyValuePair<string, JsonNode?> ConvertField(KeyValuePair<string, JsonNode?> field) =>
        new(field.Key, Convert(field.Value!.AsObject()));

    private static JsonObject WithoutNulls(JsonObject schema) =>
        new(
            schema
                .Where(field => field.Value is not null)
                .Select(field => KeyValuePair.Create(field.Key, field.Value?.DeepClone()))
        );
}
