// Turns whole arcs into a slate. If no more of them leave a class than enter it, they are one trail from the top of the
// page and some circuits. Euler's construction splices in each circuit that meets the trail. One that doesn't is first
// joined to it, by the exchange of two arcs' upper ends that loses least.

using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Solving;

namespace Spillover.Allocation.Exact.Flows;

internal sealed class Trails(Problem problem, Solve solve, FlowProgram program)
{
    private readonly Prefix _slate = new(problem);

    /// <summary>For each class and the top: whether the arcs lead there from a start.</summary>
    public bool[] Reached(List<Arc> arcs, int start)
    {
        var reached = new bool[program.Top + 1];
        reached[start] = true;
        var grew = true;
        while (grew)
        {
            grew = false;
            foreach (var arc in arcs)
            {
                grew |= reached[arc.From] && !reached[program.To(arc)];
                reached[program.To(arc)] |= reached[arc.From];
            }
        }

        return reached;
    }

    /// <summary>Offers the slate, without any ad that would break a rule. It uses the arcs up.</summary>
    public void Offer(List<Arc> arcs)
    {
        for (var joins = 0; joins < program.Top; joins++)
        {
            if (!JoinOne(arcs))
                break;
        }

        var backwards = new List<int>();
        Walk(program.Top, arcs, backwards);
        backwards.Reverse();
        _slate.PopTo(0);
        _slate.PushAllowed([.. backwards]);
        solve.Incumbent.Offer(_slate);
    }

    private void Walk(int from, List<Arc> arcs, List<int> backwards)
    {
        for (var at = NextOutOf(from); at >= 0; at = NextOutOf(from))
        {
            var arc = arcs[at];
            arcs.RemoveAt(at);
            Walk(program.To(arc), arcs, backwards);
            backwards.Add(arc.Candidate);
        }

        int NextOutOf(int c) => arcs.FindIndex(arc => arc.From == c);
    }

    private bool JoinOne(List<Arc> arcs)
    {
        var reached = Reached(arcs, program.Top);
        var best = (Gain: double.MinValue / 8, Inner: -1, Outer: -1);
        for (var outer = 0; outer < arcs.Count; outer++)
        {
            for (var inner = 0; inner < arcs.Count && !reached[arcs[outer].From]; inner++)
            {
                var before = program.Worth(arcs[inner]) + program.Worth(arcs[outer]);
                var after = program.Worth(Below(outer, inner)) + program.Worth(Below(inner, outer));
                if (reached[arcs[inner].From] && after - before > best.Gain)
                    best = (after - before, inner, outer);
            }
        }

        if (best.Inner < 0)
            return false;
        var moved = Below(best.Outer, best.Inner);
        arcs[best.Outer] = Below(best.Inner, best.Outer);
        arcs[best.Inner] = moved;
        return true;

        // One arc's candidate below the other's class.
        Arc Below(int upper, int own) => arcs[own] with { From = arcs[upper].From };
    }
}
