using Spectre.Console;

namespace Spillover.Cli.Output;

/// <summary>
/// A bar on standard error, where that is a terminal and the work has gone on for a while. Disposing removes it.
/// </summary>
internal sealed class ProgressBar : IDisposable
{
    private readonly ManualResetEventSlim _finished = new();
    private readonly Thread? _thread;

    /// <param name="terminal">Where to draw.</param>
    /// <param name="hidden">True where results are scrolling down the same screen.</param>
    /// <param name="state">
    /// What has been done, and its share of the whole if that is known. Called from another thread.
    /// </param>
    public ProgressBar(Terminal terminal, bool hidden, Func<(string Text, double? Done)> state)
    {
        if (hidden || !terminal.ErrorIsScreen)
            return;
        _thread = new Thread(() => Draw(terminal, state)) { IsBackground = true };
        _thread.Start();
    }

    public void Dispose()
    {
        _finished.Set();
        _thread?.Join();
        _finished.Dispose();
    }

    private void Draw(Terminal terminal, Func<(string Text, double? Done)> state)
    {
        if (_finished.Wait(TimeSpan.FromSeconds(0.7)))
            return;
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(terminal.Error),
                Ansi = AnsiSupport.Yes,
                Interactive = InteractionSupport.Yes,
            }
        );

        // The bar hides the cursor, and Ctrl+C would leave it so.
        Console.CancelKeyPress += (_, _) => console.Cursor.Show();
        console
            .Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new ElapsedTimeColumn())
            .Start(progress =>
            {
                var task = progress.AddTask("starting", maxValue: 1.0001);
                do
                {
                    var (text, done) = state();
                    task.Description = Markup.Escape(text);
                    task.IsIndeterminate = done is null;
                    task.Value = Math.Min(done ?? 0, 1);
                } while (!_finished.Wait(100));
            });
    }
}
