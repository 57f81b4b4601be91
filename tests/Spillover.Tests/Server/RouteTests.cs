using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using NJsonSchema;
using Spillover.Server;
using Spillover.Synthetic;

namespace Spillover.Tests.Server;

public sealed class RouteTests(RouteTests.Running shared) : IClassFixture<RouteTests.Running>
{
    private const string Bad = """{"id":"x","slots":1,"reserv":1,"ads":[{"id":"a","bid":-1}]}""";

    private static readonly string Model = Example("listings.model.json");

    private readonly ServerProcess _server = shared.Server;

    [Theory]
    [InlineData("/v1/auctions", "run")]
    [InlineData("/v1/explain", "explain")]
    [InlineData("/v1/explain?thresholds=true", "explain --thresholds")]
    [InlineData("/v1/explain?ad=suv-30&ad=cola-6", "explain --ad suv-30 --ad cola-6")]
    public async Task A_route_gives_what_its_command_gives(string path, string command) =>
        Assert.Equal(
            Command([.. command.Split(' '), Example("video.json"), "--model", Model]).Output,
            await _server.Text(path, await File.ReadAllTextAsync(Example("video.json"), Cancellation))
        );

    [Fact]
    public async Task So_does_a_batch_that_is_longer_than_the_limit_on_one_auction_and_sent_before_any_reply_is_read()
    {
        var batch = string.Join(
            '\n',
            Enumerable
                .Range(0, 12_000)
                .Select(i =>
                    i % 1000 == 7 ? Bad
                    : i % 1000 == 8 ? "{broken"
                    : $$"""{"id":{{i}},"meta":"{{new string('x', 900)}}","ads":[{"id":"a","bid":{{i}}}]}"""
                )
        );
        Assert.Equal(
            Piped(batch, "run", "-", "--model", Model).Output,
            await _server.Text("/v1/auctions/batch", batch)
        );
    }

    [Fact]
    public async Task A_batch_answers_a_line_before_the_next_is_sent()
    {
        using var socket = new TcpClient("127.0.0.1", _server.Client.BaseAddress.Port);
        const string Line = """{"id":"first","ads":[]}""" + "\n";
        await socket
            .GetStream()
            .WriteAsync(
                Encoding.UTF8.GetBytes(
                    "POST /v1/auctions/batch HTTP/1.1\r\nHost: x\r\nX-API-Key: secret\r\n"
                        + $"Transfer-Encoding: chunked\r\n\r\n{Line.Length:x}\r\n{Line}\r\n"
                ),
                Cancellation
            );
        using var reply = new StreamReader(socket.GetStream());
        var line = "";
        while (!line.StartsWith('{'))
            line = await reply.ReadLineAsync(Cancellation).AsTask().WaitAsync(TimeSpan.FromMinutes(1), Cancellation);
        Assert.Equal("first", (string)JsonNode.Parse(line)["id"]);
    }

    [Fact]
    public async Task Bad_input_gets_problem_details_with_the_commands_errors_and_is_counted()
    {
        var before = await _server.Metric("spillover_auctions_refused_total");
        var response = await _server.Post("/v1/auctions", Bad);
        Assert.Equal(
            (HttpStatusCode.BadRequest, "application/problem+json"),
            (response.StatusCode, response.Content.Headers.ContentType.MediaType)
        );
        Assert.Equal(before + 1, await _server.Metric("spillover_auctions_refused_total"));
        Assert.Equal(
            Piped(Bad, "run", "-").Lines[0]["errors"].ToString(),
            JsonNode.Parse(await response.Content.ReadAsStringAsync(Cancellation))["errors"].ToString()
        );
    }

    [Theory]
    [InlineData("", "It is empty")]
    [InlineData("""{"slots":1,"ads":[]}{"slots":1,"ads":[]}""", "More text follows")]
    [InlineData("""{"slots":1,"ads":[""", "It ends before")]
    public async Task A_body_that_is_not_one_auction_is_told_why(string body, string cause) =>
        Assert.Contains(cause, (string)(await _server.Json("/v1/auctions", body))["errors"][0]["message"]);

    [Theory]
    [InlineData("/v1/auctions", 0, 400)]
    [InlineData("/v1/auctions", 200_001, 413)]
    [InlineData("/v1/explain?thresholds=maybe", 0, 400)]
    [InlineData("/v2/auctions", 0, 404)]
    [InlineData("/healthz", 0, 405)]
    public async Task Every_failure_is_problem_details(string path, int spaces, int status) =>
        Assert.Equal(status, (int)(await _server.Json(path, new string(' ', spaces)))["status"]);

