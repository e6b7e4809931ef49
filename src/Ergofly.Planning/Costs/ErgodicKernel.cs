using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ergofly.Planning;

/// <summary>The ergodic metric and its gradient, with time steps across the lanes. Three multiply-adds per point and mode.</summary>
internal readonly unsafe struct ErgodicKernel(ErgodicTables tables, PathSet paths, int points, float weight, float[] metrics)
    : ISharedKernel
{
    public void Run<TV>(Share share)
        where TV : unmanaged, ILanes<TV>
    {
        var blocks = (points + TV.Count - 1) / TV.Count;
        var waves = (TV*)tables.Waves[share.Index].Pointer;
        var sums = tables.Sums[share.Index].Pointer;
        for (var (i, end) = share.Of(paths.Count); i < end; i++)
        {
            FillWaves(paths.Positions.Pointer(i), waves, blocks);
            SumModes(waves, sums, blocks);
            metrics[i] = TurnSumsIntoPulls((TV*)sums);
            AddGradient(paths.Gradient.Pointer(i), waves, sums, blocks);
        }
    }

    [MethodImpl(Simd.Kernel)]
    private void FillWaves<TV>(float* path, TV* allWaves, int blocks)
        where TV : unmanaged, ILanes<TV>
    {
        var workspace = paths.Workspace;
        int dims = workspace.Dims, modes = tables.Modes, blockVectors = tables.BlockVectors;
        var shares = (TV*)tables.PointShares.Pointer;
        for (var level = 0; level < Math.Max(dims, 2); level++)
        {
            var waves = allWaves + (2 * level * tables.Padded);
            var axis = dims - 1 - level;
            if (axis < 0)
            {
                for (var block = 0; block < blocks; block++)
                {
                    waves[block * blockVectors] = shares[block];
                }

                break;
            }

            var scale = 1 / workspace.Size[axis];
            TV origin = TV.All(workspace.Min[axis]), toUnit = TV.All(scale), slopeStep = TV.All(-MathF.PI * scale),
                twoSteps = slopeStep + slopeStep;
            var x = (TV*)(path + (axis * paths.Positions.Stride));
            for (var block = 0; block < blocks; block++, waves += blockVectors)
            {
                LaneMath.SinCosPi((x[block] - origin) * toUnit, out var sin1, out var cos1);

                // Every product has exactly one middle factor, so the points' shares of time ride on that axis.
                var cos = level == 1 ? shares[block] : TV.All(1);
                TV sin = default, slope = default, twice = cos1 + cos1, oddCos = cos * cos1, oddSin = cos * sin1;

                // Chebyshev's recurrence, two modes a round. An odd count runs one into the padding, which has no weight.
                for (TV* wave = waves, end = waves + (2 * modes); ;)
                {
                    wave[0] = cos;
                    wave[1] = slope * sin;
                    wave[2] = oddCos;
                    wave[3] = (slope + slopeStep) * oddSin;
                    if ((wave += 4) >= end)
                    {
                        break;
                    }

                    slope += twoSteps;
                    cos = TV.Fms(twice, oddCos, cos);
                    sin = TV.Fms(twice, oddSin, sin);
                    oddCos = TV.Fms(twice, cos, oddCos);
                    oddSin = TV.Fms(twice, sin, oddSin);
                }
            }
        }
    }

    /// <summary>
    /// Two middle by four inner modes at a time: eight accumulators hide the multiply-add latency and fit AVX2's registers.
    /// </summary>
    [MethodImpl(Simd.Kernel)]
    private void SumModes<TV>(TV* waves, float* allSums, int blocks)
        where TV : unmanaged, ILanes<TV>
    {
        nint padded = tables.Padded, step = tables.BlockVectors, outer = tables.Outer, middle = tables.Middle;
        var end = waves + (blocks * step);
        for (nint a = 0; a < outer; a++)
        {
            for (nint b = 0; b < middle; b += 2)
            {
                var sums = allSums + (((a * padded) + b) * padded);
                for (nint k = 0; k < padded; k += 4)
                {
                    TV s00 = default, s01 = default, s02 = default, s03 = default;
                    TV s10 = default, s11 = default, s12 = default, s13 = default;
                    var rows = waves + (2 * (padded + b));
                    var top = waves + (2 * ((2 * padded) + a));
                    for (var inner = waves + (2 * k); inner < end; inner += step, rows += step, top += step)
                    {
                        TV r0 = rows[0], r1 = rows[2];
                        if (outer > 1)
                        {
                            r0 *= *top;
                            r1 *= *top;
                        }

                        TV c0 = inner[0], c1 = inner[2], c2 = inner[4], c3 = inner[6];
                        s00 = TV.Fma(r0, c0, s00);
                        s01 = TV.Fma(r0, c1, s01);
                        s02 = TV.Fma(r0, c2, s02);
                        s03 = TV.Fma(r0, c3, s03);
                        s10 = TV.Fma(r1, c0, s10);
                        s11 = TV.Fma(r1, c1, s11);
                        s12 = TV.Fma(r1, c2, s12);
                        s13 = TV.Fma(r1, c3, s13);
                    }

                    TV.Sum4(s00, s01, s02, s03).Store(sums + k);
                    TV.Sum4(s10, s11, s12, s13).Store(sums + padded + k);
                }
            }
        }
    }

    [MethodImpl(Simd.Kernel)]
    private float TurnSumsIntoPulls<TV>(TV* sums)
        where TV : unmanaged, ILanes<TV>
    {
        TV* goals = (TV*)tables.Goals.Pointer, weights = (TV*)tables.Weights.Pointer;
        TV metric = default, scale = TV.All(2 * weight);
        for (nint k = 0, count = tables.Goals.Length / TV.Count; k < count; k++)
        {
            var error = sums[k] - goals[k];
            var weighted = error * weights[k];
            metric = TV.Fma(weighted, error, metric);
            sums[k] = weighted * scale;
        }

        return TV.Sum(metric);
    }

    [MethodImpl(Simd.Kernel)]
    private void AddGradient<TV>(float* gradient, TV* waves, float* allPulls, int blocks)
        where TV : unmanaged, ILanes<TV>
    {
        nint padded = tables.Padded, modes = tables.Modes, outer = tables.Outer, middle = tables.Middle;
        nint dims = paths.Workspace.Dims, stride = paths.Gradient.Stride;
        gradient += (dims - 1) * stride;
        for (var block = 0; block < blocks; block++, waves += tables.BlockVectors, gradient += TV.Count)
        {
            TV byInner = default, byMiddle = default, byOuter = default;
            for (nint a = 0; a < outer; a++)
            {
                TV plane = default, planeByInner = default, planeByMiddle = default;
                for (nint b = 0; b < middle; b += 4)
                {
                    // Four rows of pulls, each contracted with the inner cosines (v) and with their slopes (d).
                    TV v0 = default, v1 = default, v2 = default, v3 = default, d0 = default, d1 = default, d2 = default, d3 = default;
                    float* pulls = allPulls + (((a * padded) + b) * padded), later = pulls + (2 * padded);
                    for (TV* inner = waves, end = waves + (2 * modes); inner < end; inner += 2, pulls++, later++)
                    {
                        TV cos = inner[0], slope = inner[1], pull = TV.All(*pulls);
                        v0 = TV.Fma(pull, cos, v0);
                        d0 = TV.Fma(pull, slope, d0);
                        pull = TV.All(pulls[padded]);
                        v1 = TV.Fma(pull, cos, v1);
                        d1 = TV.Fma(pull, slope, d1);
                        pull = TV.All(*later);
                        v2 = TV.Fma(pull, cos, v2);
                        d2 = TV.Fma(pull, slope, d2);
                        pull = TV.All(later[padded]);
                        v3 = TV.Fma(pull, cos, v3);
                        d3 = TV.Fma(pull, slope, d3);
                    }

                    var rows = waves + (2 * (padded + b));
                    plane = TV.Fma(v3, rows[6], TV.Fma(v2, rows[4], TV.Fma(v1, rows[2], TV.Fma(v0, rows[0], plane))));
                    planeByInner = TV.Fma(d3, rows[6], TV.Fma(d2, rows[4], TV.Fma(d1, rows[2], TV.Fma(d0, rows[0], planeByInner))));
                    planeByMiddle = TV.Fma(v3, rows[7], TV.Fma(v2, rows[5], TV.Fma(v1, rows[3], TV.Fma(v0, rows[1], planeByMiddle))));
                }

                if (dims < 3)
                {
                    byInner = planeByInner;
                    byMiddle = planeByMiddle;
                    break;
                }

                var top = waves + (2 * ((2 * padded) + a));
                byInner = TV.Fma(planeByInner, top[0], byInner);
                byMiddle = TV.Fma(planeByMiddle, top[0], byMiddle);
                byOuter = TV.Fma(plane, top[1], byOuter);
            }

            LaneMath.AddTo(gradient, byInner);
            if (dims > 1)
            {
                LaneMath.AddTo(gradient - stride, byMiddle);
            }

            if (dims > 2)
            {
                LaneMath.AddTo(gradient - (2 * stride), byOuter);
            }
        }
    }
}
