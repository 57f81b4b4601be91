// The kinds of value that a rule can have. Each reads, writes, checks and overrides itself, given the way to its
// property of Rules.

using System.Collections.Immutable;
using System.Globalization;
using System.Text.Json;
using Spillover.Input;
using Spillover.Json;

namespace Spillover.Constraints;

internal abstract class NumberField(int least, Func<Rules, decimal?> get, Func<Rules, decimal?, Rules> set) : RuleField
{
    protected int Least => least;

    public override Rules? Parse(string text) =>
        NumberIn(text) is { } value && value >= least ? set(new(), value) : null;

    internal override Rules Override(Rules given, Rules own) => set(own, get(given) ?? get(own));

    internal override Rules Read(ref JsonCursor json, Rules rules) => set(rules, NumberAt(ref json));

    internal override void Write(Utf8JsonWriter json, Rules rules) => json.WriteIfAny(Name, get(rules));

    internal override void Check(Rules rules, Faults faults)
    {
        if (get(rules) < least)
            faults.Add(Path, $"must be {least} or more, not {get(rules)}");
    }

    protected abstract decimal? NumberIn(string text);

    protected abstract decimal? NumberAt(ref JsonCursor json);
}

internal sealed class CountField(int least, Func<Rules, int?> get, Func<Rules, int?, Rules> set)
    : NumberField(least, rules => get(rules), (rules, count) => set(rules, (int?)count))
{
    public override string Form => "n";

    public override string Expected => $"a whole number from {Least} to {int.MaxValue}";

    protected override decimal? NumberIn(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out var count) ? count : null;

    protected override decimal? NumberAt(ref JsonCursor json) => json.Count();
}

internal sealed class AmountField(Func<Rules, decimal?> get, Func<Rules, decimal?, Rules> set)
    : NumberField(least: 0, get, set)
{
    public override string Form => "x";

    public override string Expected => "a number from 0, with a decimal point";

    protected override decimal? NumberIn(string text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var amount) ? amount : null;

    protected override decimal? NumberAt(ref JsonCursor json) => json.Decimal();
}

internal sealed class SlotsField(Func<Rules, ImmutableArray<int>> get, Func<Rules, ImmutableArray<int>, Rules> set)
    : RuleField
{
    public override string Form => "slots";

    public override string Expected => $"slots from 1 to {Limits.Slots}, with commas between";

    public override Rules? Parse(string text)
    {
        var parts = text.Trim('[', ']').Split(',');
        int[] slots = [.. parts.Select(part => int.TryParse(part, CultureInfo.InvariantCulture, out var n) ? n : 0)];
        return slots.All(slot => slot is >= 1 and <= Limits.Slots) ? set(new(), [.. slots.Distinct()]) : null;
    }

    internal override Rules Override(Rules given, Rules own) => get(given).IsDefault ? own : set(own, get(given));

    internal override Rules Read(ref JsonCursor json, Rules rules) => set(rules, ItemReader.SlotList(ref json));

    internal override void Write(Utf8JsonWriter json, Rules rules) =>
        AuctionWriter.WriteSlotList(json, Name, get(rules));

    internal override void Check(Rules rules, Faults faults) => ItemChecks.CheckSlotList(get(rules), Path, faults);
}

internal sealed class SwitchField(Func<Rules, bool?> get, Func<Rules, bool?, Rules> set) : RuleField
{
    public override string Form => "true|false";

    public override string Expected => "true or false";

    public override Rules? Parse(string text) => bool.TryParse(text, out var isOn) ? set(new(), isOn) : null;

    internal override Rules Override(Rules given, Rules own) => set(own, get(given) ?? get(own));

    internal override Rules Read(ref JsonCursor json, Rules rules) => set(rules, json.Flag());

    internal override void Write(Utf8JsonWriter json, Rules rules)
    {
        if (get(rules) is { } isOn)
            json.WriteBoolean(Name, isOn);
    }

    internal override void Check(Rules rules, Faults faults) { }
}
