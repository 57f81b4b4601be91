using System.IO.Compression;
using System.IO.Hashing;

namespace Spillover.Tables.Files;

/// <summary>An entry of a zip file, held to its checksum, which the runtime doesn't look at.</summary>
internal sealed class ZipEntryStream(ZipArchiveEntry entry) : ForwardStream(entry.Open())
{
    private readonly Crc32 _checksum = new();

    /// <summary>The share that has been read.</summary>
    public double Done { get; private set; }

    public long PackedLength => entry.CompressedLength;

    public override int Read(Span<byte> buffer)
    {
        var count = Inner.Read(buffer);
        _checksum.Append(buffer[..count]);
        Done += (double)count / Math.Max(1, entry.Length);
        if (count == 0 && !buffer.IsEmpty && _checksum.GetCurrentHashAsUInt32() != entry.Crc32)
            throw new InvalidDataException("its zip data is damaged");
        return count;
    }
}
