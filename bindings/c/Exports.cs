using System.Runtime.InteropServices;
using System.Text.Json;
using Spillover.Analysis;
using Spillover.Tables;

namespace Spillover.Native;

/// <summary>The functions of spillover.h, which says what each does.</summary>
internal static unsafe class Exports
{
    private static readonly nint VersionText = Marshal.StringToCoTaskMemUTF8(Auctioneer.Version);

    [UnmanagedCallersOnly(EntryPoint = "spillover_run")]
    public static Status Run(ulong model, byte* auction, nuint length, byte** result) =>
        Boundary.Answer(result, () =>
            JsonWriting.Line(Auctioneer.Run(ReadAuction(model, auction, length)), AuctionJson.Write)
        );

    [UnmanagedCallersOnly(EntryPoint = "spillover_price")]
    public static Status Price(
        ulong model,
        byte* auction,
        nuint length,
        byte* outcome,
        byte* ad,
        double timeLimitMs,
        byte** result
    ) => Boundary.Answer(result, () =>
        {
            if (!(timeLimitMs >= 0))
                throw new WrongCallException("time_limit_ms", "must be 0 or more");
            var record = ReadAuction(model, auction, length);
            if (outcome is not null)
                record = record with { Outcome = ReadOutcome(outcome) };
            var limit = timeLimitMs == 0 ? (TimeSpan?)null : Limits.Time(timeLimitMs);
            var priced = Auctioneer.Price(record, Marshal.PtrToStringUTF8((nint)ad), limit);
            return JsonWriting.Line(priced, AuctionJson.Write);
        });

    [UnmanagedCallersOnly(EntryPoint = "spillover_propose")]
    public static Status Propose(ulong model, byte* auction, nuint length, int count, byte** result) =>
        Boundary.Answer(result, () =>
        {
            if (count is < 1 or > Limits.Slates)
                throw new WrongCallException("count", "must be from 1 to 100,000");
            return JsonWriting.Line(Proposer.Propose(ReadAuction(model, auction, length), count), AuctionJson.Write);
        });

    [UnmanagedCallersOnly(EntryPoint = "spillover_explain")]
    public static Status Explain(ulong model, byte* auction, nuint length, byte* ad, int thresholds, byte** result) =>
        Boundary.Answer(result, () =>
        {
            string[] only = ad is null ? [] : [Marshal.PtrToStringUTF8((nint)ad)!];
            var explanation = Explainer.ExplainSome(ReadAuction(model, auction, length), only, thresholds != 0);
            return JsonWriting.Line(explanation, AuctionJson.Write);
        });

    [UnmanagedCallersOnly(EntryPoint = "spillover_model_load")]
    public static Status LoadModel(byte* text, nuint length, ulong* model, byte** result)
    {
        if (model is not null)
            *model = Handles.None;
        return Boundary.Answer(result, () =>
        {
            if (model is null)
                throw new WrongCallException("model", "is a null pointer");
            *model = Handles.Add(ReadModel(Boundary.Input(text, length, "model_file")));
            return default;
        });
    }

    [UnmanagedCallersOnly(EntryPoint = "spillover_model_free")]
    public static void FreeModel(ulong model) => Handles.Remove(model);

    [UnmanagedCallersOnly(EntryPoint = "spillover_free")]
    public static void Free(byte* result) => NativeMemory.Free(result);

    [UnmanagedCallersOnly(EntryPoint = "spillover_version")]
    public static nint Version() => VersionText;

    /// <summary>A gzipped file is named by its own bytes, as the command names it.</summary>
    private static ModelFile ReadModel(ReadOnlySpan<byte> stored)
    {
        if (stored is not [0x1F, 0x8B, ..])
            return ModelFile.Parse(stored);
        var options = new TableOptions { StandardInput = new MemoryStream(stored.ToArray()), InputName = "the model" };
        return ModelFiles.Read("-", options);
    }

    private static JsonElement ReadOutcome(byte* text)
    {
        try
        {
            return JsonElement.Parse(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(text));
        }
        catch (JsonException error)
        {
            throw new InvalidAuctionException(null, "outcome", JsonSyntax.Describe(error, firstLine: 1));
        }
    }

    private static Auction ReadAuction(ulong model, byte* text, nuint length)
    {
        var file = Handles.Find<ModelFile>(model, "model");
        return AuctionJson.Parse(
            Boundary.Input(text, length, "auction"),
            firstLine: 1,
            file is null ? null : file.Apply
        );
    }
}
