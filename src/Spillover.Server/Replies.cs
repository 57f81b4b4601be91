using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace Spillover.Server;

internal static class Replies
{
    /// <summary>In one write with its length, so that a balancer sees a whole reply or none.</summary>
    public static Task Send(HttpContext context, int status, string type, ReadOnlyMemory<byte> body)
    {
        var response = context.Response;
        response.StatusCode = status;
        response.ContentType = type;
        response.ContentLength = body.Length;
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.CacheControl = "no-store";
        return response.Body.WriteAsync(body).AsTask();
    }

    public static Task Refusal(HttpContext context, InvalidAuctionException refusal) =>
        Problem(context, StatusCodes.Status400BadRequest, "The auction was refused; errors has its faults.", refusal);

    /// <summary>Problem details, as RFC 9457 has them.</summary>
    public static Task Problem(
        HttpContext context,
        int status,
        string detail,
        InvalidAuctionException? refusal = null
    ) => Send(context, status, "application/problem+json", JsonWriting.Line(status, (json, _) =>
            {
                json.WriteStartObject();
                json.WriteString("type", "about:blank");
                json.WriteString("title", ReasonPhrases.GetReasonPhrase(status));
                json.WriteNumber("status", status);
                json.WriteString("detail", detail);
                json.WriteIfAny("id", refusal?.AuctionId);
                if (refusal is not null)
                    json.WriteErrors(refusal);
                json.WriteEndObject();
            }));
}
