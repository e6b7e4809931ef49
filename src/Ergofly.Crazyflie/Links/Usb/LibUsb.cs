using System.Runtime.InteropServices;

namespace Ergofly.Crazyflie;

/// <summary>libusb-1.0's synchronous calls. The library is loaded at the first of them, so other links work without it.</summary>
internal static unsafe partial class LibUsb
{
    public const int ErrorAccess = -3, ErrorBusy = -6, ErrorTimeout = -7;

    private const string Library = "libusb-1.0.so.0";

    [LibraryImport(Library, EntryPoint = "libusb_init")]
    public static partial int Init(out nint context);

    [LibraryImport(Library, EntryPoint = "libusb_exit")]
    public static partial void Exit(nint context);

    [LibraryImport(Library, EntryPoint = "libusb_get_device_list")]
    public static partial nint GetDeviceList(nint context, out nint* list);

    [LibraryImport(Library, EntryPoint = "libusb_free_device_list")]
    public static partial void FreeDeviceList(nint* list, int unreference);

    [LibraryImport(Library, EntryPoint = "libusb_get_device_descriptor")]
    public static partial int GetDescriptor(nint device, out Descriptor descriptor);

    [LibraryImport(Library, EntryPoint = "libusb_get_bus_number")]
    public static partial byte GetBus(nint device);

    [LibraryImport(Library, EntryPoint = "libusb_get_device_address")]
    public static partial byte GetAddress(nint device);

    [LibraryImport(Library, EntryPoint = "libusb_open")]
    public static partial int Open(nint device, out nint handle);

    [LibraryImport(Library, EntryPoint = "libusb_close")]
    public static partial void Close(nint handle);

    [LibraryImport(Library, EntryPoint = "libusb_get_string_descriptor_ascii")]
    public static partial int GetString(nint handle, byte index, Span<byte> text, int length);

    [LibraryImport(Library, EntryPoint = "libusb_set_configuration")]
    public static partial int SetConfiguration(nint handle, int configuration);

    [LibraryImport(Library, EntryPoint = "libusb_reset_device")]
    public static partial int Reset(nint handle);

    [LibraryImport(Library, EntryPoint = "libusb_claim_interface")]
    public static partial int ClaimInterface(nint handle, int number);

    [LibraryImport(Library, EntryPoint = "libusb_release_interface")]
    public static partial int ReleaseInterface(nint handle, int number);

    [LibraryImport(Library, EntryPoint = "libusb_control_transfer")]
    public static partial int ControlTransfer(
        nint handle, byte type, byte request, ushort value, ushort index, ReadOnlySpan<byte> data, ushort length, uint timeout);

    [LibraryImport(Library, EntryPoint = "libusb_bulk_transfer")]
    public static partial int BulkTransfer(
        nint handle, byte endpoint, ReadOnlySpan<byte> data, int length, out int transferred, uint timeout);

    /// <summary>The fields of libusb_device_descriptor that are used.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 18)]
    public readonly struct Descriptor
    {
        [FieldOffset(8)]
        public readonly ushort Vendor;

        [FieldOffset(10)]
        public readonly ushort Product;

        [FieldOffset(12)]
        public readonly ushort Release;

        [FieldOffset(14)]
        public readonly byte ManufacturerIndex;

        [FieldOffset(16)]
        public readonly byte SerialIndex;
    }
}