    [Theory]
    [InlineData("/v1/auctions", "gzip", "utf-8", 200)]
    [InlineData("/v1/auctions", null, "windows-1251", 200)]
    [InlineData("/v1/explain", "GZIP", "utf-16", 200)]
    [InlineData("/v1/auctions/batch", "gzip", "koi8-r", 200)]
    [InlineData("/v1/auctions/batch", "identity", "utf-16BE", 200)]
    [InlineData("/v1/auctions", "br", "utf-8", 415)]
    [InlineData("/v1/auctions/batch", "deflate", "utf-8", 415)]
    [InlineData("/v1/auctions/batch", "gzip, gzip", "utf-8", 415)]
    [InlineData("/v1/auctions", null, "klingon", 415)]
    public async Task A_coding_and_a_charset_are_honoured_or_refused(
        string path,
        string? coding,
        string charset,
        int status
    )
    {
        var bytes = (
            CodePagesEncodingProvider.Instance.GetEncoding(charset)
            ?? Encoding.GetEncoding(status == 200 ? charset : "utf-8")
        ).GetBytes("""{"id":"кофе","ads":[]}""");
        var response = await Send(path, coding is "gzip" or "GZIP" ? Gzip(bytes) : bytes, coding, charset);
        Assert.Equal(
            (status, status == 200),
            ((int)response.StatusCode, (await response.Content.ReadAsStringAsync(Cancellation)).Contains("кофе"))
        );
    }

    [Theory]
    [InlineData("/v1/auctions")]
    [InlineData("/v1/auctions/batch")]
    public async Task A_body_that_is_not_what_its_headers_say_is_refused(string path)
    {
        var auction = """{"id":"é","ads":[]}"""u8.ToArray();
        Assert.Equal(HttpStatusCode.BadRequest, (await Send(path, auction, "gzip", "utf-8")).StatusCode);
        Assert.Equal(HttpStatusCode.UnsupportedMediaType, (await Send(path, Gzip(auction), null, "utf-8")).StatusCode);
        Assert.Contains(
            "is not UTF-8",
            await (
                await Send(path, Encoding.Latin1.GetBytes("""{"id":"é","ads":[]}"""), null, "utf-8")
            ).Content.ReadAsStringAsync(Cancellation)
        );
    }

    [Fact]
    public async Task The_limit_holds_for_what_gzip_expands_to() =>
        Assert.Equal(
            HttpStatusCode.RequestEntityTooLarge,
            (await Send("/v1/auctions", Gzip(new byte[200_001]), "gzip", "utf-8")).StatusCode
        );

    [Theory]
    [InlineData(200_000, "200")]
    [InlineData(200_010, "413")]
    public async Task The_limit_does_not_count_the_framing_of_chunks(int length, string status)
    {
        using var socket = new TcpClient("127.0.0.1", _server.Client.BaseAddress.Port);
        var chunks = string.Concat(
            """{"ads":[]}""".PadRight(length).Chunk(10).Select(chunk => $"a\r\n{new string(chunk)}\r\n")
        );
        await socket
            .GetStream()
            .WriteAsync(
                Encoding.UTF8.GetBytes(
                    "POST /v1/auctions HTTP/1.1\r\nHost: x\r\nX-API-Key: secret\r\nTransfer-Encoding: chunked\r\n\r\n"
                        + $"{chunks}0\r\n\r\n"
                ),
                Cancellation
            );
        using var reply = new StreamReader(socket.GetStream());
        Assert.Equal(status, (await reply.ReadLineAsync(Cancellation)).Split(' ')[1]);
    }

    [Fact]
    public async Task Warnings_are_returned_and_counted()
    {
        var before = await _server.Metric("spillover_auctions_warned_total");
        var outcome = await _server.Json("/v1/auctions", """{"ads":[{"id":"stranger","bid":1}]}""");
        Assert.Equal("noEffect", (string)Assert.Single(outcome["warnings"].AsArray())["kind"]);
        Assert.Equal(before + 1, await _server.Metric("spillover_auctions_warned_total"));
    }

    [Fact]
    public async Task An_auction_past_the_limit_in_a_batch_is_refused_in_its_place()
    {
        var lines = (
            await _server.Text(
                "/v1/auctions/batch",
                $"{{\"ads\":[]}}\n{{\"ads\":[],\"meta\":\"{new string('x', 200_001)}\"}}\n"
                    + "{\"id\":\"next\",\"ads\":[]}"
            )
        ).Split('\n');
        Assert.Contains("past the limit of 200,000 bytes", lines[1]);
        Assert.Contains("next", lines[2]);
    }

