using System.Buffers.Binary;
using Ergofly.Crazyflie;

namespace Ergofly.Simulation;

/// <summary>The param port. As in the firmware, a write to a read-only parameter gets no answer at all.</summary>
internal sealed class ParamService(VariableTable table)
{
    public const byte U8 = 0x08, U16 = 0x09, U32 = 0x0A, F32 = 0x06, ReadOnly = 0x40;

    private const byte NoSuchEntry = 2;

    public CrtpPacket? Answer(in CrtpPacket request)
    {
        if (request.Channel is not (1 or 2) || request.Payload is not [var low, var high, .. var value])
        {
            return request.Channel == 0 ? table.Answer(request) : null;
        }

        var reply = new CrtpPacket(CrtpPort.Param, request.Channel).Add(low, high);
        if (table[low | (high << 8)] is not { } param)
        {
            return reply.Add(NoSuchEntry);
        }

        var isFloat = (param.TypeCode & 0x0F) == F32;
        Span<byte> bytes = stackalloc byte[sizeof(uint)];
        var stored = bytes[..(1 << (param.TypeCode & 3))];
        if (request.Channel == 1)
        {
            BinaryPrimitives.WriteUInt32LittleEndian(
                bytes, isFloat ? BitConverter.SingleToUInt32Bits((float)param.Read()) : (uint)param.Read());
            return reply.Add(0).Add(stored);
        }

        if (param.Write is null || value.Length < stored.Length)
        {
            return null;
        }

        value[..stored.Length].CopyTo(stored);
        param.Write(isFloat ? BinaryPrimitives.ReadSingleLittleEndian(bytes) : (double)BinaryPrimitives.ReadUInt32LittleEndian(bytes));
        return request;
    }
}
