// Ergofly runs on Linux alone: real-time scheduling, file modes and systemd have no stand-ins elsewhere.
[assembly: System.Runtime.Versioning.SupportedOSPlatform("linux")]
