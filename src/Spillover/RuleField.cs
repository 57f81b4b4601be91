using System.Text.Json;
using Spillover.Input;
using Spillover.Json;

namespace Spillover;

/// <summary>One of the <see cref="Rules"/>, for a host that offers them all as flags or in a form.</summary>
public abstract class RuleField
{
    private protected RuleField() { }

    /// <summary>Its name in the JSON format, such as <c>maxPerGroup</c>.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>A few words to stand beside a box.</summary>
    public string Label { get; internal init; } = "";

    /// <summary>What it limits, in a sentence.</summary>
    public string Description { get; internal init; } = "";

    /// <summary>
    /// What it takes: <c>n</c> for a whole number, <c>x</c> for any, <c>slots</c> for a list, or <c>true|false</c>.
    /// </summary>
    public abstract string Form { get; }

    /// <summary>What <see cref="Parse"/> accepts, to follow the word "expected".</summary>
    public abstract string Expected { get; }

    internal string Path => $"rules.{Name}";

    /// <summary>This rule alone, at a value as it is typed. Null if that is not <see cref="Expected"/>.</summary>
    public abstract Rules? Parse(string text);

    /// <summary>The second rules with this one from the first, if it is given there.</summary>
    internal abstract Rules Override(Rules given, Rules own);

    internal abstract Rules Read(ref JsonCursor json, Rules rules);

    internal abstract void Write(Utf8JsonWriter json, Rules rules);

    internal abstract void Check(Rules rules, Faults faults);
}
