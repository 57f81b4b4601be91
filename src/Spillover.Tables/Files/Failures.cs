namespace Spillover.Tables.Files;

internal static class Failures
{
    /// <summary>A file's or a table's failure ends the entries with one that stands for the rest.</summary>
    public static IEnumerable<T> UntilFailure<T>(this IEnumerable<T> entries, Func<Exception, T> standIn)
        where T : class
    {
        using var each = entries.GetEnumerator();
        T? last = null;
        while (last is null)
        {
            try
            {
                if (!each.MoveNext())
                    break;
            }
            catch (Exception failure) when (failure is TableException or UnreadableException)
            {
                last = standIn(failure);
            }

            yield return last ?? each.Current;
        }
    }
}

/// <summary>A table that is malformed from a line on.</summary>
internal sealed class TableException(long line, string message) : Exception(message)
{
    public long Line { get; } = line;
}

/// <summary>A file that can't be opened or decoded. The message names the file and the cause.</summary>
internal sealed class UnreadableException(string name, string cause) : IOException($"can't read {name}: {cause}")
{
    /// <summary>Whether an exception is that of a file, and doesn't name it yet.</summary>
    public static bool Covers(Exception error) =>
        error is (IOException and not UnreadableException) or UnauthorizedAccessException or InvalidDataException;

    public static UnreadableException For(string name, Exception error) =>
        new(
            name,
            error switch
            {
                FileNotFoundException or DirectoryNotFoundException => "there is no such file",
                UnauthorizedAccessException => Directory.Exists(name) ? "it is a folder" : "permission denied",
                _ => error.Message,
            }
        );

    public static T Guard<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (Covers(error))
        {
            throw For(name, error);
        }
    }
}

/// <summary>Names the file in the failures of the stream below, and leaves that open.</summary>
internal sealed class NamedStream(string name, Stream inner) : ForwardStream(Null)
{
    public override int Read(Span<byte> buffer)
    {
        try
        {
            return inner.Read(buffer);
        }
        catch (Exception error) when (UnreadableException.Covers(error))
        {
            throw UnreadableException.For(name, error);
        }
    }
}
