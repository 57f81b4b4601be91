using System.Text.Json.Serialization;

namespace Spillover;

/// <summary>Something in an auction that is valid, but probably not meant.</summary>
/// <param name="Kind">What sort of thing it is.</param>
/// <param name="Path">
/// The field, in the names of the JSON format. That of ads has no index, as in <c>ads[].group</c>, since an outcome
/// doesn't depend on their order.
/// </param>
/// <param name="Message">What was noticed, and what became of it.</param>
public sealed record AuctionWarning(WarningKind Kind, string Path, string Message)
{
    /// <summary>The path and the message on one line.</summary>
    public override string ToString() => $"{Path}: {Message}";
}

/// <summary>The sorts of <see cref="AuctionWarning"/>.</summary>
[JsonConverter(typeof(AuctionJsonConverter))]
public enum WarningKind
{
    /// <summary>The model file has no values of their own for some ads.</summary>
    UnknownAds,

    /// <summary>
    /// Names look the same to a person but count as different, in the auction or against the model file.
    /// </summary>
    LookAlike,

    /// <summary>A field or a rule changes nothing.</summary>
    NoEffect,

    /// <summary>A rule needs a value that an ad lacks, or a word such as NULL stands for a value.</summary>
    MissingValue,

    /// <summary>A name looks like a list of names, or like a number that a spreadsheet rounded.</summary>
    OddName,

    /// <summary>
    /// A row of a table has a name like Total. The message says whether it was left out or kept as an ad.
    /// </summary>
    Totals,

    /// <summary>Two parts of the input disagree, such as the ids of a bid request and its response.</summary>
    Mismatch,

    /// <summary>Neighbours that help have raised a click rate above 1.</summary>
    RateOverOne,

    /// <summary>Listed slates were passed over, since they break a rule or show an ad under its reserve.</summary>
    SlatesPassedOver,

    /// <summary>A winner is in every listed slate, so none says what the page is worth without it.</summary>
    InEverySlate,
}
