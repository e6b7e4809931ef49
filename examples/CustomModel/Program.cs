// Plans with a model, a cost and a kernel of its own, without touching the solver.
using CustomModel;
using Ergofly.Planning;

var lake = Workspace.Flat(min: new(0, 0), max: new(20, 10), altitude: 0);
var target = new Target(new Basis(lake, modes: 8));
var problem = new PlanProblem(target, Start: new(2, 5, 0), new MotionLimits(Speed: 1.3f, Acceleration: 1)) { Goal = new(2, 4, 0) };
var set = OfflinePlanner.Solve(problem, new PlanOptions
{
    Planner = new PlannerSettings { Particles = 6, Horizon = 80, StepSeconds = 1 },
    Model = new BoatInCurrent(speed: 1, current: 0.3f),
    ExtraCosts = [new AvoidNorthShore(shore: 8)],
    Kernel = _ => new CauchyKernel(bandwidth: 5),
});

foreach (var plan in set.Plans)
{
    Console.WriteLine($"metric {plan.Metric:F4}, furthest north {plan.Points.Max(point => point.Y):F1} m");
}

return set.Plans.Count > 0 ? 0 : 1;
