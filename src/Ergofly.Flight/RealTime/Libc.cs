using System.Runtime.InteropServices;

namespace Ergofly.Flight;

/// <summary>The Linux calls behind real-time scheduling. Process id 0 means the calling thread.</summary>
internal static partial class Libc
{
    public const int ClockMonotonic = 1, AbsoluteTime = 1, Interrupted = 4, SchedFifo = 1, ResetOnFork = 0x40000000;
    public const int LockCurrent = 1, LockFuture = 2, LockOnFault = 4;

    private const string Library = "libc";

    [LibraryImport(Library, EntryPoint = "clock_gettime")]
    [SuppressGCTransition]
    public static partial int GetTime(int clock, out Timespec time);

    [LibraryImport(Library, EntryPoint = "clock_nanosleep")]
    public static partial int Sleep(int clock, int flags, in Timespec until, nint remaining);

    [LibraryImport(Library, EntryPoint = "sched_setscheduler")]
    public static partial int SetScheduler(int process, int policy, in int priority);

    [LibraryImport(Library, EntryPoint = "sched_getaffinity")]
    public static partial int GetAffinity(int process, nuint bytes, Span<byte> mask);

    [LibraryImport(Library, EntryPoint = "sched_setaffinity")]
    public static partial int SetAffinity(int process, nuint bytes, ReadOnlySpan<byte> mask);

    [LibraryImport(Library, EntryPoint = "mlockall")]
    public static partial int LockAllMemory(int flags);

    public readonly record struct Timespec(long Seconds, long Nanoseconds);
}
