using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Spillover.Tests.Support;

/// <summary>The real command, serving on a free loopback port.</summary>
internal sealed class ServerProcess : IDisposable
{
    public ServerProcess(string key, params string[] options)
        : this(key, heapLimit: null, options) { }

    private ServerProcess(string key, int? heapLimit, string[] options)
    {
        var start = new ProcessStartInfo(
            "dotnet",
            [
                Path.Combine(AppContext.BaseDirectory, "Spillover.Cli.dll"),
                "serve",
                "--urls",
                "http://127.0.0.1:0",
                .. options,
            ]
        )
        {
            RedirectStandardError = true,
            RedirectStandardOutput = true,
        };
        start.Environment["SPILLOVER_API_KEY"] = key;
        if (heapLimit is not null)
            start.Environment["DOTNET_GCHeapHardLimit"] = $"0x{heapLimit:X}";
        Process = Process.Start(start);
        Client = ClientOf(Process.StandardError.ReadLine().Split(' ')[^1]);
    }

    public Process Process { get; }

    public HttpClient Client { get; }

    public static ServerProcess WithHeap(int bytes, params string[] options) => new(null, bytes, options);

    /// <summary>Waits for something that must happen.</summary>
    public static async Task Until(Func<Task<bool>> condition, int mostTries = 300)
    {
        for (var tries = 0; !await condition(); tries++)
        {
            Assert.True(tries < mostTries, "it never happened");
            await Task.Delay(100, Cancellation);
        }
    }

    public static HttpClient ClientOf(string url) =>
        new(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new Uri(url),
            Timeout = TimeSpan.FromMinutes(1),
        };

    public Task<HttpResponseMessage> Post(string path, string body, CancellationToken? cancellation = null) =>
        Client.PostAsync(path, new StringContent(body), cancellation ?? Cancellation);

    public async Task<string> Text(string path, string body) =>
        await (await Post(path, body)).Content.ReadAsStringAsync(Cancellation);

    public async Task<JsonNode> Json(string path, string body) => JsonNode.Parse(await Text(path, body));

    public Task Signal(string name) =>
        Process.Start("sh", ["-c", $"kill -{name} {Process.Id}"]).WaitForExitAsync(Cancellation);

    public async Task<double> Metric(string name) =>
        (await Client.GetStringAsync("/metrics", Cancellation))
            .Split('\n')
            .Where(line => line.Split('{', ' ')[0] == name)
            .Select(line =>
                double.Parse(
                    line[(line.LastIndexOf('}') + 1)..].Split(' ', StringSplitOptions.RemoveEmptyEntries)[0],
                    null
                )
            )
            .ToList()
            is { Count: > 0 } values
            ? values.Sum()
            : throw new KeyNotFoundException(name);

    public void Dispose()
    {
        Client.Dispose();
        Process.Kill();
        Process.Dispose();
    }
}
