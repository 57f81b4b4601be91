using System.Diagnostics;
using System.Runtime.Versioning;

namespace Spillover.Tests.Cli;

[UnsupportedOSPlatform("windows")]
public sealed class NothingLostTests : IDisposable
{
    private const string Log = "page,slot,ad,click\n1,1,a,1\n";

    private static readonly string Dll = Path.Combine(AppContext.BaseDirectory, "Spillover.Cli.dll");

    private readonly Folder _folder = new();

    public NothingLostTests() =>
        Assert.SkipUnless(OperatingSystem.IsLinux(), "these need Linux's links, devices and signals");

    [Theory]
    [InlineData("real/log.csv", "link/log.csv")]
    [InlineData("link/log.csv", "real/log.csv")]
    [InlineData("real/log.csv", "link/deep/alias.csv")]
    [InlineData("link", "real/log.csv")]
    public void No_link_leads_the_model_onto_the_log(string input, string target)
    {
        Directory.CreateDirectory(_folder["real/deep"]);
        _folder.Write("real/log.csv", Log);
        Directory.CreateSymbolicLink(_folder["link"], "real");
        File.CreateSymbolicLink(_folder["real/deep/alias.csv"], "../log.csv");
        Assert.Contains("it is an input", Command("fit", _folder[input], "--out", _folder[target]).Error);
        Assert.Equal(Log, File.ReadAllText(_folder["real/log.csv"]));
    }

    [Theory]
    [InlineData(UnixFileMode.UserRead | UnixFileMode.UserWrite)]
    [InlineData(UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.GroupWrite)]
    public void A_model_in_shared_memory_is_replaced_and_keeps_its_permissions(UnixFileMode mode)
    {
        Assert.SkipUnless(Directory.Exists("/dev/shm"), "there is no /dev/shm");
        var model = $"/dev/shm/spillover-{Guid.NewGuid():N}.json";
        File.WriteAllText(model, "old");
        try
        {
            File.SetUnixFileMode(model, mode);
            Assert.Equal(0, Piped(Log, "fit", "-", "--out", model).Exit);
            Assert.Equal((mode, '{'), (File.GetUnixFileMode(model), File.ReadAllText(model)[0]));
        }
        finally
        {
            File.Delete(model);
        }
    }

    [Fact]
    public void A_named_pipe_is_written_to_and_a_redirected_log_is_an_input()
    {
        _folder.Write("log.csv", Log);
        Assert.StartsWith(
            "{\"version\":1",
            Shell($"mkfifo pipe; cat pipe & dotnet {Dll} fit log.csv --out pipe >/dev/null 2>&1; wait")
        );
        Assert.Contains("it is an input", Shell($"dotnet {Dll} fit - --out log.csv < log.csv 2>&1"));
    }

    [Fact]
    public void A_killed_command_leaves_no_copy_of_a_piped_log()
    {
        var model = _folder.Write("model.json", """{"version":1,"slots":1}""");
        var temporary = Directory.CreateDirectory(_folder["tmp"]);
        var start = new ProcessStartInfo("dotnet", [Dll, "predict", "-", "--model", model])
        {
            RedirectStandardInput = true,
        };
        (start.Environment["TMPDIR"], start.Environment["DOTNET_EnableDiagnostics"]) = (temporary.FullName, "0");
        using var process = Process.Start(start);

        // More than a pipe holds, so once it is written, the command is copying.
        process.StandardInput.Write(Log + new string('\n', 1 << 20));
        process.StandardInput.Flush();
        process.Kill();
        process.WaitForExit();
        Assert.Empty(temporary.GetFiles());
    }

    [Fact]
    public void Every_line_reaches_a_slow_reader_of_a_non_blocking_pipe()
    {
        _folder.Write("many.jsonl", string.Concat(Enumerable.Repeat("{\"slots\":9,\"ads\":[]}\n", 3001)));

        // dd leaves the pipe that it shares with the command non-blocking.
        var script =
            $"{{ dd oflag=nonblock count=0 status=none </dev/null; dotnet {Dll} run many.jsonl; }} | {{ read first; "
            + "sleep 1; wc -l; }";
        Assert.Equal("3000", Shell(script).Trim());
    }

    public void Dispose() => _folder.Dispose();

    private string Shell(string script)
    {
        using var process = Process.Start(
            new ProcessStartInfo("sh", ["-c", script]) { RedirectStandardOutput = true, WorkingDirectory = _folder[""] }
        );
        return process.StandardOutput.ReadToEnd();
    }
}
