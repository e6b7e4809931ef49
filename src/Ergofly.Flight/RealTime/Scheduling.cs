namespace Ergofly.Flight;

/// <summary>Asks the kernel for real-time treatment. Each method returns false where that is not permitted.</summary>
public static class Scheduling
{
    private const int MaskBytes = 128;

    /// <summary>The cores that this thread may run on.</summary>
    public static IReadOnlyList<int> AllowedCores()
    {
        var mask = new byte[MaskBytes];
        return Libc.GetAffinity(0, MaskBytes, mask) == 0
            ? [.. Enumerable.Range(0, 8 * MaskBytes).Where(core => (mask[core / 8] & (1 << (core % 8))) != 0)]
            : [0];
    }

    public static bool TryPinThisThread(int core)
    {
        Span<byte> mask = stackalloc byte[MaskBytes];
        mask[core / 8] = (byte)(1 << (core % 8));
        return Libc.SetAffinity(0, MaskBytes, mask) == 0;
    }

    /// <summary>SCHED_FIFO for this thread, and not for any that it starts.</summary>
    public static bool TryRaiseThisThread(int priority) => Libc.SetScheduler(0, Libc.SchedFifo | Libc.ResetOnFork, priority) == 0;

    /// <summary>Pages are locked as they are first touched. Locking them all at once would make every reserved stack resident.</summary>
    public static bool TryLockMemory() => Libc.LockAllMemory(Libc.LockCurrent | Libc.LockFuture | Libc.LockOnFault) == 0;
}
