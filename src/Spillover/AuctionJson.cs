using System.Text;
using System.Text.Json;
using Spillover.Analysis;
using Spillover.Json;

namespace Spillover;

/// <summary>The JSON formats of auctions, outcomes and reports. Safe to call from many threads.</summary>
public static class AuctionJson
{
    /// <summary>Reads one auction. Values that are well formed but out of range are refused when it runs.</summary>
    /// <param name="json">UTF-8, UTF-16 or Windows-1252.</param>
    /// <exception cref="InvalidAuctionException">The text is not an auction.</exception>
    public static Auction Parse(ReadOnlySpan<byte> json) => AuctionReader.Read(json);

    /// <summary>Reads one auction. Values that are well formed but out of range are refused when it runs.</summary>
    /// <exception cref="InvalidAuctionException">The text is not an auction.</exception>
    public static Auction Parse(string json) => Parse(Encoding.UTF8.GetBytes(json));

    /// <summary>Reads one auction of a longer text, such as <see cref="AuctionJsonReader"/> finds.</summary>
    /// <param name="json">UTF-8, UTF-16 or Windows-1252.</param>
    /// <param name="firstLine">The line on which it starts, for messages.</param>
    /// <param name="complete">
    /// Fills in or overrides fields, so that a refusal lists no fault that this would mend.
    /// </param>
    /// <exception cref="InvalidAuctionException">The text is not an auction.</exception>
    public static Auction Parse(ReadOnlySpan<byte> json, long firstLine, Func<Auction, Auction>? complete) =>
        AuctionReader.Read(json, firstLine, complete);

    /// <summary>The auction on one line.</summary>
    public static string Serialize(Auction auction) =>
        JsonWriting.Text(auction ?? throw new ArgumentNullException(nameof(auction)), AuctionWriter.Write);

    /// <summary>The explanation on one line, as the command writes it.</summary>
    public static string Serialize(Explanation explanation) =>
        JsonWriting.Text(explanation ?? throw new ArgumentNullException(nameof(explanation)), ExplanationWriter.Write);

    /// <summary>The outcome on one line, as the command writes it.</summary>
    public static string Serialize(Outcome outcome) =>
        JsonWriting.Text(outcome ?? throw new ArgumentNullException(nameof(outcome)), OutcomeWriter.Write);

    /// <summary>Writes an auction.</summary>
    public static void Write(Utf8JsonWriter json, Auction auction) => Checked(json, auction, AuctionWriter.Write);

    /// <summary>Writes an outcome as <c>spillover run</c> does.</summary>
    public static void Write(Utf8JsonWriter json, Outcome outcome) => Checked(json, outcome, OutcomeWriter.Write);

    /// <summary>Writes a proposal as <c>spillover propose</c> does.</summary>
    public static void Write(Utf8JsonWriter json, Proposal proposal) => Checked(json, proposal, SlateJson.Write);

    /// <summary>Writes a refusal as <c>spillover run</c> does.</summary>
    public static void Write(Utf8JsonWriter json, Refusal refusal) => Checked(json, refusal, OutcomeWriter.Write);

    /// <summary>Writes an explanation as <c>spillover explain</c> does.</summary>
    public static void Write(Utf8JsonWriter json, Explanation explanation) =>
        Checked(json, explanation, ExplanationWriter.Write);

    /// <summary>Writes a report as <c>spillover audit</c> does.</summary>
    public static void Write(Utf8JsonWriter json, AuditReport report) => Checked(json, report, AuditWriter.Write);

    /// <summary>Writes a comparison's results so far, as <c>spillover compare</c> does.</summary>
    public static void Write(Utf8JsonWriter json, Comparison comparison) =>
        Checked(json, comparison, ComparisonWriter.Write);

    /// <summary>The same with the answer of <see cref="Comparison.Adapt"/>, if there is one.</summary>
    public static void Write(Utf8JsonWriter json, Comparison comparison, Adaptation? adaptation) =>
        Checked(json, comparison, (json, comparison) => ComparisonWriter.Write(json, comparison, adaptation));

    private static void Checked<T>(Utf8JsonWriter json, T value, Action<Utf8JsonWriter, T> write)
    {
        ArgumentNullException.ThrowIfNull(json);
        ArgumentNullException.ThrowIfNull(value);
        write(json, value);
    }
}
