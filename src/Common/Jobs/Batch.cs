using System.Runtime.ExceptionServices;

namespace Spillover.Common;

/// <summary>
/// Works through a stream of items on several threads and hands on the results in order. Each thread reads its own next
/// item, and none runs far ahead of the oldest unfinished one, so memory doesn't grow with the stream.
/// </summary>
internal sealed class Batch<TItem, TResult>
    where TResult : class
{
    private const int AheadPerThread = 128;

    private readonly IEnumerator<TItem> _items;
    private readonly Func<TItem, TResult> _work;
    private readonly Action<TResult> _emit;
    private readonly TResult?[] _waiting;
    private readonly Lock _reading = new();
    private long _taken,
        _emitted;
    private ExceptionDispatchInfo? _readFailure;
    private volatile ExceptionDispatchInfo? _failure;

    public Batch(IEnumerable<TItem> items, int threads, Func<TItem, TResult> work, Action<TResult> emit)
    {
        _items = items.GetEnumerator();
        _work = work;
        _emit = emit;
        _waiting = new TResult?[threads * AheadPerThread];
    }

    /// <summary>If reading fails, the items before are finished first.</summary>
    public void Run()
    {
        var helpers = Enumerable
            .Range(1, _waiting.Length / AheadPerThread - 1)
            .Select(_ => new Thread(Work) { IsBackground = true })
            .ToList();
        helpers.ForEach(thread => thread.Start());
        Work();
        helpers.ForEach(thread => thread.Join());
        _items.Dispose();
        (_failure ?? _readFailure)?.Throw();
    }

    private void Work()
    {
        try
        {
            while (TryTake(out var item, out var number))
                Deliver(number, _work(item));
        }
        catch (Exception error)
        {
            lock (_waiting)
            {
                _failure ??= ExceptionDispatchInfo.Capture(error);
                Monitor.PulseAll(_waiting);
            }
        }
    }

    private bool TryTake(out TItem item, out long number)
    {
        lock (_reading)
        {
            item = default!;
            number = _taken;
            try
            {
                if (_failure is not null || _readFailure is not null || !_items.MoveNext())
                    return false;
            }
            catch (Exception error)
            {
                _readFailure = ExceptionDispatchInfo.Capture(error);
                return false;
            }

            item = _items.Current;
            _taken++;
            return true;
        }
    }

    private void Deliver(long number, TResult result)
    {
        lock (_waiting)
        {
            while (number - _emitted >= _waiting.Length && _failure is null)
                Monitor.Wait(_waiting);
            _waiting[number % _waiting.Length] = result;
            for (; _failure is null && _waiting[_emitted % _waiting.Length] is { } next; _emitted++)
            {
                _waiting[_emitted % _waiting.Length] = null;
                _emit(next);
            }

            Monitor.PulseAll(_waiting);
        }
    }
}
