// Limited-memory BFGS with a backtracking line search. What makes it quick here, and what general libraries have no
// place for, is its starting matrix: the exact curvature of the prior, with each node's own share of the data's. That
// leaves it only the few directions in which quality, prominence and links trade against each other, along which EM
// takes hundreds of passes.

namespace Spillover.Learning.Fitting;

/// <summary>
/// Returns the cost at a point, and overwrites its gradient and the diagonal of the data's curvature.
/// </summary>
internal delegate double Cost(double[] point, double[] gradient, double[] curvature);

internal static class Minimizer
{
    private const int MostSteps = 200;

    // It takes a step to learn each direction in which values trade against each other. A large tree keeps fewer.
    private const int LeastMemory = 6;
    private const int MostMemory = 30;
    private const int NumbersToRemember = 200_000;

    // No step moves a log-odds further, which keeps the first ones sane.
    private const double LongestMove = 2;

    public static double[] Minimize(Cost cost, Prior prior, double[] start, CancellationToken cancellation)
    {
        double[] Vector() => new double[start.Length];
        double[] point = [.. start],
            gradient = Vector(),
            curvature = Vector(),
            direction = Vector(),
            scratch = Vector(),
            next = Vector(),
            nextGradient = Vector();
        var history = new List<(double[] Move, double[] Change, double Inverse)>();
        var memory = Math.Clamp(NumbersToRemember / start.Length, LeastMemory, MostMemory);
        var shares = new double[memory];
        var value = cost(point, gradient, curvature);
        for (int step = 0, idle = 0; step < MostSteps && idle < 3; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            gradient.CopyTo(direction, 0);
            for (var i = history.Count - 1; i >= 0; i--)
            {
                shares[i] = history[i].Inverse * Dot(history[i].Move, direction);
                AddScaled(direction, -shares[i], history[i].Change);
            }

            prior.Solve(curvature, direction, scratch);
            for (var i = 0; i < history.Count; i++)
                AddScaled(
                    direction,
                    shares[i] - history[i].Inverse * Dot(history[i].Change, direction),
                    history[i].Move
                );

            var slope = Dot(gradient, direction);
            var length = Math.Min(1, LongestMove / direction.Max(Math.Abs));
            var nextValue = 0.0;
            for (; length * slope > 1e-9; length /= 2.5)
            {
                point.CopyTo(next, 0);
                AddScaled(next, -length, direction);
                nextValue = cost(next, nextGradient, curvature);
                if (nextValue <= value - 1e-4 * length * slope)
                    break;
            }

            if (!(length * slope > 1e-9))
                break;
            var (move, change) = history.Count == memory ? (history[0].Move, history[0].Change) : (Vector(), Vector());
            history.RemoveRange(0, history.Count == memory ? 1 : 0);
            for (var i = 0; i < point.Length; i++)
            {
                move[i] = next[i] - point[i];
                change[i] = nextGradient[i] - gradient[i];
            }

            var bend = Dot(move, change);
            if (bend > 0)
                history.Add((move, change, 1 / bend));

            // A hundredth of a nat, or a millionth of the whole, is far below what any comparison of models can see.
            idle = value - nextValue < Math.Max(0.01, 1e-6 * value) ? idle + 1 : 0;
            (point, next) = (next, point);
            (gradient, nextGradient) = (nextGradient, gradient);
            value = nextValue;
        }

        return point;
    }

    private static double Dot(double[] a, double[] b)
    {
        var sum = 0.0;
        for (var i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    private static void AddScaled(double[] sum, double scale, double[] vector)
    {
        for (var i = 0; i < sum.Length; i++)
            sum[i] += scale * vector[i];
    }
}
