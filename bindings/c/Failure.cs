using System.Text.Json;
using Spillover.Learning;
using Spillover.Tables;

namespace Spillover.Native;

/// <summary>As in spillover.h.</summary>
internal enum Status
{
    Ok,
    Refused,
    WrongCall,
    Failed,
}

/// <summary>The call itself is wrong, whatever its auctions are.</summary>
internal sealed class WrongCallException(params AuctionError[] errors)
    : Exception(string.Join("; ", errors.AsEnumerable()))
{
    public WrongCallException(string path, string message)
        : this(new AuctionError(path, message)) { }

    public AuctionError[] Errors => errors;
}

/// <summary>What the host is told of an exception.</summary>
/// <param name="Status">The function's return value.</param>
/// <param name="Kind">What is at fault. Python picks its exception by this.</param>
/// <param name="Cause">The exception.</param>
internal sealed record Failure(Status Status, string Kind, Exception Cause)
{
    public static Failure Of(Exception error) =>
        error switch
        {
            AggregateException => Of(error.InnerException!),
            InvalidAuctionException => new(Status.Refused, "input", error),
            InvalidLogException => new(Status.Refused, "log", error),
            WrongCallException => new(Status.WrongCall, "call", error),
            InvalidColumnsException column => Of(new WrongCallException("columns", column.Fault)),
            IOException or UnauthorizedAccessException => new(Status.WrongCall, "file", error),
            OutOfMemoryException => new(Status.Failed, "memory", error),
            _ => new(Status.Failed, "internal", error),
        };

    public static void Write(Utf8JsonWriter json, Failure failure)
    {
        json.WriteStartObject();
        json.WriteString("kind", failure.Kind);
        json.WriteIfAny("id", (failure.Cause as InvalidAuctionException)?.AuctionId);
        if (failure.Cause is InvalidLogException log)
            WriteLogErrors(json, log);
        else
            json.WriteErrors(AsRefusal(failure));
        json.WriteEndObject();
    }

    private static InvalidAuctionException AsRefusal(Failure failure) =>
        failure switch
        {
            { Cause: InvalidAuctionException refusal } => refusal,
            { Cause: WrongCallException call } => new(null, [.. call.Errors]),
            { Kind: "internal" } => new(
                null,
                "",
                $"internal error ({failure.Cause.GetType().Name}): {failure.Cause.Message}"
            ),
            _ => new(null, "", failure.Cause.Message),
        };

    private static void WriteLogErrors(Utf8JsonWriter json, InvalidLogException log)
    {
        json.WriteString("message", log.Message);
        json.WriteNumber("count", log.Count);
        json.WriteBoolean("canSkip", log.CanSkip);
        json.WriteList("errors", log.Errors, static (json, error) =>
        {
            json.WriteStartObject();
            json.WriteIfAny("file", error.File);
            json.WriteIfAny("line", (decimal?)error.Line);
            json.WriteString("message", error.Message);
            json.WriteEndObject();
        });
    }
}
