using System.Runtime.Intrinsics;

namespace Ergofly.Planning;

/// <summary>A vector of floats. Kernels are generic over this, so each is written once and compiled once per width.</summary>
/// <remarks>A comparison gives a mask: all bits set in the lanes where it holds.</remarks>
internal unsafe interface ILanes<TSelf>
    where TSelf : unmanaged, ILanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf All(float value);

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator /(TSelf a, TSelf b);

    static abstract TSelf operator &(TSelf a, TSelf b);

    static abstract TSelf operator ^(TSelf a, TSelf b);

    static abstract TSelf Load(float* source);

    void Store(float* destination);

    /// <summary>a * b + c, fused where the processor can.</summary>
    static abstract TSelf Fma(TSelf a, TSelf b, TSelf c);

    /// <summary>a b - c.</summary>
    static abstract TSelf Fms(TSelf a, TSelf b, TSelf c);

    static abstract TSelf Min(TSelf a, TSelf b);

    static abstract TSelf Max(TSelf a, TSelf b);

    static abstract TSelf Abs(TSelf a);

    static abstract TSelf Sqrt(TSelf a);

    static abstract TSelf Less(TSelf a, TSelf b);

    static abstract TSelf Select(TSelf mask, TSelf whereSet, TSelf whereClear);

    /// <summary>Bit i is set where lane i of a is less than that of b.</summary>
    static abstract uint LessBits(TSelf a, TSelf b);

    /// <summary>Shifts each lane's bit pattern.</summary>
    static abstract TSelf ShiftLeft(TSelf a, int bits);

    static abstract float Sum(TSelf a);

    /// <summary>Four horizontal sums for little more than the price of one.</summary>
    static abstract Vector128<float> Sum4(TSelf a, TSelf b, TSelf c, TSelf d);
}
