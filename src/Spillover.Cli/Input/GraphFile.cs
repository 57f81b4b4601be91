using System.Text;
using Spillover.Synthetic;

namespace Spillover.Cli.Input;

/// <summary>Reads a directed graph: an edge a line as two names, or a vertex as one. # starts a comment.</summary>
internal static class GraphFile
{
    private const int LongestFile = 16 << 20;

    public static Graph Read(string path, Terminal terminal)
    {
        var name = path == "-" ? "standard input" : path;
        var lines = ReadText(path, name, terminal).ReplaceLineEndings("\n").Split('\n');
        var vertices = new List<string>();
        var edges = new List<(string, string)>();
        foreach (var (index, line) in lines.Index())
        {
            var names = line.Split('#')[0]
                .Replace("->", " ", StringComparison.Ordinal)
                .Split([' ', '\t', ',', ';'], StringSplitOptions.RemoveEmptyEntries);
            if (names.Length > 2)
                throw new CommandException(
                    $"{name}, line {index + 1}: expected an edge as two names, or a vertex as one, not "
                        + $"{Wording.Quote(line)}"
                );
            vertices.AddRange(names.Except(vertices).ToList());
            if (vertices.Count > Limits.Slots)
                throw new CommandException($"{name} has more than {Limits.Slots} vertices, and each needs a slot");
            if (names is [var from, var to])
                edges.Add((from, to));
        }

        return vertices.Count > 0 ? new Graph(vertices, edges) : throw new CommandException($"{name} has no vertex");
    }

    private static string ReadText(string path, string name, Terminal terminal)
    {
        if (path != "-" && !File.Exists(path))
            throw new CommandException(
                $"can't read {name}: {(Directory.Exists(path) ? "it is a folder" : "there is no such file")}"
            );
        try
        {
            using var raw = new PeekStream(path == "-" ? terminal.Input : File.OpenRead(path));
            using Stream text = raw.Peek(3).StartsWith(StrictGzipStream.Magic) ? new StrictGzipStream(raw) : raw;
            var bytes = new byte[LongestFile + 1];
            var length = text.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            return length <= LongestFile
                ? Encoding.UTF8.GetString(TextEncodings.ToUtf8(bytes.AsSpan(0, length)))
                : throw new InvalidDataException("it is past the limit of 16 MiB");
        }
        catch (Exception error) when (error is InvalidDataException or UnauthorizedAccessException)
        {
            throw new CommandException($"can't read {name}: {error.Message}");
        }
    }
}
