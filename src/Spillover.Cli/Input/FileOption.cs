using System.CommandLine;
using Spillover.Tables;

namespace Spillover.Cli.Input;

/// <summary>An option that names a file to load at the start. A fault in that file stops the command.</summary>
internal abstract class FileOption<T> : Option<string?>
    where T : class
{
    private readonly string _kind;

    /// <param name="name">As in --model.</param>
    /// <param name="kind">As in "model file".</param>
    /// <param name="description">For the help.</param>
    protected FileOption(string name, string kind, string description)
        : base(name)
    {
        _kind = kind;
        Description = description;
        HelpName = "file";
    }

    public T? Load(ParseResult call, Terminal terminal, TableOptions? options = null)
    {
        if (call.GetValue(this) is not { } path)
            return null;
        try
        {
            return Read(path, options ?? new TableOptions { StandardInput = terminal.Input });
        }
        catch (InvalidAuctionException refusal)
        {
            var name = path == "-" ? "standard input" : path;
            foreach (var error in refusal.Errors)
                terminal.Say($"{name}: {error}");
            throw new CommandException($"{name} is not a valid {_kind}");
        }
    }

    /// <summary>
    /// Its path, if that can be read again: it is not standard input or a pipe, which have no length.
    /// </summary>
    public string? LastingPath(ParseResult call)
    {
        if (call.GetValue(this) is not { } path || path == "-")
            return null;
        var file = File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path);
        return file is FileInfo { Exists: true, Length: > 0 } ? path : null;
    }

    public T ReadAgain(string path) => Read(path, new TableOptions());

    protected abstract T Read(string path, TableOptions options);
}
