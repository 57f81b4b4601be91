using System.Collections.Concurrent;

namespace Spillover.Native;

/// <summary>The objects that a host holds, by numbers that are never used twice.</summary>
internal static class Handles
{
    public const ulong None = 0;

    private static readonly ConcurrentDictionary<ulong, object> Held = [];
    private static ulong s_last;

    public static ulong Add(object value)
    {
        var handle = Interlocked.Increment(ref s_last);
        Held[handle] = value;
        return handle;
    }

    /// <summary>Null for <see cref="None"/>.</summary>
    public static T? Find<T>(ulong handle, string parameter)
        where T : class
    {
        if (handle == None)
            return null;
        return Held.GetValueOrDefault(handle) as T
            ?? throw new WrongCallException(parameter, "is a handle that was never given, or was freed");
    }

    /// <summary>Null if it wasn't held.</summary>
    public static object? Remove(ulong handle) => Held.TryRemove(handle, out var value) ? value : null;
}
