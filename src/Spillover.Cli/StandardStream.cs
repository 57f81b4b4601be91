using System.Runtime.InteropServices;

namespace Spillover.Cli;

/// <summary>
/// Standard input or output where it is redirected on Unix. The console's own stream hides a closed pipe, so a long
/// batch would run on for no one; and a file stream fails on a pipe that its other user has made non-blocking, as
/// Node.js does.
/// </summary>
internal sealed partial class StandardStream(int descriptor) : ForwardStream(Null)
{
    public const int BrokenPipe = 32;

    private const int Interrupted = 4;
    private const short Readable = 1;
    private const short Writable = 4;

    private static readonly int WouldBlock = OperatingSystem.IsLinux() ? 11 : 35;

    public override bool CanRead => descriptor == 0;

    public override bool CanWrite => !CanRead;

    public static Stream Input() =>
        OperatingSystem.IsWindows() || !Console.IsInputRedirected ? Console.OpenStandardInput() : new StandardStream(0);

    public static Stream Output() =>
        OperatingSystem.IsWindows() || !Console.IsOutputRedirected
            ? Console.OpenStandardOutput()
            : new StandardStream(1);

    public override int Read(Span<byte> buffer)
    {
        while (true)
        {
            var count = SystemRead(descriptor, buffer, buffer.Length);
            if (count >= 0)
                return (int)count;
            WaitOrThrow(Readable);
        }
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            var count = SystemWrite(descriptor, buffer, buffer.Length);
            if (count >= 0)
                buffer = buffer[(int)count..];
            else
                WaitOrThrow(Writable);
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    [LibraryImport("libc", EntryPoint = "read", SetLastError = true)]
    private static partial nint SystemRead(int descriptor, Span<byte> buffer, nint count);

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    private static partial nint SystemWrite(int descriptor, ReadOnlySpan<byte> buffer, nint count);

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(ref PollRequest request, nuint count, int milliseconds);

    /// <summary>After a call that failed: waits until it is worth making again.</summary>
    private void WaitOrThrow(short readiness)
    {
        var error = Marshal.GetLastPInvokeError();
        if (error != WouldBlock && error != Interrupted)
            throw new IOException(Marshal.GetPInvokeErrorMessage(error), error);

        // If this fails, so does the call that is made again, and that says why.
        var request = new PollRequest(descriptor, readiness, 0);
        _ = Poll(ref request, 1, Timeout.Infinite);
    }

    [StructLayout(LayoutKind.Sequential)]
    private record struct PollRequest(int Descriptor, short Wanted, short Found);
}
