using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Spillover.Tests.Support;

/// <summary>The real command, serving on a free loopback port.</summary>
internal sealed class ServerProcess : IDisposable
{
    public ServerProcess(string key, params string[] options)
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
        Process = Process.Start(start);
        Client = ClientOf(Process.StandardError.ReadLine().Split(' ')[^1]);
    }

    public Process Process { get; }

    public HttpClient Client { get; }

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
