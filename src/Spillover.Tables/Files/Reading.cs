namespace Spillover.Tables.Files;

/// <summary>One pass over some inputs: its options, the notes that it has given, and how far it is.</summary>
internal sealed class Reading(TableOptions options, int inputs)
{
    private const int MostNotesOfAKind = 5;

    // A thousand parts would give a thousand notes alike, so a note is given for the first file that earns it.
    private readonly HashSet<string> _noted = [];
    private readonly Dictionary<string, int> _counts = [];
    private double _inputsDone;

    public TableOptions Options => options;

    public void Note(string file, string message)
    {
        if (_noted.Add(message))
            options.OnNote?.Invoke($"{file}: {message}");
    }

    /// <summary>
    /// Counts one more of a kind of thing, and says whether it is among the few that get a note each.
    /// </summary>
    public bool IsFirstFew(string kind)
    {
        _counts[kind] = _counts.GetValueOrDefault(kind) + 1;
        if (_counts[kind] == MostNotesOfAKind + 1)
            options.OnNote?.Invoke($"further lines are taken for {kind} without a note");
        return _counts[kind] <= MostNotesOfAKind;
    }

    /// <summary>Tells how much of the current input has been read, if that is known.</summary>
    public void Report(double? share)
    {
        if (share is not null)
            options.OnProgress?.Invoke(Math.Min(1, (_inputsDone + share.Value) / inputs));
    }

    public void EndInput() => _inputsDone++;
}
