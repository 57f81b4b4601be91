namespace Spillover.Input;

/// <summary>What a model calls the two ends of a link, and the word that stands between them in a message.</summary>
internal sealed record LinkWords(string First, string Second, string Between)
{
    public static LinkWords Downward { get; } = new("above", "below", "above");

    public static LinkWords Around { get; } = new("from", "to", "to");

    public static LinkWords Of(ClickModel? model) => model?.Type == ClickModelType.Neighbours ? Around : Downward;
}
