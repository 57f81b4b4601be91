namespace Spillover.Learning.Logs;

/// <summary>Numbers names in the order they are met.</summary>
internal sealed class Names
{
    /// <summary>The number of the empty name.</summary>
    public const int None = -1;

    private readonly Dictionary<string, int> _numbers = [];

    private readonly Dictionary<string, int> _numbersApart = [];

    // Neighbouring rows often share a name.
    private int _last = None;

    public List<string> All { get; } = [];

    public bool Has(ReadOnlySpan<char> name) => _numbers.GetAlternateLookup<ReadOnlySpan<char>>().ContainsKey(name);

    public int Number(ReadOnlySpan<char> name)
    {
        if (name.IsEmpty)
            return None;
        if (_last != None && name.SequenceEqual(All[_last]))
            return _last;
        if (!_numbers.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out _last))
        {
            _last = All.Count;
            All.Add(name.ToString());
            _numbers[All[_last]] = _last;
        }

        return _last;
    }

    /// <summary>Numbers a name of a second kind, which is not the same as that name of the first.</summary>
    public int NumberApart(ReadOnlySpan<char> name)
    {
        if (!_numbersApart.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var number))
        {
            number = All.Count;
            All.Add(name.ToString());
            _numbersApart[All[number]] = number;
        }

        return number;
    }

    /// <summary>A number that no name has.</summary>
    public int Nameless()
    {
        All.Add("");
        return All.Count - 1;
    }
}
