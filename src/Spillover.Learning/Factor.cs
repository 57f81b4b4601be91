namespace Spillover.Learning;

/// <summary>
/// One link against the log's usual link: at 0.8, what stands below gets 20% fewer clicks than usual. In the
/// neighbours model, <see cref="Above"/> has the effect and <see cref="Below"/> is affected, on whichever side.
/// </summary>
public sealed class Factor
{
    internal Factor() { }

    /// <summary>The model that it is of.</summary>
    public ClickModelType Model { get; internal init; }

    /// <summary>What the two names are.</summary>
    public FactorKind Kind { get; internal init; }

    /// <summary>What stands above.</summary>
    public string Above { get; internal init; } = "";

    /// <summary>What stands right below; "anything" in a model whose links depend only on the upper ad.</summary>
    public string Below { get; internal init; } = "";

    /// <summary>The estimate.</summary>
    public double Value { get; internal init; }

    /// <summary>The lower end of its 95% interval.</summary>
    public double Low { get; internal init; }

    /// <summary>The upper end.</summary>
    public double High { get; internal init; }

    /// <summary>The views right below such a link, on the pages that models were compared on.</summary>
    public long Views { get; internal init; }
}

/// <summary>What the names of a <see cref="Factor"/> are.</summary>
public enum FactorKind
{
    /// <summary>Descriptions, such as "any ad".</summary>
    General,

    /// <summary>Groups.</summary>
    Groups,

    /// <summary>Ids.</summary>
    Ads,
}
