namespace Spillover.Learning.Fitting;

/// <summary>
/// Probabilities as log-odds in a forest, each drawn to its parent by a normal prior. That is the shrinkage: a node
/// with few rows stays near its parent, and one with none is its parent. A parent comes before its children.
/// </summary>
internal sealed class Tree
{
    private readonly List<(int Parent, double Precision, double Centre)> _nodes = [];

    public int Count => _nodes.Count;

    public static double Probability(double logOdds) => 1 / (1 + Math.Exp(-logOdds));

    /// <summary>A node without a parent, which starts at a probability and is drawn to it.</summary>
    public int AddRoot(double probability, double precision)
    {
        _nodes.Add((-1, precision, Math.Log(probability / (1 - probability))));
        return Count - 1;
    }

    public int Add(int parent, double precision)
    {
        _nodes.Add((parent, precision, _nodes[parent].Centre));
        return Count - 1;
    }

    public double[] Start() => [.. _nodes.Select(node => node.Centre)];

    /// <summary>Returns minus the log of the prior, and adds its gradient.</summary>
    public double AddPrior(double[] logOdds, double[] gradient)
    {
        var cost = 0.0;
        for (var i = 0; i < _nodes.Count; i++)
        {
            var (parent, precision, centre) = _nodes[i];
            var away = logOdds[i] - (parent < 0 ? centre : logOdds[parent]);
            cost += precision * away * away / 2;
            gradient[i] += precision * away;
            if (parent >= 0)
                gradient[parent] -= precision * away;
        }

        return cost;
    }

    /// <summary>
    /// Solves (the prior's curvature + a diagonal) × result = vector, in place, by one pass up the trees and one down.
    /// </summary>
    public void Solve(double[] diagonal, double[] vector, double[] scratch)
    {
        diagonal.CopyTo(scratch, 0);
        for (var i = _nodes.Count - 1; i >= 0; i--)
        {
            if (_nodes[i] is not { Parent: >= 0 } node)
                continue;
            var passed = node.Precision / (node.Precision + scratch[i]);
            scratch[node.Parent] += passed * scratch[i];
            vector[node.Parent] += passed * vector[i];
        }

        for (var i = 0; i < _nodes.Count; i++)
        {
            var (parent, precision, _) = _nodes[i];
            vector[i] = (vector[i] + (parent < 0 ? 0 : precision * vector[parent])) / (precision + scratch[i]);
        }
    }
}
