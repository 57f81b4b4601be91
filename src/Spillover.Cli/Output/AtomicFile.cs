using System.Text;

namespace Spillover.Cli.Output;

/// <summary>A file that is either written whole or left as it was. Making one finds out early whether the place can be written.</summary>
internal sealed class AtomicFile
{
    private readonly string _path;

    /// <param name="path">The file to write.</param>
    /// <param name="inputs">The files that the command reads, which it must not replace.</param>
    public AtomicFile(string path, params IEnumerable<string?> inputs)
    {
        if (path.Length == 0 || Directory.Exists(path))
            throw new CommandException($"can't write {path}: it is a folder");
        _path = Resolve(path);
        if (inputs.Any(input => input is { Length: > 0 } && Resolve(input) == _path))
            throw new CommandException($"won't write {path}: it is an input of this command");
        Write(null);
    }

    public void Write(string? text)
    {
        var draft = $"{_path}.{Guid.NewGuid():N}.tmp";
        try
        {
            // A device, such as /dev/stdout, must be written to and not replaced.
            if (!OperatingSystem.IsWindows() && (_path.StartsWith("/dev/", StringComparison.Ordinal) || _path.StartsWith("/proc/", StringComparison.Ordinal)))
            {
                File.AppendAllText(_path, text);
                return;
            }

            using (var stream = new FileStream(draft, FileMode.CreateNew))
            {
                stream.Write(Encoding.UTF8.GetBytes(text ?? ""));
                stream.Flush(flushToDisk: text is not null);
            }

            if (text is not null)
                File.Move(draft, _path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new CommandException($"can't write {_path}: {(error is DirectoryNotFoundException ? "there is no such folder" : error is IOException ? error.Message : "permission denied")}");
        }
        finally
        {
            if (File.Exists(draft))
                File.Delete(draft);
        }
    }

    private static string Resolve(string path) =>
        Path.GetFullPath(path) is var full && File.Exists(full) && !full.StartsWith("/dev/", StringComparison.Ordinal) ? File.ResolveLinkTarget(full, returnFinalTarget: true)?.FullName ?? full : full;
}
