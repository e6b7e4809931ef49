namespace Ergofly.Crazyflie;

/// <summary>A link or a drone did not do what was asked. The message is written for the user.</summary>
public class CrazyflieException(string message) : Exception(message);
