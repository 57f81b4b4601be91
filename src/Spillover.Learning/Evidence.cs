namespace Spillover.Learning;

/// <summary>What the links of a fit rest on.</summary>
public enum Evidence
{
    /// <summary>Pages that may not have been randomised. The links predict, and may not be causes.</summary>
    Association,

    /// <summary>Pages that the log marks as explored, and whose order shows no sign of a ranking.</summary>
    Experiment,
}
