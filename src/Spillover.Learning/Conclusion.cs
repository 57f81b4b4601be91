namespace Spillover.Learning;

/// <summary>What a log says of externalities.</summary>
public enum Conclusion
{
    /// <summary>
    /// No model with them wins, but this log could have missed an effect of 10%, or who else is on the page predicts
    /// clicks in some way that has nothing to do with order.
    /// </summary>
    CannotTell,

    /// <summary>
    /// A model with them predicts held-out pages better than position and than its own placebo, by more than chance
    /// would.
    /// </summary>
    Help,

    /// <summary>No model with them beats position, though this log would have shown an effect of 10%.</summary>
    NoEffect,
}
