namespace Spillover.Learning;

/// <summary>What a log says of externalities.</summary>
public enum Conclusion
{
    /// <summary>No model with them beats position, but this log could have missed an effect of 10%.</summary>
    CannotTell,

    /// <summary>A model with them predicts held-out pages better than position, by more than chance would.</summary>
    Help,

    /// <summary>No model with them beats position, though this log would have shown an effect of 10%.</summary>
    NoEffect,
}
