using System.Diagnostics;

namespace Spillover.Benchmarks;

/// <summary>
/// One run of the command in a process of its own: its time from start to exit, and its peak resident memory.
/// </summary>
internal sealed record CommandRun(double Seconds, long PeakBytes, string Output)
{
    public static Process Start(params string[] args) =>
        Process.Start(
            new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "Spillover.Cli.dll"), .. args])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;

    /// <summary>Keeps the end of the output only.</summary>
    public static CommandRun Of(params string[] args)
    {
        var clock = Stopwatch.StartNew();
        using var process = Start(args);
        var output = Task.Run(() =>
        {
            var (buffer, last) = (new byte[1 << 16], "");
            for (
                int read;
                (read = process.StandardOutput.BaseStream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false))
                    > 0;

            )
                last = read < buffer.Length ? System.Text.Encoding.UTF8.GetString(buffer, 0, read) : last;
            return last;
        });
        var (errors, peak) = (process.StandardError.ReadToEndAsync(), 0L);
        do peak = Math.Max(peak, PeakOf(process));
        while (!process.WaitForExit(10));
        return process.ExitCode == 0
            ? new CommandRun(clock.Elapsed.TotalSeconds, peak, output.Result)
            : throw new InvalidOperationException(errors.Result);
    }

    public static long PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}

/// <summary>A file that is deleted afterwards.</summary>
internal sealed class TemporaryFile : IDisposable
{
    public TemporaryFile(IEnumerable<string> lines) => File.WriteAllLines(Path, lines);

    public string Path { get; } = System.IO.Path.GetTempFileName();

    public void Dispose() => File.Delete(Path);
}
