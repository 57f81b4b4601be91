namespace Spillover.Learning;

/// <summary>Choices to fix. What is left null is chosen on held-out pages. Immutable.</summary>
public sealed record FitOptions
{
    /// <summary>The click model.</summary>
    public ClickModelType? Type { get; init; }

    /// <summary>Its window, 1 or more. One as long as the page is a full window.</summary>
    public int? Window { get; init; }

    /// <summary>
    /// The slots in a row of the log's pages, from 1 to 100. With it, the neighbours model is tried beside the others.
    /// </summary>
    public int? Columns { get; init; }
}
