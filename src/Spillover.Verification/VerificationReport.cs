using System.Collections.Immutable;
using System.Text.Json;

namespace Spillover.Verification;

/// <summary>What came of checking one record. Immutable.</summary>
public sealed class VerificationReport
{
    internal VerificationReport(string? id, ImmutableArray<BillFault> faults, string? reason)
    {
        Id = id;
        Faults = faults;
        Reason = reason;
    }

    /// <summary>The auction's id.</summary>
    public string? Id { get; }

    /// <summary>Whether the outcome holds.</summary>
    public Verdict Verdict =>
        !Faults.IsEmpty ? Verdict.Wrong
        : Reason is not null ? Verdict.Unconfirmed
        : Verdict.Confirmed;

    /// <summary>What is wrong, if anything.</summary>
    public ImmutableArray<BillFault> Faults { get; }

    /// <summary>Why some of it was not settled. Null if all was.</summary>
    public string? Reason { get; }

    /// <summary>Writes it as <c>spillover verify</c> does.</summary>
    /// <param name="json">Where to write.</param>
    /// <param name="line">The line of its file on which the record starts, if that is to be said.</param>
    /// <param name="file">That file, likewise.</param>
    public void Write(Utf8JsonWriter json, long? line = null, string? file = null)
    {
        ArgumentNullException.ThrowIfNull(json);
        json.WriteStartObject();
        json.WriteString("id", Id);
        json.WriteIfAny("file", file);
        json.WriteIfAny("line", (decimal?)line);
        json.WriteString("verdict", JsonWriting.NameOf(Verdict));
        json.WriteList("faults", Faults, WriteFault);
        json.WriteIfAny("reason", Reason);
        json.WriteEndObject();
    }

    private static void WriteFault(Utf8JsonWriter json, BillFault fault)
    {
        json.WriteStartObject();
        json.WriteString("kind", JsonWriting.NameOf(fault.Kind));
        json.WriteString("message", fault.Message);
        json.WriteIfAny("ad", fault.Ad);
        json.WriteIfAny("rightPrice", fault.RightPrice);
        if (!fault.BetterSlate.IsEmpty)
            json.WriteList("betterSlate", fault.BetterSlate, static (json, ad) => json.WriteStringValue(ad));
        json.WriteEndObject();
    }
}

/// <summary>Whether a record's outcome holds.</summary>
public enum Verdict
{
    /// <summary>All that it claims holds.</summary>
    Confirmed,

    /// <summary>Something that it claims doesn't hold.</summary>
    Wrong,

    /// <summary>The rules and the arithmetic hold, and the rest was not settled.</summary>
    Unconfirmed,
}

/// <summary>One thing that is wrong with an outcome.</summary>
/// <param name="Kind">What sort of thing it is.</param>
/// <param name="Message">The same in whole sentences, for an advertiser to read.</param>
public sealed record BillFault(FaultKind Kind, string Message)
{
    /// <summary>The ad that it concerns, if it concerns one.</summary>
    public string? Ad { get; init; }

    /// <summary>What that ad should have paid for a click, if that is the fault and the price was found.</summary>
    public decimal? RightPrice { get; init; }

    /// <summary>If a slate is better than claimed: its ad or null for each slot. Otherwise empty.</summary>
    public ImmutableArray<string?> BetterSlate { get; init; } = [];
}

/// <summary>The sorts of <see cref="BillFault"/>.</summary>
public enum FaultKind
{
    /// <summary>The slate breaks a rule, or doesn't fit the auction.</summary>
    Rule,

    /// <summary>A click rate, an organic result or a sum is not that of the slate.</summary>
    Arithmetic,

    /// <summary>Another slate should have been shown, or passes the bound that was claimed.</summary>
    Slate,

    /// <summary>An ad paid too much or too little.</summary>
    Price,

    /// <summary>It is called truthful, but doesn't meet the conditions for that.</summary>
    Truthful,
}
