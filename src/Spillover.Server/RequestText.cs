using System.Text;
using System.Text.Unicode;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace Spillover.Server;

/// <summary>What a request's headers say of its body: whether it is gzipped, and its character set.</summary>
internal sealed record RequestText(bool IsGzipped, Encoding? Charset)
{
    /// <summary>Whether the body's bytes can go to the reader as they are.</summary>
    public bool IsPlain => !IsGzipped && Charset is null or UTF8Encoding;

    /// <exception cref="BadHttpRequestException">
    /// With 415, for a coding or a character set that isn't known.
    /// </exception>
    public static RequestText Of(HttpContext context)
    {
        var request = context.Request;
        string[] codings =
        [
            .. request
                .Headers.GetCommaSeparatedValues(HeaderNames.ContentEncoding)
                .Select(coding => coding.ToUpperInvariant()),
        ];
        codings = Array.FindAll(codings, coding => coding is not ("" or "IDENTITY"));
        if (codings is not ([] or ["GZIP" or "X-GZIP"]))
        {
            context.Response.Headers.AcceptEncoding = "gzip";
            throw Unsupported(
                $"The Content-Encoding {Wording.Quote(request.Headers.ContentEncoding.ToString())} is not supported; "
                    + $"send gzip or none."
            );
        }

        if (request.ContentType?.Contains("charset", StringComparison.OrdinalIgnoreCase) != true)
            return new RequestText(codings.Length > 0, null);
        var name = MediaTypeHeaderValue.TryParse(request.ContentType, out var type)
            ? HeaderUtilities.RemoveQuotes(type.Charset).ToString()
            : "";
        var charset = TextEncodings.Named(name)
            ?? throw Unsupported($"The charset of {Wording.Quote(request.ContentType)} is not supported; send UTF-8.");
        return new RequestText(codings.Length > 0, charset);
    }

    /// <summary>The body as UTF-8, to be read synchronously.</summary>
    /// <exception cref="InvalidDataException">Now or while reading: the gzip data is damaged.</exception>
    public Stream Decode(Stream body)
    {
        var text = new PeekStream(IsGzipped ? new StrictGzipStream(body) : body);
        if (text.Peek(2).StartsWith(StrictGzipStream.Magic[..2]))
            throw Unsupported("The body is gzipped, which Content-Encoding: gzip must say.");
        return text.AsUtf8(Charset);
    }

    /// <summary>Bytes that aren't UTF-8 are read as Windows-1252 only if the client didn't say what they are.</summary>
    public void CheckCharset(ReadOnlySpan<byte> text)
    {
        if (Charset is UTF8Encoding && !Utf8.IsValid(text) && TextEncodings.Wide(text, out _) is null)
            throw new InvalidAuctionException(null, "", "the text is not UTF-8, which its charset says it is");
    }

    private static BadHttpRequestException Unsupported(string detail) =>
        new(detail, StatusCodes.Status415UnsupportedMediaType);
}
