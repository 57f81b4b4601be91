namespace Spillover.OpenRtb.Messages;

/// <summary>
/// A bid's domain or category. The bids of one request share these, so that each is hashed and screened about once.
/// </summary>
internal sealed class Label(string text) : IEquatable<Label>
{
    private readonly int _hash = Names.Comparer.GetHashCode(text);

    public string Text => text;

    /// <summary>Whether the request's lists are known to allow it.</summary>
    public bool IsCleared { get; set; }

    /// <summary>As a list of one, or of none if the text is empty.</summary>
    public static Label[] ListOf(string text) => text.Length == 0 ? [] : [new Label(text)];

    public bool Equals(Label? other) => Names.Comparer.Equals(text, other?.Text);

    public override bool Equals(object? other) => Equals(other as Label);

    public override int GetHashCode() => _hash;
}
