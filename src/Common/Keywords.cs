namespace Spillover.Common;

/// <summary>The words that stand for the engine's choices in files and on the command line.</summary>
internal static class Keywords
{
    public static readonly string[] ModelTypes = ["position", "cascade", "slot-ad", "ad-ad", "neighbours"];
    public static readonly string[] EmptySlots = ["blocks", "neutral", "resets"];
    public static readonly string[] PricingRules = ["vcg", "gsp", "first-price"];
    public static readonly string[] PriceTimings = ["now", "later"];
    public static readonly string[] Allocators = [.. Allocator.All.Select(allocator => allocator.Name)];

    /// <summary>Null in place of the −1 of a word that was not found.</summary>
    public static int? IfFound(int place) => place >= 0 ? place : null;

    public static string Name(this ClickModelType type) => ModelTypes[(int)type];

    public static string Name(this EmptySlot meaning) => EmptySlots[(int)meaning];

    public static string Name(this PricingRule rule) => PricingRules[(int)rule];
}
