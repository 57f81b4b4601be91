using System.Collections.Immutable;
using System.Text.Json;
using Microsoft.AspNetCore.Http;

namespace Spillover.Server;

/// <summary>The files that are served from the assembly.</summary>
internal static class Assets
{
    /// <summary>By path: the page and all that it loads. None needs the key.</summary>
    public static IReadOnlyDictionary<string, RequestDelegate> Page { get; } =
        typeof(Assets)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith("page/", StringComparison.Ordinal))
            .Select(name => (Name: name, Bytes: Resource(name)))
            .Append((Name: "page/rules.json", Bytes: JsonWriting.Line(Rules.Fields, WriteRules).ToArray()))
            .ToDictionary(
                file => file.Name == "page/index.html" ? "/" : file.Name["page".Length..],
                file => Sender(file.Name, file.Bytes)
            );

    public static RequestDelegate OpenApi { get; } =
        Sender("openapi.json", OpenApiDocument.Make(Resource("routes.json"), Resource("auction.schema.json")));

    public static byte[] Resource(string name)
    {
        using var resource = typeof(Assets).Assembly.GetManifestResourceStream(name)!;
        var bytes = new byte[resource.Length];
        resource.ReadExactly(bytes);
        return bytes;
    }

    private static void WriteRules(Utf8JsonWriter json, ImmutableArray<RuleField> fields) =>
        json.WriteList(null, fields, static (json, field) =>
        {
            json.WriteStartObject();
            json.WriteString("name", field.Name);
            json.WriteString("label", field.Label);
            json.WriteString("form", field.Form);
            json.WriteEndObject();
        });

    private static RequestDelegate Sender(string name, byte[] bytes)
    {
        var type = Path.GetExtension(name) switch
        {
            ".html" => "text/html",
            ".css" => "text/css",
            ".js" => "text/javascript",
            _ => "application/json",
        };
        return context =>
        {
            context.Response.Headers.ContentSecurityPolicy =
                "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
            return Replies.Send(context, StatusCodes.Status200OK, $"{type}; charset=utf-8", bytes);
        };
    }
}
