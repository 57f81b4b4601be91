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
            .ToDictionary(
                name => name == "page/index.html" ? "/" : name["page".Length..],
                name => Sender(name, Resource(name))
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
