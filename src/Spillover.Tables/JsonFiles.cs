using Spillover.Tables.Files;

namespace Spillover.Tables;

/// <summary>Reads JSON objects of any kind from files, as the command does for OpenRTB.</summary>
public static class JsonFiles
{
    /// <summary>
    /// The objects of some files, in order, read as they are asked for. A fault stays within its entry.
    /// </summary>
    /// <param name="paths">
    /// Files with one object, an array of them or JSON Lines, compressed or not, or folders of such files. <c>-</c> is
    /// standard input.
    /// </param>
    /// <param name="maxBytes">The longest object to take; at most 64 MiB.</param>
    /// <param name="options">How to read them. What concerns tables has no effect.</param>
    public static IEnumerable<JsonEntry> Read(IEnumerable<string> paths, int maxBytes, TableOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(paths);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(maxBytes);
        string[] all = [.. paths];
        var reading = new Reading(options ?? new TableOptions(), all.Length);
        return all.SelectMany(path => Guarded(path, Entries(path, maxBytes, reading)));
    }

    private static IEnumerable<JsonEntry> Guarded(string path, IEnumerable<JsonEntry> entries) =>
        entries.UntilFailure(failure => new JsonEntry(path, 1, () => throw failure));

    private static IEnumerable<JsonEntry> Entries(string path, int maxBytes, Reading reading)
    {
        var sources = Source.Of(path, reading);
        foreach (var (number, source) in sources.Index())
        {
            using var file = source.Open();
            if (file.Kind != FileKind.Text)
                throw new UnreadableException(file.Name, "it is a table, and not JSON");
            var objects = new AuctionJsonReader(file.Text, maxBytes);
            while (objects.Next())
            {
                var text = objects.Text.ToArray();
                var fault = objects.Fault;
                reading.Report((number + file.Done) / sources.Length);
                yield return new JsonEntry(file.Name, objects.Line, () =>
                    fault is null ? text : throw new InvalidAuctionException(null, "", fault)
                );
            }

            if (objects.Line == 0)
                reading.Options.OnNote?.Invoke($"{file.Name} holds nothing");
        }

        reading.EndInput();
    }
}

/// <summary>One object of a file, found but not yet parsed.</summary>
public sealed class JsonEntry
{
    private readonly Func<byte[]> _read;

    internal JsonEntry(string file, long line, Func<byte[]> read)
    {
        File = file;
        Line = line;
        _read = read;
    }

    /// <summary>The file's name.</summary>
    public string File { get; }

    /// <summary>The line on which the object starts.</summary>
    public long Line { get; }

    /// <summary>Its text, which may still be broken JSON.</summary>
    /// <exception cref="InvalidAuctionException">It is too long, or its array is cut short.</exception>
    /// <exception cref="IOException">It stands for a file, or the rest of one, that can't be read.</exception>
    public ReadOnlyMemory<byte> Read() => _read();
}
