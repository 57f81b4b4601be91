using System.Text;
using Spillover.Input;
using Spillover.Synthetic;

namespace Spillover.Cli.Input;

/// <summary>Reads a directed graph: an edge a line as two names, or a vertex as one. # starts a comment.</summary>
internal static class GraphFile
{
    public static Graph Read(string path, Terminal terminal)
    {
        using var file = InputFile.Open(path, terminal);
        var lines = Encoding.UTF8.GetString(file.ReadAll()).ReplaceLineEndings("\n").Split('\n');
        var (vertices, edges) = (new List<string>(), new List<(string, string)>());
        foreach (var (index, line) in lines.Index())
        {
            var names = line.Split('#')[0].Replace("->", " ", StringComparison.Ordinal).Split([' ', '\t', ',', ';'], StringSplitOptions.RemoveEmptyEntries);
            if (names.Length > 2)
                throw new CommandException($"{file.Name}, line {index + 1}: expected an edge as two names, or a vertex as one, not {Wording.Quote(line)}");
            vertices.AddRange(names.Except(vertices).ToList());
            if (vertices.Count > Limits.Slots)
                throw new CommandException($"{file.Name} has more than {Limits.Slots} vertices, and each needs a slot");
            if (names is [var from, var to])
                edges.Add((from, to));
        }

        return vertices.Count > 0 ? new Graph(vertices, edges) : throw new CommandException($"{file.Name} has no vertex");
    }
}