    [Theory]
    [InlineData("GET", "/healthz", 200)]
    [InlineData("GET", "/", 200)]
    [InlineData("GET", "/app.js", 200)]
    [InlineData("GET", "/examples/search.json", 200)]
    [InlineData("GET", "/metrics", 401)]
    [InlineData("GET", "/METRICS/", 401)]
    [InlineData("GET", "/openapi.json", 401)]
    [InlineData("POST", "/v1/auctions", 401)]
    [InlineData("POST", "/v1/auctions/batch", 401)]
    [InlineData("POST", "/v1/explain", 401)]
    public async Task Only_health_and_the_page_are_open_without_the_key(string method, string path, int status)
    {
        using var client = ServerProcess.ClientOf(_server.Client.BaseAddress.ToString());
        Assert.Equal(
            status,
            (int)(await client.SendAsync(new HttpRequestMessage(new HttpMethod(method), path), Cancellation)).StatusCode
        );
        client.DefaultRequestHeaders.Authorization = new("Bearer", "secre");
        Assert.Equal(
            status,
            (int)(await client.SendAsync(new HttpRequestMessage(new HttpMethod(method), path), Cancellation)).StatusCode
        );
    }

    [Theory]
    [InlineData("http://127.0.0.1:1;http://localhost:1;http://[::1]:1", null)]
    [InlineData("http://0.0.0.0:1", "beyond loopback")]
    [InlineData("http://*:1", "beyond loopback")]
    [InlineData("http://127.0.0.1:1;http://localhost.example:1", "beyond loopback")]
    [InlineData("https://127.0.0.1:1", "not http")]
    [InlineData("5080", "not a URL")]
    public void It_listens_beyond_loopback_only_with_a_key_or_when_told(string urls, string? objection)
    {
        var options = new ServerOptions { Urls = urls.Split(';') };
        Assert.Matches(objection ?? "^none$", options.Objection() ?? "none");
        Assert.Equal(objection is null or "beyond loopback", (options with { ApiKey = "k" }).Objection() is null);
        Assert.Equal(
            objection is null or "beyond loopback",
            (options with { AllowUnauthenticated = true }).Objection() is null
        );
    }

    [Fact]
    public async Task The_OpenAPI_document_has_every_field_that_is_sent_or_returned()
    {
        var document = JsonNode.Parse(await _server.Client.GetStringAsync("/openapi.json", Cancellation));
        foreach (var (_, schema) in document["components"]["schemas"].AsObject())
            schema["additionalProperties"] = false;

        var sent = AuctionJson.Serialize(Workloads.Make("feed", 1, 0, 8, 6) with
        {
            Query = "q",
            Reserve = 0.5m,
            Delta = 0.5,
        });
        var replies = new[]
        {
            ("Auction", sent),
            ("Outcome", await _server.Text("/v1/auctions", sent)),
            ("Problem", await _server.Text("/v1/auctions", Bad)),
            ("Explanation", await _server.Text("/v1/explain?thresholds=true", sent)),
            (
                "Explanation",
                await _server.Text(
                    "/v1/explain",
                    sent.Replace("\"query\"", "\"allocator\":\"rank\",\"query\"", StringComparison.Ordinal)
                )
            ),
        };
        foreach (var (name, json) in replies)
        {
            var text = new JsonObject
            {
                ["allOf"] = new JsonArray(new JsonObject { ["$ref"] = $"#/definitions/{name}" }),
                ["definitions"] = document["components"]["schemas"].DeepClone(),
            }.ToJsonString();
            var schema = await JsonSchema.FromJsonAsync(
                text.Replace("components/schemas", "definitions", StringComparison.Ordinal)
                    .Replace("\"nullable\"", "\"x-nullable\"", StringComparison.Ordinal),
                Cancellation
            );
            Assert.Empty(schema.Validate(json, SchemaType.OpenApi3));
            Assert.NotEmpty(schema.Validate("{\"stray\":1," + json[1..], SchemaType.OpenApi3));
        }
    }

    private Task<HttpResponseMessage> Send(string path, byte[] body, string coding, string charset)
    {
        var content = new ByteArrayContent(body) { Headers = { ContentType = new("application/json", charset) } };
        if (coding is not null)
            content.Headers.TryAddWithoutValidation("Content-Encoding", coding);
        return _server.Client.PostAsync(path, content, Cancellation);
    }

    public sealed class Running : IDisposable
    {
        public Running() => Server.Client.DefaultRequestHeaders.Authorization = new("Bearer", "secret");

        internal ServerProcess Server { get; } =
            new("secret", "--model", Model, "--max-body-bytes", "200000", "--time-limit-ms", "20000");

        public void Dispose() => Server.Dispose();
    }
}
