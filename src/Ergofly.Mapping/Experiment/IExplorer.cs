namespace Ergofly.Mapping;

/// <summary>Decides where the car of the experiment goes.</summary>
internal interface IExplorer
{
    /// <summary>After each new sample has been learnt.</summary>
    void Replan(Vector3 position, GaussianProcess model);

    /// <summary>At each control step.</summary>
    /// <param name="sinceReplan">In seconds.</param>
    Vector3 Aim(Vector3 position, float sinceReplan, GaussianProcess model);
}
