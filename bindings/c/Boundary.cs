using System.Runtime.InteropServices;

namespace Spillover.Native;

/// <summary>
/// Takes bytes from the host and gives it bytes back. No exception gets past, since that would end its process.
/// </summary>
internal static unsafe class Boundary
{
    /// <summary>Does some work, and hands over its line of JSON or that of its failure.</summary>
    public static Status Answer(byte** result, Func<ReadOnlyMemory<byte>> work)
    {
        if (result is null)
            return Status.WrongCall;
        *result = null;
        try
        {
            *result = Copy(work().Span);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Fail(error, result);
        }
    }

    public static ReadOnlySpan<byte> Input(byte* bytes, nuint length, string parameter)
    {
        if (bytes is null)
            throw new WrongCallException(parameter, "is a null pointer");
        if (length > int.MaxValue)
            throw new WrongCallException(parameter, "is past the limit of 2 GiB");
        return new ReadOnlySpan<byte>(bytes, (int)length);
    }

    private static Status Fail(Exception error, byte** result)
    {
        try
        {
            var failure = Failure.Of(error);
            *result = Copy(JsonWriting.Line(failure, Failure.Write).Span);
            return failure.Status;
        }
        catch (Exception)
        {
            return Status.Failed;
        }
    }

    /// <summary>With a NUL in place of the line feed.</summary>
    private static byte* Copy(ReadOnlySpan<byte> line)
    {
        if (line.IsEmpty)
            return null;
        var copy = (byte*)NativeMemory.Alloc((nuint)line.Length);
        line.CopyTo(new Span<byte>(copy, line.Length));
        copy[line.Length - 1] = 0;
        return copy;
    }
}
