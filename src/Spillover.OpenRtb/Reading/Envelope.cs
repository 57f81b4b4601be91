using System.Text.Json;
using Spillover.OpenRtb.Messages;

namespace Spillover.OpenRtb.Reading;

/// <summary>
/// A request with the bids of all its responses, in order. The bids point into the text that was read.
/// </summary>
internal sealed record Envelope(Request Request, List<Bid> Bids, Warnings Warnings)
{
    private const string Form = "{\"request\": …, \"responses\": […]}";

    private static readonly string[] Fields = ["request", "responses"];

    public static Envelope Read(ReadOnlyMemory<byte> text)
    {
        CheckSize(text.Length);
        text = Narrowed(text);
        try
        {
            return ReadJson(new Cursor(text));
        }
        catch (JsonException)
        {
            return ReadLoosely(text);
        }
    }

    public static Envelope Read(ReadOnlyMemory<byte> request, List<ReadOnlyMemory<byte>> bodies)
    {
        CheckSize(request.Length + bodies.Sum(body => (long)body.Length));
        var responses = new ResponseReader();
        foreach (var body in bodies)
            responses.ReadBody(Narrowed(body));
        return Of(request, responses, []);
    }

    private static void CheckSize(long bytes)
    {
        if (bytes > PodAuctioneer.MaxBytes)
            throw new InvalidAuctionException(null, "", "the request and its responses are past the limit of 16 MiB");
    }

    /// <summary>Without a byte-order mark, and as UTF-8 if it was wider.</summary>
    private static ReadOnlyMemory<byte> Narrowed(ReadOnlyMemory<byte> text) =>
        TextEncodings.Wide(text.Span, out var markLength) is null
            ? text[markLength..]
            : TextEncodings.ToUtf8(text.Span).ToArray();

    /// <summary>
    /// With comments and NaN, which would slow the reading of every text if the first try allowed them.
    /// </summary>
    private static Envelope ReadLoosely(ReadOnlyMemory<byte> text)
    {
        try
        {
            return ReadJson(new Cursor(JsonText.QuoteNonFinite(text.Span) ?? text, skipsComments: true));
        }
        catch (JsonException error)
        {
            throw new InvalidAuctionException(null, "", JsonSyntax.Describe(error, firstLine: 1));
        }
    }

    private static Envelope ReadJson(Cursor json)
    {
        json.Read();
        if (json.Token != JsonTokenType.StartObject)
            throw new InvalidAuctionException(null, "", $"must be an object, as in {Form}");
        var request = ReadOnlyMemory<byte>.Empty;
        var responses = new ResponseReader();
        var hasResponses = false;
        var faults = new List<AuctionError>();
        var seen = 0;
        while (json.NextField(Fields, ref seen))
        {
            if (json.TakeFault() is { } twice && faults.Count == 0)
                faults.Add(new AuctionError("", twice));
            var isList = json.Field == "responses" && json.Token == JsonTokenType.StartArray;
            hasResponses |= isList;
            if (json.Field == "request")
                request = json.Skip();
            else if (!isList)
                json.Skip();
            while (isList && json.NextItem())
                responses.Read(ref json);
        }

        json.Read();
        if (request.IsEmpty)
            faults.Add(new AuctionError("request", $"is required, as in {Form}"));
        if (!hasResponses)
            faults.Add(new AuctionError("responses", "is required as a list, though that may be empty"));
        return request.IsEmpty ? throw new InvalidAuctionException(null, [.. faults]) : Of(request, responses, faults);
    }

    private static Envelope Of(ReadOnlyMemory<byte> text, ResponseReader responses, List<AuctionError> faults)
    {
        var warnings = new Warnings();
        var request = Node.Read(text.Span, "request", node => new RequestReader(warnings).Read(node), faults);
        return new Envelope(request, responses.Bids, warnings);
    }
}
