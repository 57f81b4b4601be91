using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace Spillover.Server;

/// <summary>Stands before the routes: asks for the key, and turns every failure into problem details.</summary>
internal sealed class Guard(string? apiKey, Action<string> log)
{
    private readonly byte[]? _key = apiKey is null ? null : Digest(apiKey);

    public async Task Serve(HttpContext context, RequestDelegate next, bool isOpen = false)
    {
        try
        {
            await (isOpen || HasKey(context.Request) ? next(context) : AskForKey(context));
        }
        catch (BadHttpRequestException error) when (!context.Response.HasStarted)
        {
            await Replies.Problem(context, error.StatusCode, error.Message);
        }
        catch (InvalidDataException error) when (!context.Response.HasStarted)
        {
            await Replies.Problem(
                context,
                StatusCodes.Status400BadRequest,
                $"The body can't be read: {error.Message}."
            );
        }
        catch (Exception error) when (error is OperationCanceledException or IOException or InvalidDataException)
        {
            context.Abort();
        }
        catch (Exception error) when (!context.Response.HasStarted)
        {
            // An exception's message may quote the input, so only its type is logged.
            log($"a request failed with {error.GetType().Name}");
            await Replies.Problem(
                context,
                StatusCodes.Status500InternalServerError,
                "The server failed on this request."
            );
        }
    }

    // Digests have one length, so comparing them tells nothing of the key's.
    private static byte[] Digest(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    private static Task AskForKey(HttpContext context)
    {
        context.Response.Headers.WWWAuthenticate = "Bearer";
        return Replies.Problem(
            context,
            StatusCodes.Status401Unauthorized,
            "Send the API key as 'Authorization: Bearer KEY' or as 'X-API-Key: KEY'."
        );
    }

    private bool HasKey(HttpRequest request)
    {
        if (_key is null)
            return true;
        var bearer = request.Headers.Authorization.ToString();
        var offered = bearer.StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase)
            ? bearer[7..].Trim()
            : request.Headers["X-API-Key"].ToString();
        return CryptographicOperations.FixedTimeEquals(Digest(offered), _key);
    }
}
