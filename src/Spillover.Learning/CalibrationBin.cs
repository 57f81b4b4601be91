namespace Spillover.Learning;

/// <summary>About a tenth of the held-out views, whose predicted click rates are alike.</summary>
/// <param name="Predicted">Their mean predicted rate.</param>
/// <param name="Observed">The share of them that was clicked.</param>
/// <param name="Views">Their number.</param>
public readonly record struct CalibrationBin(double Predicted, double Observed, long Views);
