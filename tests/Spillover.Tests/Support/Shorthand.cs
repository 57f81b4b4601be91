using System.Reflection;
using System.Text;
using System.Text.Json.Nodes;
using Spillover.Cli;

namespace Spillover.Tests.Support;

internal sealed record Call(int Exit, string Output, string Error)
{
    public JsonNode[] Lines =>
        [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line))];
}

/// <summary>A folder for one test.</summary>
internal sealed class Folder : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("spillover");

    public string this[string name] => Path.Combine(_folder.FullName, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public void Dispose() => _folder.Delete(recursive: true);
}

internal static class Shorthand
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    /// <summary>Whether the engine has its assertions, as a debug build does.</summary>
    public static bool Asserts { get; } =
        typeof(Auctioneer).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>().Configuration == "Debug";

    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public static string Example(string name) => Path.Combine(Root, "examples", name);

    public static string Fixture(string name) =>
        Path.Combine(Root, "tests", "Spillover.Tests", "Tables", "Files", name);

    public static byte[] Gzip(byte[] bytes)
    {
        using var zipped = new MemoryStream();
        using (
            var zip = new System.IO.Compression.GZipStream(zipped, System.IO.Compression.CompressionLevel.SmallestSize)
        )
            zip.Write(bytes);
        return zipped.ToArray();
    }

    public static Outcome Run(Auction auction) => Auctioneer.Run(auction, Cancellation);

    public static Outcome Run(string json) => Run(Parse(json));

    /// <summary>Single quotes stand for double ones.</summary>
    public static Auction Parse(string json) => AuctionJson.Parse(json.Replace('\'', '"'));

    public static string[] Faults(string json) =>
        [.. Assert.Throws<InvalidAuctionException>(() => Run(json)).Errors.Select(error => error.ToString())];

    public static string Refusal(Auction auction) => Assert.Throws<InvalidAuctionException>(() => Run(auction)).Message;

    public static string Shown(Outcome outcome) => string.Join(' ', outcome.Slots.Select(slot => slot.Ad ?? "-"));

    public static void Near(double expected, double actual) =>
        Assert.Equal(expected, actual, 1e-9 * Math.Abs(expected));

    public static void AtLeast(double least, double actual) =>
        Assert.True(actual >= least - 1e-9 * Math.Abs(least), $"{actual} is below {least}");

    public static Call Command(params string[] args) => Piped([], args);

    public static Call Piped(string input, params string[] args) => Piped(Encoding.UTF8.GetBytes(input), args);

    public static Call Piped(byte[] input, params string[] args)
    {
        using var output = new MemoryStream();
        using var error = new StringWriter();
        var exit = Program.Run(args, new Terminal(new MemoryStream(input), output, error));
        return new Call(exit, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }

    /// <summary>Runs a page's commands, with its files in a folder, and gives the last call of each verb.</summary>
    public static Dictionary<string, Call> RunManual(string page, Folder folder, Func<string, string> shorten = null)
    {
        var calls = new Dictionary<string, Call>();
        var lines = File.ReadLines(Path.Combine(Root, "docs", page))
            .Where(line => line.StartsWith("spillover ", StringComparison.Ordinal));
        foreach (var parts in lines.Select(shorten ?? (line => line)).Select(line => line.Split(" > ")))
        {
            string[] words =
            [
                .. parts[0]
                    .Split(' ')
                    .Skip(1)
                    .Select(word =>
                        char.IsLetter(word[0]) && word.Contains('.', StringComparison.Ordinal) ? folder[word] : word
                    ),
            ];
            var call = calls[words[0]] = Command(words);
            Assert.True(call.Exit == 0, call.Error);
            if (parts.Length > 1)
                folder.Write(parts[1], call.Output);
        }

        return calls;
    }

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Spillover.slnx")) ? folder.FullName : FindRoot(folder.Parent);
}
