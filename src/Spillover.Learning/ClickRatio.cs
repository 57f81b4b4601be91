namespace Spillover.Learning;

/// <summary>The clicks that a model expects of some rows, against those that they got.</summary>
/// <param name="Name">What the rows have in common.</param>
/// <param name="Views">Their views.</param>
/// <param name="Predicted">The clicks that the model expects.</param>
/// <param name="Observed">The clicks that they got.</param>
/// <param name="Low">The lower end of the 95% interval of <see cref="Ratio"/>.</param>
/// <param name="High">The upper end, which is infinite without a click.</param>
public sealed record ClickRatio(string Name, long Views, double Predicted, long Observed, double Low, double High)
{
    /// <summary>Predicted over observed: above 1, the model expects too many clicks.</summary>
    public double Ratio => Predicted / Observed;
}
