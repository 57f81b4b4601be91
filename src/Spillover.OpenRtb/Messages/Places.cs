namespace Spillover.OpenRtb.Messages;

/// <summary>Where in its pod an ad may play.</summary>
[Flags]
internal enum Places
{
    None = 0,
    First = 1,
    Last = 2,
    Between = 4,
    Any = First | Last | Between,
}

internal static class SlotInPod
{
    public const string Unknown = "is not -1, 0, 1 or 2, so it is read as 0";

    /// <summary>Null for a value that the standard doesn't have.</summary>
    public static Places? PlacesOf(int? slotInPod) =>
        slotInPod switch
        {
            null or 0 => Places.Any,
            1 => Places.First,
            -1 => Places.Last,
            2 => Places.First | Places.Last,
            _ => null,
        };
}
