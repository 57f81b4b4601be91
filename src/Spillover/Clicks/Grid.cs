using System.Collections.Immutable;

namespace Spillover.Clicks;

/// <summary>The slots within reach of each slot of a grid, in the order of the model's steps.</summary>
internal sealed class Grid
{
    private readonly Neighbour[] _neighbours;
    private readonly int[] _starts;

    public Grid(ClickModel model, int slots)
    {
        var width = model.Columns ?? 1;
        var steps = model.Reach.IsDefault ? Touching : model.Reach;
        _neighbours = new Neighbour[slots * steps.Length];
        _starts = new int[slots + 1];
        var count = 0;
        for (var slot = 0; slot < slots; slot++)
        {
            foreach (var step in steps)
            {
                var column = slot % width + step.Columns;
                var other = (slot / width + step.Rows) * width + column;
                if (column >= 0 && column < width && other >= 0 && other < slots && step.Strength > 0)
                    _neighbours[count++] = new Neighbour(other, step.Strength);
            }

            _starts[slot + 1] = count;
        }
    }

    /// <summary>The steps of a model that lists none: above, below, left and right.</summary>
    public static ImmutableArray<GridStep> Touching { get; } = [new(-1, 0), new(1, 0), new(0, -1), new(0, 1)];

    public ReadOnlySpan<Neighbour> Around(int slot) =>
        _neighbours.AsSpan(_starts[slot], _starts[slot + 1] - _starts[slot]);
}
