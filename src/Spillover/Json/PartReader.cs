using Spillover.Input;

namespace Spillover.Json;

/// <summary>Reads one part of an auction, from well-formed JSON that holds nothing else.</summary>
internal static class PartReader
{
    public static Ad Ad(ReadOnlySpan<byte> text) => Read(text, ItemReader.Ad);

    public static OrganicResult Result(ReadOnlySpan<byte> text) => Read(text, ItemReader.Result);

    public static ListedSlate Slate(ReadOnlySpan<byte> text) => Read(text, SlateJson.Read);

    public static ClickModel Model(ReadOnlySpan<byte> text) => Read(text, ModelReader.Model);

    public static Rules Rules(ReadOnlySpan<byte> text) => Read(text, AuctionReader.ReadRules);

    public static Allocator Allocator(ReadOnlySpan<byte> text) => Read(text, AuctionReader.ReadAllocator);

    /// <summary>A reader gives null only after it has noted a fault.</summary>
    private static T Read<T>(ReadOnlySpan<byte> text, ValueReader<T?> read)
        where T : class
    {
        var faults = new Faults();
        var json = new JsonCursor(text, faults);
        try
        {
            json.Read();
            var part = read(ref json);
            faults.ThrowIfAny();
            return part!;
        }
        catch (PastLimitException error)
        {
            throw new InvalidAuctionException(null, error.Path, error.Message);
        }
    }
}
