namespace Spillover.Learning;

/// <summary>One shown ad or organic result, with all that a log can say of it.</summary>
/// <param name="Page">Names one view of one page.</param>
/// <param name="Slot">From 1 to 100.</param>
/// <param name="Ad">The id of the ad or result.</param>
/// <param name="Click">Whether it was clicked. Only a result may leave that unknown.</param>
public readonly record struct LoggedRow(string Page, int Slot, string Ad, bool? Click)
{
    /// <summary>The page's query, if any.</summary>
    public string? Query { get; init; }

    /// <summary>Its group, if any.</summary>
    public string? Group { get; init; }

    /// <summary>Whether it is an unpaid result.</summary>
    public bool IsOrganic { get; init; }

    /// <summary>
    /// Whether its page was randomised, as <see cref="Outcome.Explored"/>. One row can say so for all.
    /// </summary>
    public bool IsExplored { get; init; }

    /// <summary>Your own predicted click rate, without position, from 0 to 1. Give it on all ads or on none.</summary>
    public double? Quality { get; init; }
}
