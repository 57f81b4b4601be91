namespace Spillover.Learning.Fitting;

/// <summary>
/// A normal prior on each node's distance from its parent. That is the shrinkage: a node with few rows stays near its
/// parent, and one with none is its parent.
/// </summary>
internal sealed class Prior(Tree tree, Candidate settings)
{
    private readonly double[] _precisions = [.. Enum.GetValues<Level>().Select(settings.PrecisionOf)];

    /// <summary>Returns minus the log of the prior, and adds its gradient.</summary>
    public double AddTo(double[] point, double[] gradient)
    {
        var nodes = tree.Nodes;
        var cost = 0.0;
        for (var i = 0; i < nodes.Length; i++)
        {
            var (parent, level, _, centre) = nodes[i];
            var away = point[i] - (parent < 0 ? centre : point[parent]);
            var pull = _precisions[(int)level] * away;
            cost += pull * away / 2;
            gradient[i] += pull;
            if (parent >= 0)
                gradient[parent] -= pull;
        }

        return cost;
    }

    /// <summary>
    /// Solves (the prior's curvature + a diagonal) × result = vector, in place, by one pass up the trees and one down.
    /// <paramref name="below"/> gets the curvature that each node has from its own rows and its children's.
    /// </summary>
    public void Solve(double[] diagonal, double[] vector, double[] below)
    {
        var nodes = tree.Nodes;
        diagonal.CopyTo(below, 0);
        for (var i = nodes.Length - 1; i >= 0; i--)
        {
            var (parent, level, _, _) = nodes[i];
            if (parent < 0)
                continue;
            var passed = _precisions[(int)level] / (_precisions[(int)level] + below[i]);
            below[parent] += passed * below[i];
            vector[parent] += passed * vector[i];
        }

        for (var i = 0; i < nodes.Length; i++)
        {
            var (parent, level, _, _) = nodes[i];
            var precision = _precisions[(int)level];
            vector[i] = (vector[i] + (parent < 0 ? 0 : precision * vector[parent])) / (precision + below[i]);
        }
    }

    /// <summary>
    /// A random draw of the errors whose variances are the <see cref="Doubts"/>, and with it the move that the point
    /// would make if the log of each tuned shrinkage were less by <paramref name="easing"/>.
    /// </summary>
    public double[] DrawErrors(double[] point, double[] curvature, double easing, Dice dice)
    {
        var nodes = tree.Nodes;
        var pulls = new double[nodes.Length];
        for (var i = 0; i < nodes.Length; i++)
        {
            var (parent, level, _, _) = nodes[i];
            var precision = _precisions[(int)level];
            var pull = Math.Sqrt(precision) * dice.Normal();
            if (parent >= 0 && level > Level.Broad)
                pull += easing * precision * (point[i] - point[parent]);
            pulls[i] += pull;
            if (parent >= 0)
                pulls[parent] -= pull;
        }

        Solve(curvature, pulls, new double[nodes.Length]);
        return pulls;
    }

    /// <summary>
    /// For each node, the variance of the error that shrinkage leaves: the share of its distance from its parent that
    /// the rows don't make up, and that share of its parent's error.
    /// </summary>
    public double[] Doubts(double[] curvature)
    {
        var nodes = tree.Nodes;
        var below = new double[nodes.Length];
        var doubts = new double[nodes.Length];
        Solve(curvature, new double[nodes.Length], below);
        for (var i = 0; i < nodes.Length; i++)
        {
            var (parent, level, _, _) = nodes[i];
            var precision = _precisions[(int)level];
            var kept = precision / (precision + below[i]);
            doubts[i] = kept * kept * (1 / precision + (parent < 0 ? 0 : doubts[parent]));
        }

        return doubts;
    }
}
