using System.Text.Json;
using Spillover.Tables.Columns;

namespace Spillover.Native.Jobs;

/// <summary>
/// What a job says beside its results: its counts, first refusals and warnings. Reports of the parts of a job merge, in
/// the order of the parts.
/// </summary>
internal sealed class Report
{
    private const int MostRefusals = 1000;
    private const int MostNotes = 100;

    // As JSON.
    private readonly List<string> _refusals = [];
    private readonly List<string> _notes = [];
    private readonly List<AuctionWarning> _warnings = [];

    public Entries Job { get; } = new();

    public Currencies Currencies { get; } = new();

    /// <summary>Says how something was read, the first time only.</summary>
    public void Note(string note)
    {
        lock (_notes)
        {
            if (_notes.Count < MostNotes && !_notes.Contains(note))
                _notes.Add(note);
        }
    }

    /// <summary>For a job that is no batch.</summary>
    public void Warn(IEnumerable<AuctionWarning> warnings) => _warnings.AddRange(WarningSummary.FirstOfEach(warnings));

    public void Keep(Refusal refusal)
    {
        if (_refusals.Count < MostRefusals)
            _refusals.Add(JsonWriting.Text(refusal, AuctionJson.Write));
    }

    public void WriteFields(Utf8JsonWriter json)
    {
        var ofBatch = Job.Warnings.Entries.Select(entry =>
            entry.First with
            {
                Message = $"{entry.First.Message} ({entry.Among(Job.Count)})",
            }
        );
        json.WriteNumber("ran", Job.Ran);
        json.WriteNumber("refused", Job.Refused);
        json.WriteList("refusals", _refusals, static (json, refusal) => json.WriteRawValue(refusal));
        json.WriteList("notes", _notes, static (json, note) => json.WriteStringValue(note));
        json.WriteList("warnings", _warnings.Concat(ofBatch), JsonWriting.WriteWarning);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Job.Ran);
        writer.Write(Job.Refused);
        WriteList(writer, _refusals, writer.Write);
        WriteList(writer, _notes, writer.Write);
        WriteList(writer, [.. Job.Warnings.Entries], entry =>
        {
            writer.Write((int)entry.First.Kind);
            writer.Write(entry.First.Path);
            writer.Write(entry.First.Message);
            writer.Write(entry.Place);
            writer.Write(entry.Auctions);
        });
        Currencies.Write(writer);
    }

    /// <exception cref="InvalidAuctionException">The amounts of the parts must be added up, and can't.</exception>
    public void Merge(BinaryReader reader)
    {
        Job.Ran += reader.ReadInt64();
        Job.Refused += reader.ReadInt64();
        _refusals.AddRange(ReadList(reader, reader.ReadString).Take(MostRefusals - _refusals.Count));
        ReadList(reader, reader.ReadString).ForEach(Note);
        ReadList(reader, ReadEntry).ForEach(Job.Warnings.Add);
        if (Currencies.Merge(reader) is { } clash)
            throw new InvalidAuctionException(null, "", Currencies.CantAddUp(clash));

        WarningSummary.Entry ReadEntry()
        {
            var kind = (WarningKind)reader.ReadInt32();
            var path = reader.ReadString();
            var first = new AuctionWarning(kind, path, reader.ReadString());
            var place = reader.ReadString();
            return new WarningSummary.Entry(first, place, reader.ReadInt64());
        }
    }

    private static void WriteList<T>(BinaryWriter writer, List<T> items, Action<T> write)
    {
        writer.Write(items.Count);
        items.ForEach(write);
    }

    private static List<T> ReadList<T>(BinaryReader reader, Func<T> read) =>
        [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => read())];
}
