namespace Spillover.Input;

/// <summary>
/// The ids, queries or groups that a model file has, numbered from 0. Safe to read from many threads.
/// </summary>
internal sealed class KnownNames
{
    public const int Unknown = -2;

    private readonly List<string> _names = [];
    private readonly Dictionary<string, int> _numbers = [];

    // Those that are written as 103.0, under 103.
    private readonly Dictionary<string, int> _wholeNumbers = [];
    private readonly Lazy<ILookup<ulong, string>> _byLook;

    public KnownNames() => _byLook = new(() => _names.ToLookup(Spelling.LookHash));

    public int Count => _names.Count;

    public string this[int number] => _names[number];

    /// <summary>The name's number, or <see cref="NameIndex.None"/> for null.</summary>
    public int Add(string? name)
    {
        if (name is null)
            return NameIndex.None;
        if (!_numbers.TryAdd(name, Count))
            return _numbers[name];
        var whole = Spelling.WithoutZeroFraction(name);
        if (whole.Length < name.Length)
            _wholeNumbers.TryAdd(whole.ToString(), Count);
        _names.Add(name);
        return Count - 1;
    }

    /// <summary>The name's number, <see cref="Unknown"/>, or <see cref="NameIndex.None"/> for null.</summary>
    public int Find(string? name)
    {
        if (name is null)
            return NameIndex.None;
        if (_numbers.TryGetValue(name, out var number))
            return number;
        var whole = Spelling.WithoutZeroFraction(name).ToString();
        return _numbers.TryGetValue(whole, out number) ? number : _wholeNumbers.GetValueOrDefault(whole, Unknown);
    }

    /// <summary>A known name that an unknown one looks like, if any.</summary>
    public string? LookAlike(string unknown) =>
        _byLook.Value[Spelling.LookHash(unknown)].FirstOrDefault(name => Spelling.Look(name) == Spelling.Look(unknown));
}
