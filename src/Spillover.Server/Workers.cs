// The threads that run auctions, apart from those that speak HTTP, so that health checks and refusals never wait for an
// auction.
//
// As many auctions as there are cores run at once, and a bounded queue waits for them. One that is still running after
// a few milliseconds is hard. It gives its place to the queue and goes on as one of a bounded number of long auctions,
// among which the operating system shares the cores. So an easy auction waits for a hard one for those few milliseconds
// at most.

namespace Spillover.Server;

/// <summary>There is no room for the work now.</summary>
internal sealed class OverloadedException : Exception;

internal sealed class Workers : IDisposable
{
    public static readonly TimeSpan LongAfter = TimeSpan.FromMilliseconds(3);

    private const int LongPerThread = 4;

    private readonly Queue<Action> _queue = [];
    private readonly int _threads,
        _capacity;
    private int _quick,
        _long;
    private bool _stopped;

    public Workers(int threads, int capacity)
    {
        _threads = threads;
        _capacity = capacity;
        for (var i = 0; i < threads * (1 + LongPerThread); i++)
            new Thread(Work) { IsBackground = true, Name = "auctions" }.Start();
    }

    /// <summary>Read without the lock: it only spares reading a body that would be refused.</summary>
    public bool IsFull => _queue.Count >= _capacity;

    /// <summary>Queues the work, or gives null if there is no room.</summary>
    /// <param name="work">
    /// Gets what to call once it has run long, which throws <see cref="OverloadedException"/> if too many have.
    /// </param>
    public Task<T>? TryRun<T>(Func<Action, T> work)
    {
        var done = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_queue)
        {
            if (IsFull)
                return null;
            _queue.Enqueue(() => Run(work, done));
            if (_quick < _threads)
                Monitor.Pulse(_queue);
        }

        return done.Task;
    }

    public void Dispose()
    {
        lock (_queue)
        {
            _stopped = true;
            Monitor.PulseAll(_queue);
        }
    }

    private void Work()
    {
        while (true)
        {
            Action? job = null;
            lock (_queue)
            {
                while (!_stopped && (_quick == _threads || !_queue.TryDequeue(out job)))
                    Monitor.Wait(_queue);
                _quick++;
            }

            if (job is null)
                return;
            job();
        }
    }

    private void Run<T>(Func<Action, T> work, TaskCompletionSource<T> done)
    {
        var isLong = false;
        try
        {
            done.SetResult(work(BecomeLong));
        }
        catch (Exception error)
        {
            done.SetException(error);
        }

        lock (_queue)
        {
            if (isLong)
                _long--;
            else
                _quick--;
        }

        void BecomeLong()
        {
            lock (_queue)
            {
                if (isLong)
                    return;
                if (_long == LongPerThread * _threads)
                    throw new OverloadedException();
                isLong = true;
                _long = _long + 1;
                _quick = _quick - 1;
                Monitor.Pulse(_queue);
            }
        }
    }
}
