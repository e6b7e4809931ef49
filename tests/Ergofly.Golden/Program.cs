// Runs the golden checks as a native program, for processors on which the test runner cannot be had. Takes the path of golden.json.
using System.Text.Json;
using Ergofly.Planning;
using Ergofly.Planning.Tests;

using var golden = JsonDocument.Parse(File.ReadAllText(args[0]));
var checks = golden.RootElement.GetProperty("cases").EnumerateArray().SelectMany(one => GoldenCase.Check(one, VectorWidth.Native)).ToList();
var failed = checks.FindAll(check => !(check.Error <= check.Tolerance));
failed.ForEach(check => Console.WriteLine($"FAIL {check}"));
Console.WriteLine($"{checks.Count - failed.Count} of {checks.Count} checks pass on {Simd.InstructionSet}");
return failed.Count == 0 && checks.Count > 0 ? 0 : 1;
