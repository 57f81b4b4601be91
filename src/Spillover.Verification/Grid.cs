namespace Spillover.Verification;

/// <summary>Who is whose neighbour in the neighbours model, as docs/model.md defines it.</summary>
internal sealed class Grid
{
    public Grid(ClickModel model, int slots)
    {
        var width = model.Columns ?? 1;
        var steps = model.Reach.IsDefault ? [new(-1, 0), new(1, 0), new(0, -1), new(0, 1)] : model.Reach;
        var all = Enumerable.Range(0, slots);
        Around = [.. all.Select(NeighboursOf)];
        Reach = all.SelectMany(slot => Around[slot].Select(other => Math.Abs(other.Slot - slot))).Append(0).Max();

        Link[] links = [.. model.Pairs.AsSpan(), .. model.Groups.AsSpan()];
        double[] factors = [1, model.Default ?? 1, model.SameGroup ?? 1, .. links.Select(link => link.Factor)];
        HighestFactor = factors.Max();

        (int, double)[] NeighboursOf(int slot) =>
            [
                .. from step in steps
                from other in all
                where other / width - slot / width == step.Rows && other % width - slot % width == step.Columns
                select (other, step.Strength),
            ];
    }

    /// <summary>For each slot, those that affect it.</summary>
    public (int Slot, double Strength)[][] Around { get; }

    /// <summary>No slot's number differs by more from a neighbour's.</summary>
    public int Reach { get; }

    /// <summary>No item gives another more, nor does an empty slot.</summary>
    public double HighestFactor { get; }
}
